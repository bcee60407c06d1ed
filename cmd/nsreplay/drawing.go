package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/plots"
	"github.com/nsreplay/nsreplay/plots/report"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// mostDrawnAtOnce bounds memory: a PNG takes up to 100 MB while it is drawn.
const mostDrawnAtOnce = 4

// sizeFlag is shared by the commands that draw.
type sizeFlag struct {
	Size plots.Size `enum:"auto,ieee,ieee-wide,elsevier,acm,slide" default:"auto" help:"Figures: ieee, ieee-wide, elsevier, acm or slide; auto is ieee, or ieee-wide for several panels."`

	commandLine string
}

// plotsFlags are for the commands that draw only if asked to.
type plotsFlags struct {
	Plots string `placeholder:"DIR" help:"Write figures and report.html into this folder."`
	sizeFlag
}

// AfterApply is called by kong.
func (f *sizeFlag) AfterApply(parsed *kong.Context) error {
	f.commandLine = commandLine(parsed.Args)
	return nil
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// commandLine quotes args for a shell. It leaves out --jobs and the output folder's name, since a report must not depend on them.
func commandLine(args []string) string {
	words, inFlags := []string{"nsreplay"}, true
	for i := 0; i < len(args); i++ {
		word := args[i]
		name, _, joined := strings.Cut(word, "=")
		if inFlags = inFlags && word != "--"; inFlags && slices.Contains([]string{"--jobs", "--plots", "--out"}, name) {
			if !joined {
				i++
			}
			if name != "--jobs" {
				words = append(words, name, "DIR")
			}
			continue
		}
		if !plainWord.MatchString(word) {
			word = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

// save draws all into the folder of --plots, and keeps there what plot needs to draw it again.
func (f *plotsFlags) save(ctx context.Context, c console, all *savedPlots, inputs []string) error {
	all.Size = f.Size
	all.Commands = []string{f.commandLine}
	if err := writeFile(filepath.Join(f.Plots, savedPlotsName), inputs, all.write); err != nil {
		return err
	}
	return all.draw(ctx, c, f.Plots, inputs, false)
}

// draw writes each figure in every format with its numbers, and the report. A figure
// that is too crowded is left out with a warning, unless the user needs each.
func (all *savedPlots) draw(ctx context.Context, c console, folder string, inputs []string, needsEach bool) error {
	page := report.Report{Commands: all.Commands, Notes: all.Notes, Settings: all.Settings.table()}
	for _, table := range all.Tables {
		page.Tables = append(page.Tables, table.table())
	}
	type file struct {
		name  string
		write func(io.Writer) error
	}
	var files []file
	var names, warnings []string
	for _, figure := range all.Figures {
		drawing, err := plots.Lay(figure, all.Size)
		if err != nil {
			err = fmt.Errorf("%w: choose a wider --size, or less with nsreplay plot and its --series or --where", err)
			if warnings = append(warnings, err.Error()); needsEach {
				return err
			}
			continue
		}
		var svg bytes.Buffer
		if err := drawing.Write(&svg, plots.SVG); err != nil {
			return err
		}
		names, warnings = append(names, figure.Name), appendNew(warnings, drawing.Warnings()...)
		page.Figures = append(page.Figures, report.Figure{Name: figure.Name, Caption: figure.Caption, SVG: svg.Bytes()})
		files = append(files,
			file{figure.Name + ".png", func(w io.Writer) error { return drawing.Write(w, plots.PNG) }},
			file{figure.Name + ".pdf", func(w io.Writer) error { return drawing.Write(w, plots.PDF) }},
			file{figure.Name + ".svg", func(w io.Writer) error { _, err := svg.WriteTo(w); return err }},
			file{figure.Name + ".csv", tables.Figure(figure).WriteCSV})
	}
	if len(all.Figures) == 0 {
		warnings = append(warnings, "there is nothing to draw, so no figure was written")
	}
	c.warn(warnings)
	page.Warnings = slices.Concat(all.Warnings, warnings)
	files = append(files, file{"report.html", page.Write})
	for _, f := range files { // before any is written
		if err := checkNotInput(filepath.Join(folder, f.name), inputs); err != nil {
			return err
		}
	}
	err := inParallel(ctx, len(files), min(mostDrawnAtOnce, runtime.GOMAXPROCS(0)), func(_ context.Context, i int) error {
		return writeFile(filepath.Join(folder, files[i].name), nil, files[i].write)
	})
	if err == nil && len(names) > 0 {
		c.say("figures", fmt.Sprintf("%s in %s, as PNG, SVG, PDF and CSV; report.html there shows them all", strings.Join(names, ", "), folder))
	}
	return err
}

// plotsOf returns the figures and the report of some groups of runs.
func plotsOf(groups []analyze.Group, shown []tables.Table, warnings []string, notes ...string) *savedPlots {
	all := &savedPlots{Figures: analyze.Figures(groups), Warnings: warnings, Notes: notes}
	all.setResults(groups, shown)
	return all
}

// reachOf returns the radio's range in a scenario, in metres.
func reachOf(s *trace.Scenario) float64 {
	reach, _ := readSettings(s.Settings, nil).Value("radio.range").(float64)
	return reach
}

// mapOf adds to the map's caption what a single range leaves out.
func mapOf(s *trace.Scenario, at trace.Time, nodes []analyze.NodeResult) analyze.Figure {
	figure := analyze.MapFigure(s, at, reachOf(s), nodes)
	if slices.ContainsFunc(s.Nodes, func(n trace.Node) bool { return n.Radio != trace.NodeRadio{} }) {
		figure.Caption += " Some nodes have a radio of their own, whose range is not shown."
	}
	return figure
}

// draw writes the figures of a replay. Its map shows the end of the first run.
func (r *replayCommand) draw(ctx context.Context, c console, s *trace.Scenario, chosen []protocols.Protocol, groups []analyze.Group, warnings, inputs []string) error {
	all := plotsOf(groups, tables.Complete(groups), warnings, r.caption(s))
	first := groups[len(groups)-len(chosen)]
	field := mapOf(s, s.Duration, first.Results[0].Nodes)
	field.Caption = fmt.Sprintf("%s with seed %d. %s", first.Label, r.Seed, field.Caption)
	all.Figures = append(all.Figures, field)

	view := inspection{Nodes: len(s.Nodes), Moves: len(s.Moves), Duration: s.Duration.Seconds(), Origins: map[string]string{"duration_s": s.DurationOrigin.String()}}
	for _, protocol := range chosen {
		view.Protocol = strings.TrimPrefix(view.Protocol+", "+protocol.Name, ", ")
	}
	view.addNodes(s, timeFlag{})
	all.Settings = saveTable(view.settingsTable(readSettings(s.Settings, chosen).Entries()))
	return r.save(ctx, c, all, inputs)
}

// draw writes the figures that movement alone gives.
func (i *inspectCommand) draw(ctx context.Context, c console, s *trace.Scenario, view *inspection, settings tables.Table, inputs []string) error {
	all := &savedPlots{Warnings: view.Warnings, Settings: saveTable(settings)}
	if flows := flowsTable(view.Flows); len(flows.Rows) > 0 {
		all.Tables = []savedTable{saveTable(flows)}
	}
	if len(s.Nodes) > 0 {
		all.Figures = append([]analyze.Figure{mapOf(s, i.At.time, nil)}, analyze.ConnectivityFigures(s, reachOf(s))...)
	}
	return i.save(ctx, c, all, inputs)
}
