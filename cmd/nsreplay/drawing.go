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

// draw writes each figure in every format with its numbers, and the report.
func (all *savedPlots) draw(ctx context.Context, c console, size plots.Size, folder string, inputs []string, needsEach bool) error {
	drawn, err := layOut(all.Figures, size, needsEach)
	if err != nil {
		return err
	}
	if len(all.Figures) == 0 {
		drawn.warnings = append(drawn.warnings, "there is nothing to draw, so no figure was written")
	}
	c.warn(drawn.warnings)
	page := report.Report{Commands: all.Commands, Notes: all.Notes, Settings: all.Settings.table(), Figures: drawn.shown, Warnings: slices.Concat(all.Warnings, drawn.warnings)}
	for _, table := range all.Tables {
		page.Tables = append(page.Tables, table.table())
	}
	var names []string
	for _, figure := range drawn.shown {
		names = append(names, figure.Name)
	}
	if err = writeAll(ctx, folder, append(drawn.files, outputFile{"report.html", page.Write}), inputs); err == nil && len(names) > 0 {
		c.say("figures", fmt.Sprintf("%s in %s, as PNG, SVG, PDF and CSV; report.html there shows them all", strings.Join(names, ", "), folder))
	}
	return err
}

type outputFile struct {
	name  string
	write func(io.Writer) error
}

// laidOut is figures that are ready to be written.
type laidOut struct {
	files    []outputFile
	shown    []report.Figure
	warnings []string
}

// layOut leaves out a figure that is too crowded, with a warning, unless the user needs each.
func layOut(figures []analyze.Figure, size plots.Size, needsEach bool) (all laidOut, err error) {
	for _, figure := range figures {
		drawing, err := plots.Lay(figure, size)
		if err != nil {
			err = fmt.Errorf("%w: nsreplay plot draws less of it with --series or --where, and wider with --size", err)
			if all.warnings = append(all.warnings, err.Error()); needsEach {
				return all, err
			}
			continue
		}
		var svg bytes.Buffer
		if err := drawing.Write(&svg, plots.SVG); err != nil {
			return all, err
		}
		all.warnings = appendNew(all.warnings, drawing.Warnings()...)
		all.shown = append(all.shown, report.Figure{Name: figure.Name, Caption: figure.Caption, SVG: svg.Bytes()})
		all.files = append(all.files,
			outputFile{figure.Name + ".png", func(w io.Writer) error { return drawing.Write(w, plots.PNG) }},
			outputFile{figure.Name + ".pdf", func(w io.Writer) error { return drawing.Write(w, plots.PDF) }},
			outputFile{figure.Name + ".svg", func(w io.Writer) error { _, err := svg.WriteTo(w); return err }},
			outputFile{figure.Name + ".csv", tables.Figure(figure).WriteCSV})
	}
	return all, nil
}

func writeAll(ctx context.Context, folder string, files []outputFile, inputs []string) error {
	for _, f := range files { // before any is written
		if err := checkNotInput(filepath.Join(folder, f.name), inputs); err != nil {
			return err
		}
	}
	return inParallel(ctx, len(files), min(mostDrawnAtOnce, runtime.GOMAXPROCS(0)), func(_ context.Context, i int) error {
		return writeFile(filepath.Join(folder, files[i].name), nil, files[i].write)
	})
}

// plotsOf returns the figures and the report of some groups of runs.
func plotsOf(groups []analyze.Group, shown []tables.Table, warnings []string, notes ...string) *savedPlots {
	all := &savedPlots{Figures: analyze.Figures(groups), Warnings: warnings, Notes: notes}
	all.setResults(groups, shown)
	return all
}
