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
	protocol, err := v.protocolToWrite(c)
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
	return writeScenario(c, *inputs.Scenario, protocol, destination{v.To, v.Out, v.Seed, inputs.Files})
}

// protocolToWrite returns the name that --protocol gives, if any. It may be one that only a simulator has.
func (f *scenarioFlags) protocolToWrite(c console) (string, error) {
	if len(f.Protocol) == 0 {
		return "", nil
	}
	chosen, err := f.chosenProtocols(c)
	if err == nil {
		return chosen[0].Name, nil
	}
	others := slices.DeleteFunc(convert.Protocols(), func(name string) bool {
		_, err := c.known.Choose(name)
		return err == nil
	})
	if name := strings.ToLower(strings.TrimSpace(f.Protocol[0])); slices.Contains(others, name) {
		return name, nil
	}
	return "", fmt.Errorf("%w; the simulators also have %s", err, strings.Join(others, ", "))
}

// destination says how and where a scenario is written.
type destination struct {
	target convert.Target
	folder string
	seed   int64
	inputs []string // which must not be replaced
}

// writeScenario writes s under the named protocol, or else its own, and lists the files.
func writeScenario(c console, s trace.Scenario, protocol string, to destination) error {
	s.Protocol = cmp.Or(protocol, s.Protocol)
	var chosen []protocols.Protocol
	if own, err := c.known.Own(&s); err == nil { // the target may have a protocol that the engine lacks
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
	// A protocol's own warnings are about our model of it, which the target does not run.
	c.warn(slices.Concat(s.Warnings, replay.Settings(s.Settings).Warnings(), output.Losses))
	paths, err := output.Write(to.folder, to.inputs)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(c.stdout, strings.Join(paths, "\n"))
	return err
}
