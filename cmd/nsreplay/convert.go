package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/protocols"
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
	chosen, err := v.chosenProtocols()
	if err != nil {
		return err
	}
	inputs, err := v.load(c, nil)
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
	} else if own, err := ownProtocol(&s); err == nil { // the target may have a protocol that the engine lacks
		chosen = []protocols.Protocol{own}
	}
	r := readSettings(s.Settings, chosen)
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
	c.warn(appendNew(nil, slices.Concat(s.Warnings, r.Warnings(), output.Losses)...))
	paths, err := writeTogether(to.folder, output.Files, to.inputs)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(c.stdout, strings.Join(paths, "\n"))
	return err
}

// writeTogether puts no file in its place until all are written, since a mix of old and new ones would be another scenario.
func writeTogether(folder string, files []convert.File, inputs []string) (paths []string, err error) {
	for _, file := range files {
		path := filepath.Join(folder, file.Name)
		if err := checkNotInput(path, inputs); err != nil {
			return nil, err
		}
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			return nil, fmt.Errorf("%s: this is not a regular file, and will not be replaced", path)
		}
		paths = append(paths, path)
	}
	if err := stageAndMove(folder, files); err != nil {
		if pathErr, ok := errors.AsType[*os.PathError](err); ok {
			err = pathErr.Err // its path may be the temporary one
		}
		return nil, fmt.Errorf("%s: cannot be written: %w", folder, err)
	}
	return paths, nil
}

func stageAndMove(folder string, files []convert.File) (err error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	staging, err := os.MkdirTemp(folder, "*.partial")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(staging)) }()
	for _, file := range files {
		if err := os.WriteFile(filepath.Join(staging, file.Name), file.Text, 0o666); err != nil {
			return err
		}
	}
	for _, file := range slices.Backward(files) { // the main file comes last
		if err := os.Rename(filepath.Join(staging, file.Name), filepath.Join(folder, file.Name)); err != nil {
			return err
		}
	}
	return nil
}
