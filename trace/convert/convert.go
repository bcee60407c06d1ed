// Package convert writes a scenario as the input files of a simulator, or as nsreplay's own scenario.toml.
package convert

import (
	"fmt"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/convert/internal/export"
	"github.com/nsreplay/nsreplay/trace/convert/internal/glomosimout"
	"github.com/nsreplay/nsreplay/trace/convert/internal/ns2out"
	"github.com/nsreplay/nsreplay/trace/convert/internal/ns3out"
	"github.com/nsreplay/nsreplay/trace/internal/scenariotoml"
	"github.com/nsreplay/nsreplay/trace/misbehave"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Target is a form that a scenario can be written in.
type Target string

// The targets.
const (
	NS2      Target = "ns2"
	GloMoSim Target = "glomosim"
	NS3      Target = "ns3"
	TOML     Target = "toml"
)

// Options are what only the layers above know of a scenario. TOML needs none.
type Options struct {
	// Settings are the entries of a reader that the engine, and the scenario's protocol, have read their settings from.
	Settings []setting.Entry
	// Base is the protocol that the scenario's is a variant of, if any. It stands in where the target lacks the variant.
	Base string
	// Seed seeds the simulator.
	Seed int64
}

// File is one file of the output.
type File struct {
	Name string // without a folder
	Text []byte
}

// Output is a scenario in a target's form.
type Output struct {
	// Files belong in one folder. The first is the one to run or open.
	Files []File
	// Losses say what the target cannot express, and what was changed to suit it. The first file repeats them as comments.
	Losses []string
}

var simulators = map[Target]struct {
	name  string
	write func(*export.Job) ([]*export.File, error)
}{
	NS2: {"ns-2", ns2out.Write}, GloMoSim: {"GloMoSim", glomosimout.Write}, NS3: {"ns-3", ns3out.Write},
}

// Protocols returns the names of the protocols that any of the simulators has, sorted. A scenario may name one of
// them for [To] even if it cannot be replayed.
func Protocols() []string {
	names := slices.Concat(ns2out.Protocols, glomosimout.Protocols, ns3out.Protocols)
	slices.Sort(names)
	return slices.Compact(names)
}

// To returns s in the target's form. It does not change s.
func To(target Target, s *trace.Scenario, options Options) (*Output, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	if _, err := misbehave.Spans(s, options.Seed); err != nil {
		return nil, err
	}
	active := *s
	active.Flows = slices.DeleteFunc(slices.Clone(s.Flows), func(f trace.Flow) bool { return len(f.Steps)+len(f.Packets) == 0 })
	if target == TOML {
		return &Output{Files: []File{{"scenario.toml", scenariotoml.Write(&active)}}}, nil
	}
	simulator, known := simulators[target]
	if !known {
		return nil, fmt.Errorf("unknown target %q: there are %s, %s, %s and %s", target, NS2, GloMoSim, NS3, TOML)
	}
	job, err := export.NewJob(simulator.name, &active, options.Settings, options.Base, options.Seed)
	if err != nil {
		return nil, err
	}
	files, err := simulator.write(job)
	if err != nil {
		return nil, err
	}
	output := &Output{Losses: job.Losses()}
	for _, file := range files {
		output.Files = append(output.Files, File{file.Name, file.Bytes()})
	}
	return output, nil
}
