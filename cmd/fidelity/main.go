// Command fidelity compares nsreplay with recorded runs of real ns-2 and GloMoSim, and exits with 1 on a miss.
// Run it from the root of a checkout; docs/fidelity.md explains its tables.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"

	"github.com/alecthomas/kong"

	"github.com/nsreplay/nsreplay/cmd/fidelity/internal/reference"
)

const description = "Compare nsreplay's means over seeds with those of real ns-2 and GloMoSim. Exit with 1 on a miss."

type command struct {
	Only       []string `placeholder:"NAME" help:"Parts (scenarios, scripts, glomosim), or the starts of cases' names."`
	Protocol   []string `placeholder:"NAME" help:"Only the scenarios under these protocols."`
	Seeds      *int     `placeholder:"N" help:"Runs of each case (default 20; with --record, 40 or for a script 30)."`
	AllMetrics bool     `help:"Show every comparison, with the difference that it is allowed."`
	Docs       string   `enum:",check,write" default:"" placeholder:"check|write" help:"Check or write the docs' tables."`
	Record     bool     `help:"Run the cases on real ns-2, and replace their recorded results."`
	Root       string   `default:"." placeholder:"DIR" help:"The root of the checkout (default: the working folder)."`
}

func main() {
	var c command
	parser := kong.Parse(&c, kong.Name("fidelity"), kong.Description(description))
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := c.run(ctx, os.Stdout, os.Stderr)
	stop()
	parser.FatalIfErrorf(err)
}

// Validate is called by kong.
func (c *command) Validate() error {
	const mostSeeds = 10_000
	switch {
	case c.Seeds != nil && (*c.Seeds < 1 || *c.Seeds > mostSeeds):
		return fmt.Errorf("--seeds must be from 1 to %d", mostSeeds)
	case c.Docs != "" && (c.Only != nil || c.Protocol != nil || c.Seeds != nil || c.AllMetrics || c.Record):
		return errors.New("the docs show the whole comparison, so --docs takes no other flag but --root")
	}
	return nil
}

func (c *command) seedsOr(usual int) int {
	if c.Seeds == nil {
		return usual
	}
	return *c.Seeds
}

func (c *command) run(ctx context.Context, stdout, stderr io.Writer) error {
	say := func(message string) { _, _ = fmt.Fprintln(stderr, message) }
	cases, err := reference.Load(c.Root)
	if errors.Is(err, os.ErrNotExist) {
		return fmt.Errorf("%w: run this from the root of a checkout, or give --root", err)
	}
	if err != nil {
		return err
	}
	cases, err = reference.Choose(cases, c.Only, c.Protocol)
	if err != nil {
		return err
	}
	if c.Record {
		return reference.Recorder{Root: c.Root, Seeds: c.seedsOr(0), Say: say}.Record(ctx, cases)
	}

	var outcomes []reference.Outcome
	var faults []error
	for i, next := range cases {
		say(fmt.Sprintf("%d of %d: %s", i+1, len(cases), next))
		outcome, err := reference.Judge(ctx, next, c.seedsOr(reference.DefaultSeeds))
		if err != nil {
			return err
		}
		outcomes = append(outcomes, outcome)
		faults = append(faults, outcome.Faults()...)
	}
	report := reference.Report(outcomes, c.AllMetrics)
	return errors.Join(show(stdout, report), errors.Join(faults...), c.keepDocs(report))
}

func show(w io.Writer, report []reference.Section) error {
	for _, section := range report {
		if len(section.Rows) == 0 {
			continue
		}
		if _, err := fmt.Fprintf(w, "\n%s\n\n", section.Heading); err != nil {
			return err
		}
		if err := section.WriteText(w); err != nil {
			return err
		}
	}
	return nil
}

func (c *command) keepDocs(report []reference.Section) error {
	switch c.Docs {
	case "check":
		return reference.CheckDocs(c.Root, report)
	case "write":
		return reference.WriteDocs(c.Root, report)
	}
	return nil
}
