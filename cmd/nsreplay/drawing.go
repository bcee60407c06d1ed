package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/plots"
	"github.com/nsreplay/nsreplay/plots/report"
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
func (f *sizeFlag) AfterApply(parsed *kong.Context) error { //nolint:unparam // kong needs the result
	f.commandLine = commandLine(parsed.Args)
	return nil
}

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
		words = append(words, word)
	}
	return sweep.ShellWords(words...)
}

// save draws all into the folder of --plots, and keeps there what plot needs to draw it again.
func (f *plotsFlags) save(ctx context.Context, c console, all *savedPlots, inputs []string) error {
	all.Commands = []string{f.commandLine}
	if err := writeFile(filepath.Join(f.Plots, savedPlotsName), inputs, all.write); err != nil {
		return err
	}
	return all.draw(ctx, c, f.Size, f.Plots, inputs, false)
}

// draw writes each figure in every format with its numbers, and the report. A figure
// that is too crowded is left out with a warning, unless the user needs each.
func (all *savedPlots) draw(ctx context.Context, c console, size plots.Size, folder string, inputs []string, needsEach bool) error {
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
		drawing, err := plots.Lay(figure, size)
		if err != nil {
			err = fmt.Errorf("%w: nsreplay plot draws less of it with --series or --where, and wider with --size", err)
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
