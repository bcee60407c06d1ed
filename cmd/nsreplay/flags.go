package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/setting"
)

const defaultProtocol = "aodv"

// timeFlag is a time in seconds, or with a unit.
type timeFlag struct {
	time  trace.Time
	given bool
}

func (f *timeFlag) UnmarshalText(text []byte) (err error) {
	f.time, err = setting.ParseTime(string(text))
	f.given = true
	return err
}

type settingFlag struct{ key, value string }

func (f *settingFlag) UnmarshalText(text []byte) error {
	key, value, found := strings.Cut(string(text), "=")
	if !found {
		return fmt.Errorf("expected KEY=VALUE, such as mac.data_rate=2Mb, but got %q", text)
	}
	f.key, f.value = strings.TrimSpace(key), strings.TrimSpace(value)
	return nil
}

// scenarioFlags are shared by the commands that load a scenario.
type scenarioFlags struct {
	Inputs   []string      `arg:"" name:"input" help:"An ns-2 script, trace, or movement and traffic files; scenario.toml; or GloMoSim's config.in or its folder; plain, gzip or zstd; - is standard input."`
	Protocol []string      `placeholder:"NAME" help:"Protocols, or all. Default: the input's own, else aodv."`
	Set      []settingFlag `placeholder:"KEY=VALUE" sep:"none" help:"Change a setting; inspect lists them. May be repeated."`
	Duration timeFlag      `placeholder:"T" help:"Simulated time, in seconds. Default: the input's own."`
	Arg      []string      `placeholder:"A" sep:"none" help:"An argument for a Tcl script. May be repeated; write --arg=-x for one that starts with a dash."`
	Seed     int64         `default:"1" placeholder:"S" help:"The first seed (default 1)."`
}

// Validate is called by kong.
func (f *scenarioFlags) Validate() error {
	if f.Duration.given && f.Duration.time == 0 {
		return errors.New("--duration must be above 0")
	}
	return nil
}

// chosenProtocols returns the protocols of --protocol, without repeats; none if it was not given.
func (f *scenarioFlags) chosenProtocols() ([]protocols.Protocol, error) {
	var chosen []protocols.Protocol
	for _, name := range f.Protocol {
		named := registry.All()
		if name = strings.TrimSpace(name); !strings.EqualFold(name, "all") {
			protocol, err := registry.Find(name)
			if err != nil {
				return nil, fmt.Errorf("--protocol: %w", err)
			}
			named = []protocols.Protocol{protocol}
		}
		for _, protocol := range named {
			if !slices.ContainsFunc(chosen, func(p protocols.Protocol) bool { return p.Name == protocol.Name }) {
				chosen = append(chosen, protocol)
			}
		}
	}
	return chosen, nil
}

// settings returns those of --set, once checked.
func (f *scenarioFlags) settings() (trace.Settings, error) {
	settings := trace.Settings{}
	for _, flag := range f.Set {
		settings[flag.key] = trace.Setting{Value: flag.value, Origin: trace.Origin{Note: "--set"}}
	}
	r := readSettings(settings, registry.All())
	return settings, errors.Join(r.Err(), r.Unknown())
}

// load checks --set before it reads the inputs, which may be large.
func (f *scenarioFlags) load(c console, recorded trace.Sink) (*load.Inputs, error) {
	settings, err := f.settings()
	if err != nil {
		return nil, err
	}
	inputs, err := load.Read(f.Inputs, load.Options{Settings: settings, Seed: f.Seed, Duration: f.Duration.time, Stdin: c.stdin, Recorded: recorded,
		Args: f.Arg, Prompt: c.prompt, ScriptProcess: c.scriptProcess})
	if err != nil {
		return nil, err
	}
	return inputs, readSettings(inputs.Scenario.Settings, registry.All()).Unknown() // a scenario.toml may name any key
}

// ownProtocol returns the protocol that the scenario names, or the default.
func ownProtocol(s *trace.Scenario) (protocols.Protocol, error) {
	if s.Protocol == "" {
		return registry.Find(defaultProtocol)
	}
	protocol, err := registry.Find(s.Protocol)
	if err != nil {
		err = trace.Origin{File: s.ProtocolOrigin.File, Line: s.ProtocolOrigin.Line}.Errorf("the run's own protocol, %s, cannot be replayed: "+
			"choose others with --protocol, such as --protocol all", s.Protocol)
	}
	return protocol, err
}

func readSettings(settings trace.Settings, chosen []protocols.Protocol) *setting.Reader {
	r := setting.NewReader(settings)
	replay.ReadSettings(r)
	for _, protocol := range chosen {
		protocol.Configure(r)
	}
	return r
}

// unusedSettings warns of each --set that only a protocol that was not chosen would read.
func (f *scenarioFlags) unusedSettings(s *trace.Scenario, chosen []protocols.Protocol) []string {
	entries := readSettings(s.Settings, chosen).Entries()
	var warnings []string
	for _, flag := range f.Set {
		if !slices.ContainsFunc(entries, func(e setting.Entry) bool { return e.Key == flag.key }) {
			warnings = append(warnings, fmt.Sprintf("--set %s has no effect on the chosen protocols", flag.key))
		}
	}
	return warnings
}
