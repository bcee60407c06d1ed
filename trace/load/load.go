// Package load turns users' files into scenarios and results. It tells formats
// by their content, compressed or not, and merges several inputs into one scenario.
package load

import (
	"errors"
	"io"
	"maps"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/glomosim"
	"github.com/nsreplay/nsreplay/trace/internal/infer"
	"github.com/nsreplay/nsreplay/trace/internal/otcl"
	"github.com/nsreplay/nsreplay/trace/internal/scenariotoml"
	"github.com/nsreplay/nsreplay/trace/ns2"
)

// Options are what the user says beside the files. They beat whatever the files say.
type Options struct {
	Settings trace.Settings
	Duration trace.Time // 0 leaves it to the files
	// Seed decides whatever the files leave to chance.
	Seed int64
	// Seeds is how many seeds from Seed on the caller will draw. If a script that draws random numbers fails under
	// Seed, the inputs are those of the first of these under which it does not.
	Seeds int
	// Stdin is read for the path "-", or by a script that asks for input.
	Stdin io.Reader
	// OnlyMovement keeps no packets of a trace, for a caller that needs no traffic. So it estimates no positions.
	OnlyMovement bool
	// AllowIncomplete takes, with a warning, a trace that lacks traffic or positions. The caller must heed Inputs.Unplaced.
	AllowIncomplete bool
	// Args are a script's argv.
	Args []string
	// Prompt, if set, is told what a script has printed before it waits for input.
	Prompt func(text string)
	// ScriptProcess is the command line of a program that calls [ServeScript]. A script then runs there, with a
	// limit on its memory. Without one it runs in this process, and must be trusted not to exhaust that.
	ScriptProcess []string
	// Recorded, if set, gets the events of a trace among the inputs, as from [Events].
	Recorded trace.Sink
}

// Inputs are the files of one scenario, once read.
type Inputs struct {
	// Scenario is valid, and is the one for Options.Seed, but see Options.Seeds.
	Scenario *trace.Scenario
	// Report is nil unless the results of a run are among the inputs.
	Report *Report
	// Random says that other seeds give other scenarios.
	Random bool
	// Files are all that were read, with those that the inputs name.
	Files []string
	// Unplaced nodes have no known position, and stand at the origin in Scenario. There are none without Options.AllowIncomplete.
	Unplaced []trace.NodeID
	// Estimated nodes stand where the times of a trace's frames put them, or follow the positions on its packet lines.
	Estimated []trace.NodeID

	options   Options
	asWritten *trace.Scenario // before the options
	named     []string        // the files that every seed reads
	scripts   *scripts        // nil if there are none, as for the next two
	glomosim  *glomosim.Inputs
	recorded  *infer.Result
	survey    *infer.Survey   // nil if the trace's frames were not looked at
	whole     *trace.Scenario // from a scenario.toml
	animation *animation

	hasWholeScript bool // a script builds the network, and does not only move or load it
}

// Read reads the files of one scenario, in any order: ns-2's scripts, movement and traffic files and at most one
// trace, or GloMoSim's config.in (or its folder) and any of its other files.
//
// A script's settings beat those inferred from a trace. The trace's movement
// and send times beat a script's, since they are what happened. For a TCP connection,
// the script's application beats the one that the trace points to.
func Read(paths []string, options Options) (*Inputs, error) {
	if len(paths) == 0 {
		return nil, errors.New("no input was given")
	}
	in := &Inputs{options: options}
	for _, path := range paths {
		if err := in.read(path); err != nil {
			return nil, err
		}
	}
	if in.whole != nil && len(paths) > 1 {
		return nil, trace.Origin{File: in.whole.DurationOrigin.File}.Errorf("this holds a whole scenario, so it must be the only input")
	}
	if in.glomosim != nil {
		if in.scripts != nil || in.recorded != nil {
			return nil, errors.New("the inputs mix GloMoSim's files with ns-2's, but a scenario comes from one simulator")
		}
		if err := in.glomosim.Finish(); err != nil {
			return nil, err
		}
		in.Files = append(in.Files, in.glomosim.SideFiles...)
	}
	in.named = slices.Clip(in.Files)
	if err := in.buildFirst(); err != nil {
		return nil, err
	}
	in.Random = in.Random || in.drawsLayout()
	if in.Report != nil && in.Report.Totals != nil && options.Duration == 0 {
		in.Report.Totals.IdleEnergy = trace.Joules(in.Scenario.Duration.Seconds() * float64(glomosim.IdlePower))
	}
	return in, nil
}

// Scenario is [Read] for a single seed.
func Scenario(paths []string, options Options) (*trace.Scenario, *Report, error) {
	in, err := Read(paths, options)
	if err != nil {
		return nil, nil, err
	}
	return in.Scenario, in.Report, nil
}

// Draw returns the scenario for seed, which must not be changed. Calls may run in parallel.
func (in *Inputs) Draw(seed int64) (*trace.Scenario, error) {
	drawn, err := in.ForSeed(seed)
	if err != nil {
		return nil, err
	}
	return drawn.Scenario, nil
}

// ForSeed returns the inputs as another Options.Seed gives them: its scenario, and the files that it reads.
// Calls may run in parallel.
func (in *Inputs) ForSeed(seed int64) (*Inputs, error) {
	if !in.Random || seed == in.options.Seed {
		return in, nil
	}
	other := *in
	other.options.Seed = seed
	build := other.build
	if in.drawsLayout() {
		build = other.redraw
	}
	if err := build(); err != nil {
		return nil, err
	}
	other.Random = true
	return &other, nil
}

