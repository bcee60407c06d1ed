package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/setting"
)

type formatFlag struct {
	Format tables.Format `enum:"table,json,csv,markdown,latex" default:"table" help:"Output: table, json, csv, markdown or latex."`
}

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

// chosenProtocols returns the protocols of --protocol; none if it was not given.
func (f *scenarioFlags) chosenProtocols(c console) ([]protocols.Protocol, error) {
	chosen, err := c.known.Choose(f.Protocol...)
	if err != nil {
		return nil, fmt.Errorf("--protocol: %w", err)
	}
	return chosen, nil
}

// options returns what the flags say beside the inputs. It checks --set, since the inputs may take long to read.
func (f *scenarioFlags) options(c console) (load.Options, error) {
	options := c.loadOptions()
	options.Seed, options.Duration, options.Args = f.Seed, f.Duration.time, f.Arg
	options.Settings = trace.Settings{}
	for _, flag := range f.Set {
		options.Settings[flag.key] = trace.Setting{Value: flag.value, Origin: trace.Origin{Note: "--set"}}
	}
	return options, replay.CheckSettings(options.Settings, c.known)
}

func (f *scenarioFlags) read(c console, options load.Options) (*load.Inputs, error) {
	inputs, err := load.Read(f.Inputs, options)
	if err != nil {
		return nil, err
	}
	return inputs, replay.Settings(inputs.Scenario.Settings, c.known.All()...).Unknown() // a scenario.toml may name any key
}
