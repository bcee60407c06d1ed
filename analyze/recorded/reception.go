package recorded

import (
	"errors"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

// addReception measures a trace's broadcasts by distance, with the movement that some inputs give.
func (a *Analysis) addReception(f *file, paths []string) error {
	switch {
	case f.measured.Metrics[analyze.BroadcastsSent] == 0:
		f.measured.Warnings = append(f.measured.Warnings, "no agent broadcasts, so there is no reception by distance")
		return nil
	case len(paths) == 0:
		return trace.Origin{File: f.report.Name}.Errorf(
			"distances need the nodes' positions, and a pipe cannot be read twice: give the file, or the run's script")
	}
	s, _, err := a.movementOf(paths)
	if err != nil {
		return err
	}
	f.measured.MeasureReception(s)
	f.measured.Warnings = append(f.measured.Warnings, load.ScaleWarnings(s)...)
	return nil
}

func (a *Analysis) alignBands(files []file) error {
	var all analyze.Group
	for _, f := range files {
		all.Results = append(all.Results, f.measured)
	}
	if !analyze.AlignBands([]analyze.Group{all}, a.Band) {
		return errors.New("--by distance is for broadcast data, and no agent in these files sends any")
	}
	return nil
}
