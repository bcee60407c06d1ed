package report

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/plots"
	"github.com/nsreplay/nsreplay/trace/outfile"
)

// Folder says where and how figures are written.
type Folder struct {
	Path string
	Size plots.Size
	// Command is the one that is running. The report shows it, after those that made the results.
	Command string
	// Inputs must not be overwritten.
	Inputs []string
	// NeedsEach makes it an error, and not a warning, that a figure is too crowded to draw.
	NeedsEach bool
}

// Drawn says what was written.
type Drawn struct {
	Names    []string // of the figures
	Warnings []string // that arose in drawing
}

// Save draws p, and keeps in the folder what [Open] needs to draw it again.
func (f Folder) Save(ctx context.Context, p *Plots) (Drawn, error) {
	saved := *p
	saved.Commands = append(slices.Clip(p.Commands), f.Command)
	if err := outfile.Write(filepath.Join(f.Path, plotsName), f.Inputs, saved.write); err != nil {
		return Drawn{}, err
	}
	return f.Draw(ctx, p)
}

// Draw writes each figure in every format with its numbers, and report.html.
func (f Folder) Draw(ctx context.Context, p *Plots) (Drawn, error) {
	laid, err := f.layOut(p.Figures, p.Names)
	if err != nil {
		return Drawn{}, err
	}
	if len(p.Figures) == 0 {
		laid.Warnings = append(laid.Warnings, "there is nothing to draw, so no figure was written")
	}
	page := Report{
		Commands: append(slices.Clip(p.Commands), f.Command), Notes: p.Notes, Warnings: slices.Concat(p.Warnings, laid.Warnings),
		Figures: laid.shown, Settings: p.Settings,
	}
	for _, table := range p.Tables {
		page.Tables = append(page.Tables, table.WithNames(p.Names))
	}
	files := append(slices.Clip(laid.files), outfile.File{Name: "report.html", Content: page.Write})
	return laid.Drawn, outfile.WriteEach(ctx, f.Path, f.Inputs, files)
}

// laidOut is figures that are ready to be written.
type laidOut struct {
	Drawn
	files []outfile.File
	shown []Figure
}

func (f Folder) layOut(figures []analyze.Figure, names analyze.Names) (all laidOut, err error) {
	for _, figure := range figures {
		figure.Names = names.With(figure.Names)
		drawing, err := plots.Lay(figure, f.Size)
		if err != nil {
			err = fmt.Errorf("%w: nsreplay plot draws less of it with --series or --where, and wider with --size", err)
			if f.NeedsEach {
				return all, err
			}
			all.Warnings = append(all.Warnings, err.Error())
			continue
		}
		var svg bytes.Buffer
		if err := drawing.Write(&svg, plots.SVG); err != nil {
			return all, err
		}
		all.Names = append(all.Names, figure.Name)
		all.Warnings = appendNew(all.Warnings, drawing.Warnings()...)
		all.shown = append(all.shown, Figure{Name: figure.Name, Caption: figure.Caption, SVG: svg.Bytes()})
		all.files = append(all.files,
			outfile.File{Name: figure.Name + ".png", Content: func(w io.Writer) error { return drawing.Write(w, plots.PNG) }},
			outfile.File{Name: figure.Name + ".pdf", Content: func(w io.Writer) error { return drawing.Write(w, plots.PDF) }},
			outfile.File{Name: figure.Name + ".svg", Content: outfile.Bytes(svg.Bytes())},
			outfile.File{Name: figure.Name + ".csv", Content: tables.Figure(figure).WriteCSV})
	}
	return all, nil
}

func appendNew(list []string, items ...string) []string {
	isKnown := func(item string) bool { return slices.Contains(list, item) }
	return append(list, slices.DeleteFunc(slices.Clone(items), isKnown)...)
}
