package sweep

import (
	"cmp"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// points returns each point's values of the varied settings.
func (e *Experiment) points() ([][]string, error) {
	count := 1.0
	for _, v := range e.Varied {
		if e.OneAtATime {
			count += float64(len(v.Values))
		} else {
			count *= float64(len(v.Values))
		}
	}
	if runs := count * float64(max(1, e.Draws)) * float64(len(e.Protocols)) * float64(e.Seeds); runs > MaxRuns {
		return nil, trace.Origin{File: e.Path}.Errorf("the experiment has %.3g runs, and the limit is %d", runs, MaxRuns)
	}
	if e.OneAtATime && len(e.Varied) > 0 {
		return e.star(), nil
	}
	return e.grid(), nil
}

// grid returns every combination of values. The last setting changes fastest.
func (e *Experiment) grid() [][]string {
	points := [][]string{nil}
	for _, v := range e.Varied {
		var longer [][]string
		for _, point := range points {
			for _, value := range v.Values {
				longer = append(longer, append(slices.Clip(point), value))
			}
		}
		points = longer
	}
	return points
}

// Centre returns the value that each varied setting keeps while another is varied.
func (e *Experiment) Centre() []string {
	var centre []string
	for _, v := range e.Varied {
		centre = append(centre, cmp.Or(e.Settings[v.Key].Value, v.Values[0]))
	}
	return centre
}

// star returns the points that differ from the centre in one setting at most.
func (e *Experiment) star() (points [][]string) {
	centre, hasCentre := e.Centre(), false
	for i, v := range e.Varied {
		for _, value := range v.Values {
			if value == centre[i] {
				if hasCentre {
					continue
				}
				hasCentre = true
			}
			point := slices.Clone(centre)
			point[i] = value
			points = append(points, point)
		}
	}
	return points
}
