package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/papers"
	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/trace/load"
)

type verifyCommand struct {
	Papers  []string `arg:"" optional:"" name:"paper" help:"e2aodv, ela-aodv, pl-aomdv-split, pl-aomdv-ccf, pcev-aomdv, or a paper's TOML file. Default: all five."`
	Out     string   `default:"nsreplay-verify" placeholder:"DIR" help:"Folder for the runs, verdicts, figures and report.html (default nsreplay-verify). Runs that it has already are not done again."`
	Quick   bool     `help:"Use fewer seeds and points. The verdicts are provisional."`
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

// verification is one paper on its way to a verdict.
type verification struct {
	name    string // as the user gave it
	study   *papers.Study
	outcome papers.Outcome
}

func (v *verifyCommand) Run(ctx context.Context, c console) error {
	all, err := v.open(c)
	switch {
	case err != nil:
		return err
	case v.Export != "":
		return v.export(c, all)
	case v.Results != nil:
		if all, err = v.judgeRecorded(c, all); err != nil {
			return err
		}
		return v.report(ctx, c, all)
	}
	b := batch{name: "verify", args: append([]string{fmt.Sprint("--quick=", v.Quick), "--"}, v.Papers...), out: v.Out}
	for _, paper := range all {
		b.plans = append(b.plans, paper.study.Plan)
	}
	return v.complete(ctx, c, b, func(store *sweep.Store) error {
		for _, paper := range all {
			if paper.outcome, err = paper.study.Judge(store); err != nil {
				return err
			}
		}
		return v.report(ctx, c, all)
	})
}

// open checks every paper before anything runs.
func (v *verifyCommand) open(c console) (all []*verification, err error) {
	names := v.Papers
	if len(names) == 0 {
		names = papers.BuiltIn()
	}
	for _, name := range names {
		paper, err := papers.Open(name, v.Quick)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(all, func(earlier *verification) bool { return strings.EqualFold(earlier.study.ID, paper.ID) }) {
			return nil, fmt.Errorf("%s: two papers have the id %s: give one another, under [paper]", name, paper.ID)
		}
		study, err := papers.NewStudy(paper, load.Options{ScriptProcess: c.scriptProcess})
		if err != nil {
			return nil, err
		}
		all = append(all, &verification{name: name, study: study})
	}
	return all, nil
}

func (v *verifyCommand) export(c console, all []*verification) error {
	for _, paper := range all {
		path := filepath.Join(v.Export, paper.study.ID+".toml")
		if text, err := os.ReadFile(path); err == nil && string(text) != paper.study.Text {
			return fmt.Errorf("%s: this differs from the paper, and will not be overwritten: choose another folder", path)
		}
		if err := writeFile(path, nil, func(w io.Writer) error { _, err := io.WriteString(w, paper.study.Text); return err }); err != nil {
			return err
		}
		c.say("wrote", path)
	}
	return nil
}
