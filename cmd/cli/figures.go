package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/nsreplay/nsreplay/plots"
	"github.com/nsreplay/nsreplay/plots/report"
)

// sizeFlag is shared by the commands that draw.
type sizeFlag struct {
	Size plots.Size `enum:"auto,ieee,ieee-wide,elsevier,acm,slide" default:"auto" help:"The width of figures and LaTeX tables: ieee, ieee-wide, elsevier, acm or slide; auto is ieee, or ieee-wide if that is needed."`
}

// plotsFlags are for the commands that draw only if asked to.
type plotsFlags struct {
	Plots string `placeholder:"DIR" help:"Write figures and report.html into this folder."`
	sizeFlag
}

func (f sizeFlag) folder(c console, path string, inputs []string) report.Folder {
	return report.Folder{Path: path, Size: f.Size, Command: c.commandLine, Inputs: inputs}
}

// save draws p into the folder of --plots.
func (f plotsFlags) save(ctx context.Context, c console, p *report.Plots, inputs []string) error {
	drawn, err := f.folder(c, f.Plots, inputs).Save(ctx, p)
	return c.sayDrawn(f.Plots, drawn, err)
}

func (c console) sayDrawn(folder string, drawn report.Drawn, err error) error {
	c.warn(drawn.Warnings)
	if err == nil && len(drawn.Names) > 0 {
		c.say("figures", fmt.Sprintf("%s in %s, as PNG, SVG, PDF and CSV; report.html there shows them all", strings.Join(drawn.Names, ", "), folder))
	}
	return err
}
