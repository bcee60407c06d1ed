// Package load turns users' files into scenarios and events. It tells formats
// by their content, compressed or not, and merges several inputs into one scenario.
package load

import (
	"errors"
	"io"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/infer"
	"github.com/nsreplay/nsreplay/trace/internal/script"
	"github.com/nsreplay/nsreplay/trace/ns2"
)

// Options are what the user says beside the files. They beat whatever the files say.
type Options struct {
	Settings trace.Settings
	Duration trace.Time // 0 leaves it to the files
	// Stdin is read for the path "-".
	Stdin io.Reader
	// Recorded, if set, gets the events of a trace among the inputs, as from [Events].
	Recorded trace.Sink
}

// Scenario reads movement files, traffic files and at most one trace, in any
// order, and returns a valid scenario. The Report is nil unless there is a trace.
//
// A script's settings beat those inferred from a trace. The trace's movement
// and send times beat a script's, since they are what happened.
func Scenario(paths []string, options Options) (*trace.Scenario, *Report, error) {
	if len(paths) == 0 {
		return nil, nil, errors.New("no input was given")
	}
	l := loader{options: options, scripts: script.NewReader()}
	for _, path := range paths {
		if err := l.read(path); err != nil {
			return nil, nil, err
		}
	}
	s, err := l.scripts.Scenario()
	if err != nil {
		return nil, nil, err
	}
	if l.recorded != nil {
		if s, err = mergeTrace(s, l.recorded, l.report); err != nil {
			return nil, nil, err
		}
	}
	if len(s.Nodes) == 0 {
		return nil, nil, trace.Origin{File: l.firstName}.Errorf("no node is given a position: add the movement file")
	}
	applyOptions(s, options)
	if l.recorded != nil {
		warnOfDefaults(s, l.report.Name)
	}
	if err := s.Validate(); err != nil {
		return nil, nil, err
	}
	return s, l.report, nil
}

type loader struct {
	options   Options
	firstName string
	names     map[string]bool
	scripts   *script.Reader
	recorded  *infer.Result
	report    *Report
}

func (l *loader) read(path string) error {
	file, format, err := open(path, l.options.Stdin)
	if err != nil {
		return err
	}
	defer file.Close()
	origin := trace.Origin{File: file.Name}
	if l.names == nil {
		l.firstName, l.names = file.Name, map[string]bool{}
	}
	switch {
	case l.names[file.Name]:
		return origin.Errorf("this input is given twice")
	case format == ns2Script:
		l.names[file.Name] = true
		return l.scripts.Read(file, file.Name)
	case l.report != nil:
		return origin.Errorf("this is a second trace after %s, but a scenario comes from one: replay them one at a time", l.report.Name)
	}
	reader, observer := ns2.NewReader(file, file.Name), infer.NewScenario()
	observer.Origin = reader.Origin
	if l.report, err = stream(reader, observer.Run, observer, l.options.Recorded); err != nil {
		return err
	}
	l.recorded = observer.Result(file.Name)
	return nil
}
