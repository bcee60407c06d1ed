package cli

import (
	"context"
	_ "embed"
	"fmt"
	"path/filepath"

	"github.com/nsreplay/nsreplay/trace/outfile"
)

// demoTrace was written by real ns-2.35; demo/README.md says how.
//
//go:embed demo/aodv.tr.zst
var demoTrace []byte

const demoSeeds = 5

type demoCommand struct {
	Out string `default:"nsreplay-demo" placeholder:"DIR" help:"Folder for the trace, the figures and the player (default nsreplay-demo)."`
	sizeFlag
	formatFlag
}

func (*demoCommand) Help() string { return "Example:\n\n  nsreplay demo" }

// Run saves the trace first, so that the user can go on to try the other commands on it.
func (d *demoCommand) Run(ctx context.Context, c console) error {
	path := filepath.Join(d.Out, "aodv.tr.zst")
	if err := outfile.Write(path, nil, outfile.Bytes(demoTrace)); err != nil {
		return err
	}
	c.say("demo", "replaying "+path+", a trace from real ns-2, under every protocol")
	c.say("demo", fmt.Sprintf("to add flags such as --set, run: %s replay %s --protocol all --seeds %d", c.program, path, demoSeeds))
	command := replayCommand{
		scenarioFlags: scenarioFlags{Inputs: []string{path}, Protocol: []string{"all"}, Seed: 1},
		Seeds:         demoSeeds, plotsFlags: plotsFlags{d.Out, d.sizeFlag}, formatFlag: d.formatFlag,
	}
	view := viewCommand{replayCommand: command, Out: filepath.Join(d.Out, "run.html"), panels: []string{"aodv", "aomdv", "e2aodv"}}
	return view.Run(ctx, c)
}
