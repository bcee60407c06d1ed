package papers

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/trace"
)

// draw is one value from each range of what a paper leaves out.
type draw struct {
	settings  trace.Settings
	firstSeed int64 // of those that are its own
}

// Each draw has seeds of its own, none of which the runs at the assumed values have.
const (
	effectSeeds   = 2
	bestCaseSeeds = 20
	seedsPerDraw  = 1 + effectSeeds + bestCaseSeeds
)

func (d draw) forFacts() sweep.Seeds  { return sweep.Seeds{First: d.firstSeed, Count: 1} }
func (d draw) forEffect() sweep.Seeds { return sweep.Seeds{First: d.firstSeed + 1, Count: effectSeeds} }
func (d draw) forBestCase() sweep.Seeds {
	return sweep.Seeds{First: d.firstSeed + 1 + effectSeeds, Count: bestCaseSeeds}
}

// Facts are refused if fewer than one draw in rarestFit fits them, once enoughToRefuse have been tried.
const (
	rarestFit      = 50
	enoughToRefuse = 4 * rarestFit
)

// batchOfDraws returns one Latin hypercube.
func (s *Study) batchOfDraws(batch int) (draws []draw) {
	e := s.experiment
	for i, settings := range e.Sample(batch) {
		draws = append(draws, draw{settings, e.FirstSeed + sweep.MaxRuns + int64(batch*e.Draws+i)*seedsPerDraw})
	}
	return draws
}

// screen returns the first draws whose baseline fits the facts, or none while runs are lacking.
func (j *judge) screen() ([]draw, *Unstated) {
	wanted := j.experiment.Draws
	found := make([][]float64, len(j.facts)) // each fact's value under each draw that defines it
	var kept []draw
	tried := 0
	for len(kept) < wanted {
		lackingBefore := j.lacking
		for range j.batchesToTry(len(kept), tried) {
			for _, d := range j.batchOfDraws(tried / wanted) {
				tried++
				if j.fits(d, found) {
					kept = append(kept, d)
				}
			}
		}
		if j.lacking > lackingBefore {
			return nil, nil
		}
		if tried >= enoughToRefuse && len(kept)*rarestFit < tried {
			j.err = cmp.Or(j.err, j.refuseFacts(found, len(kept), tried))
			return nil, nil
		}
	}
	u := &Unstated{Draws: wanted, Tried: tried, Kept: float64(len(kept)) / float64(tried), Ranges: j.describeRanges()}
	for i, f := range j.facts {
		u.Facts = append(u.Facts, j.factFinding(f, found[i], kept[:wanted], tried))
	}
	return kept[:wanted], u
}

// batchesToTry returns how many more will probably give enough draws. It at most doubles those tried, so that the
// estimate is seldom far too high.
func (j *judge) batchesToTry(kept, tried int) int {
	size := j.experiment.Draws
	likely := (size - kept) * tried / max(kept, 1)
	return max(1, min(likely, tried)/size)
}

func (j *judge) fits(d draw, found [][]float64) bool {
	fitsAll := true
	for i, f := range j.facts {
		if f.between == nil {
			continue
		}
		value, defined := j.factValue(f, screening, d, d.forFacts())
		if defined {
			found[i] = append(found[i], value)
		}
		fitsAll = fitsAll && defined && f.holdsFor(value)
	}
	return fitsAll
}

func (f fact) holdsFor(value float64) bool { return value >= f.between[0] && value <= f.between[1] }

// factValue returns the baseline's mean over the fact's points.
func (j *judge) factValue(f fact, at stage, d draw, seeds sweep.Seeds) (float64, bool) {
	var values []float64
	for _, point := range f.at.points() {
		in := j.cell(comparison{measure: f.measure, stage: at, seeds: seeds}, j.baseline, point, d.settings)
		for _, time := range f.measure.instants() {
			if e := estimateOf(f.measure, in, time, 1); e.N > 0 {
				values = append(values, e.Mean)
			}
		}
	}
	return analyze.EstimateOf(values).Mean, len(values) > 0
}

func (j *judge) factFinding(f fact, screened []float64, kept []draw, tried int) FactFinding {
	found := FactFinding{Says: f.says, Metric: string(f.measure.definition().Metric), Printed: f.printed}
	values := screened
	if f.between != nil {
		found.Between = (*[2]float64)(f.between)
		found.Fit = new(float64(f.countFitting(screened)) / float64(tried))
	} else {
		for _, d := range kept {
			if value, defined := j.factValue(f, drawn, d, d.forEffect()); defined {
				values = append(values, value)
			}
		}
	}
	if len(values) > 0 {
		slices.Sort(values)
		found.Found = &[3]float64{values[0], values[len(values)/2], values[len(values)-1]}
	}
	return found
}

func (f fact) countFitting(values []float64) int {
	return len(slices.DeleteFunc(slices.Clone(values), func(value float64) bool { return !f.holdsFor(value) }))
}

func (j *judge) refuseFacts(found [][]float64, kept, tried int) error {
	errs := []error{trace.Origin{File: j.experiment.Path}.Errorf(
		"only %d of %d draws fit the facts, which is under 1 in %d: widen the facts, or correct the ranges", kept, tried, rarestFit)}
	for i, f := range j.facts {
		if f.between == nil {
			continue
		}
		gave := "no value"
		if values := found[i]; len(values) > 0 {
			gave = fmt.Sprintf("from %.4g to %.4g", slices.Min(values), slices.Max(values))
		}
		errs = append(errs, f.origin.Errorf("%s must be from %g to %g; %s gave %s, and fits in %d draws",
			f.measure.definition().Metric, f.between[0], f.between[1], j.baseline.Name, gave, f.countFitting(found[i])))
	}
	return errors.Join(errs...)
}
