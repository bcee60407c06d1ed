package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/convert"
)

type convertCommand struct {
	scenarioFlags
	To  convert.Target `required:"" enum:"ns2,glomosim,ns3,toml" placeholder:"TARGET" help:"The form to write: ns2, glomosim, ns3 or toml."`
	Out string         `required:"" placeholder:"DIR" help:"The folder for the files."`
}

func (*convertCommand) Help() string {
	return "Warnings say what the target cannot express, and what was changed to suit it.\n\nExample:\n\n  nsreplay convert run.tr.gz --to ns3 --out ported"
}

// Validate is called by kong.
func (v *convertCommand) Validate() error {
	return cmp.Or(checkOneProtocol(v.Protocol), v.scenarioFlags.Validate())
}

func checkOneProtocol(names []string) error {
	if len(names) > 1 || len(names) == 1 && strings.EqualFold(strings.TrimSpace(names[0]), "all") {
		return errors.New("a scenario has one protocol, so --protocol takes one name here")
	}
	return nil
}

func (v *convertCommand) Run(c console) error {
	chosen, err := v.chosenProtocols(c)
	if err != nil {
		return err
	}
	options, err := v.options(c)
	if err != nil {
		return err
	}
	inputs, err := v.read(c, options)
	if err != nil {
		return err
	}
	return writeScenario(c, *inputs.Scenario, chosen, destination{v.To, v.Out, v.Seed, inputs.Files})
}

// destination says how and where a scenario is written.
type destination struct {
	target convert.Target
	folder string
	seed   int64
	inputs []string // which must not be replaced
}

// writeScenario writes s under the chosen protocol, if any, and lists the files.
func writeScenario(c console, s trace.Scenario, chosen []protocols.Protocol, to destination) error {
	if chosen != nil {
		s.Protocol = chosen[0].Name
	} else if own, err := c.known.Own(&s); err == nil { // the target may have a protocol that the engine lacks
		chosen = []protocols.Protocol{own}
	}
	r := replay.Settings(s.Settings, chosen...)
	if err := r.Err(); err != nil {
		return err
	}
	options := convert.Options{Settings: r.Entries(), Seed: to.seed}
	if chosen != nil {
		options.Base = strings.ToLower(chosen[0].PacketType)
	}
	output, err := convert.To(to.target, &s, options)
	if err != nil {
		return err
	}
	c.warn(slices.Concat(s.Warnings, r.Warnings(), output.Losses))
	paths, err := output.Write(to.folder, to.inputs)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(c.stdout, strings.Join(paths, "\n"))
	return err
}