// With returns the scenario as other Options.Settings give it, without reading anything again.
func (in *Inputs) With(settings trace.Settings) (*trace.Scenario, error) {
	options := in.options
	options.Settings = settings

	s := *in.asWritten // with its own copy of all that the options change
	s.Nodes, s.Gaps, s.Warnings = slices.Clone(s.Nodes), slices.Clone(s.Gaps), slices.Clone(s.Warnings)
	s.Settings = maps.Clone(s.Settings)
	applyOptions(&s, options)
	if in.survey != nil {
		in.applySurvey(&s)
	}
	if in.whole != nil {
		reviseStoredWarnings(&s, options)
	}
	warnOfAbsences(&s)
	if len(in.Unplaced) == 0 {
		warnOfDegrees(&s)
	}
	if in.recorded != nil {
		in.warnOfDefaults(&s)
	}
	return &s, s.Validate()
}

// buildFirst makes the first scenario that a seed gives. If none does, it returns the first seed's error.
func (in *Inputs) buildFirst() error {
	const mostTried = 50
	failure := in.build()
	for tried := 1; failure != nil && in.Random && tried < min(in.options.Seeds, mostTried); tried++ {
		in.options.Seed++
		if in.build() == nil {
			in.Random = true
			return nil
		}
	}
	return failure
}

// build makes the scenario for the seed of the options.
func (in *Inputs) build() (err error) {
	built := &otcl.Result{Scenario: &trace.Scenario{Settings: trace.Settings{}}}
	switch {
	case in.whole != nil:
		built.Scenario = in.whole
	case in.glomosim != nil:
		built.Scenario, built.Random, err = in.glomosim.Scenario(in.options.Seed, in.options.Duration)
	case in.scripts != nil:
		built, err = in.scripts.run(in.options, in.options.Seed)
	case in.recorded == nil:
		err = trace.Origin{File: in.Report.Name}.Errorf("this holds results, but no scenario: add config.in to the inputs, or use analyze")
	}
	in.Random = built != nil && built.Random && in.recorded == nil
	if err == nil {
		err = in.addAnimation(built)
	}
	if err == nil && in.recorded != nil {
		in.hasWholeScript = isWholeScript(built.Scenario)
		built.Scenario, err = in.mergeTrace(built.Scenario)
	}
	if err != nil {
		return err
	}
	if len(built.Scenario.Nodes) == 0 {
		return trace.Origin{File: in.Files[0]}.Errorf("no node is given a position: add the movement file")
	}
	in.asWritten = built.Scenario
	in.Files = slices.Concat(in.named, built.Files)
	in.Scenario, err = in.With(in.options.Settings)
	return err
}

func (in *Inputs) read(path string) error {
	file, format, err := open(inFolder(inFolder(path, "config.in"), "scenario.toml"), in.options.Stdin)
	if err != nil {
		return err
	}
	defer file.Close()
	origin := trace.Origin{File: file.Name}
	if slices.Contains(in.Files, file.Name) {
		return origin.Errorf("this input is given twice")
	}
	in.Files = append(in.Files, file.Name)
	if in.Report != nil && (format == ns2Trace || format == glomosimStat) {
		return origin.Errorf("this is a second trace after %s, but a scenario comes from one: replay them one at a time", in.Report.Name)
	}
	switch format {
	case ns2Script:
		return in.needScripts().add(file)
	case sumoFCD, bonnMotion:
		return in.needScripts().addTracks(file, format)
	case namAnimation:
		return in.readAnimation(file)
	case ns2Trace:
		reader, observer := ns2.NewReader(file, file.Name), infer.NewScenario()
		observer.Origin = reader.Origin
		if in.Report, err = stream(reader, observer.Run, in.filtered(observer), in.options.Recorded); err == nil {
			if in.Report.Run.Wired {
				return origin.Errorf("this run has wired links, which are not modelled, so it can be analysed but not replayed")
			}
			in.recorded = observer.Result(file.Name)
		}
		return err
	case scenarioTOML:
		in.whole, err = scenariotoml.Read(file, file.Name)
		return err
	case glomosimStat:
		in.Report, err = reportOf(glomosim.ReadStat(file, file.Name))
		return err
	}
	if in.glomosim == nil {
		in.glomosim = &glomosim.Inputs{}
	}
	if format != glomosimEvents {
		return in.glomosim.Read(glomosimInputs[format], file, file.Name)
	}
	if first := in.glomosim.Events; first != nil {
		return origin.Errorf("this is a second event trace after %s, but a scenario comes from one", first.Name)
	}
	in.glomosim.Events, err = glomosim.ReadEvents(file, file.Name, true)
	return err
}

func (in *Inputs) filtered(observer trace.Sink) trace.Sink {
	if !in.options.OnlyMovement {
		return observer
	}
	return trace.SinkFunc(func(e *trace.Event) {
		if e.Layer != 0 { // a packet's line still shows that its node exists, and perhaps where
			seen := *e
			seen.Layer, seen.Kind, seen.Packet.Class = trace.PHY, trace.Receive, trace.Handshake
			e = &seen
		}
		observer.Record(e)
	})
}
