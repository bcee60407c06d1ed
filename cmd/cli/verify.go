package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/nsreplay/nsreplay/analyze/papers"
	"github.com/nsreplay/nsreplay/analyze/sweep"
)

type verifyCommand struct {
	Papers  []string `arg:"" optional:"" name:"paper" help:"e2aodv, ela-aodv, pl-aomdv-split, pl-aomdv-ccf, pcev-aomdv, controls, or a paper's TOML file. Default: the five papers."`
	Out     string   `default:"nsreplay-verify" placeholder:"DIR" help:"Folder for the runs, verdicts, figures and report.html (default nsreplay-verify). Runs that it has already are not done again."`
	Quick   bool     `help:"Use fewer seeds and points, and leave out the ranges. The verdicts are provisional."`
	Results []string `placeholder:"FILE" sep:"none" help:"Judge the runs in this CSV from analyze, and run nothing. Repeat it to add the CSV of analyze --by node."`
	Export  string   `placeholder:"DIR" help:"Write the papers' TOML files into this folder, to edit, and run nothing."`
	batchFlags
	sizeFlag
	formatFlag
}

func (*verifyCommand) Help() string {
	return "Examples:\n\n  nsreplay verify --quick\n  nsreplay verify pl-aomdv-split --out split\n" +
		"  nsreplay verify ela-aodv --export mine && nsreplay verify mine/ela-aodv.toml\n  nsreplay verify pl-aomdv-ccf --results runs.csv"
}

// Validate is called by kong.
func (v *verifyCommand) Validate() error {
	if runs := v.Quick || v.Slurm || v.Shard.Count > 0; runs && (v.Export != "" || v.Results != nil) || v.Export != "" && v.Results != nil {
		return errors.New("--results and --export run nothing, so they cannot go with each other, --quick, --slurm or --shard")
	}
	return v.batchFlags.Validate()
}

func (v *verifyCommand) Run(ctx context.Context, c console) error {
	all, err := papers.Options{Quick: v.Quick, Known: c.known, Program: c.program}.Verify(v.Papers, c.loadOptions())
	switch {
	case err != nil:
		return err
	case v.Export != "":
		return v.export(c, all)
	case v.Results != nil:
		warnings, err := all.JudgeFiles(v.Results, len(v.Papers) > 0)
		if err != nil {
			return err
		}
		c.warn(warnings)
		return v.report(ctx, c, all)
	}
	return v.complete(c, batchWork{
		command: "verify", args: append([]string{fmt.Sprint("--quick=", v.Quick), "--"}, v.Papers...), out: v.Out,
		run: func(batch *sweep.Batch) (int, error) { return all.Run(ctx, batch) },
		report: func(store *sweep.Store) error {
			if err := all.Judge(store); err != nil {
				return err
			}
			return v.report(ctx, c, all)
		},
	})
}

func (v *verifyCommand) export(c console, all *papers.Verification) error {
	for _, study := range all.Studies {
		path, err := study.Export(v.Export)
		if err != nil {
			return err
		}
		c.say("wrote", path)
	}
	return nil
}

// report writes all that verify gives. It fails if any run did.
func (v *verifyCommand) report(ctx context.Context, c console, all *papers.Verification) error {
	warnings, err := v.folder(c, v.Out, nil).SaveVerification(ctx, all)
	c.warn(warnings)
	if err != nil {
		return err
	}
	if err := all.Verdicts().WriteWithin(c.stdout, v.Format, v.Size.Width()); err != nil {
		return err
	}
	c.say("verify", filepath.Join(v.Out, "report.html")+" has the verdicts, parameters and figures; each paper's files are in a folder beside it")
	return all.Err()
}
