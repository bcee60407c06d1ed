package papers

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"

	"github.com/nsreplay/nsreplay/analyze/results"
)

// synthetic has baselines of 80 to 120, which the protocol changes by a share, give or take noise.
func synthetic(change, noise float64) term {
	t := term{weight: 1}
	for seed := range 20 {
		baseline := 80 + 10*float64(seed%5)
		t.baseline.add(results.SeedOf(int64(seed)), baseline)
		t.protocol.add(results.SeedOf(int64(seed)), baseline*(1+change+noise*float64(1-2*(seed%2))))
	}
	return t
}

func TestSyntheticSamplesReachEachVerdict(t *testing.T) {
	lower, byRange, byFigure := assertion{sign: -1}, assertion{sign: -1, size: []float64{0.2, 0.3}}, assertion{sign: +1, size: []float64{0.2}}
	for _, c := range []struct {
		claim         assertion
		change, noise float64
		want          string
	}{
		{assertion{sign: -1, untestable: "why"}, -0.25, 0.01, "not testable why"},
		{byRange, 0, 0.01, "no effect "},
		{byRange, 0, 0, "no effect "},
		{lower, -0.005, 0.001, "no effect "}, // though it excludes 0
		{lower, -0.009, 0.005, "reproduced "},
		{lower, +0.1, 0.05, "contradicted "},
		{byFigure, -0.2, 0.05, "contradicted "},
		{byRange, -0.25, 0.05, "reproduced "},
		{byRange, -0.19, 0.05, "direction only smaller than claimed"}, // though the interval meets the range
		{byRange, -0.5, 0.05, "direction only larger than claimed"},
		{byFigure, +0.151, 0.05, "reproduced "},
		{byFigure, +0.149, 0.05, "direction only smaller than claimed"},
		{byFigure, +0.249, 0.05, "reproduced "},
		{byFigure, +0.251, 0.05, "direction only larger than claimed"},
		{byRange, -0.02, 0.1, "not reproduced "},
		{byFigure, +0.02, 0.1, "not reproduced "},
		{byRange, -0.1, 0.5, "inconclusive "},
		{lower, -0.02, 0.1, "inconclusive "},
	} {
		effect := jackknife([]term{synthetic(c.change, c.noise)})
		if verdict, remark := c.claim.judge(effect); fmt.Sprint(verdict, " ", remark) != c.want || math.Abs(*effect.Measured-c.change) > 1e-12 {
			t.Errorf("%v, with %s: got %s %s, want %s", c.claim, effect.withInterval(), verdict, remark, c.want)
		}
	}
}

func TestTheJackknifeOfADifferenceIsThePairedTInterval(t *testing.T) {
	paired := synthetic(0.1, 0.2)
	paired.divisor = 1
	var differences []float64
	for seed, value := range paired.protocol.bySeed {
		differences = append(differences, value-paired.baseline.bySeed[seed])
	}
	want, got := analyze.EstimateOf(differences), jackknife([]term{paired})
	if math.Abs(got.CI95[1]-want.Mean-want.Margin) > 1e-9 || math.Abs(got.CI95[0]-want.Mean+want.Margin) > 1e-9 || got.N != 20 {
		t.Errorf("got %v, want %v", *got.CI95, want)
	}
	// A point that repeats another's draws adds nothing to what is known.
	paired.weight = 0.5
	if twice := jackknife([]term{paired, paired}); *twice.CI95 != *got.CI95 {
		t.Errorf("got %v, want %v", *twice.CI95, *got.CI95)
	}
	var shifted sample
	for seed, value := range paired.protocol.bySeed {
		shifted.add(seed, value-got.CI95[0])
	}
	if p := *jackknife([]term{{shifted, paired.baseline, 1, 1}}).P; math.Abs(p-alpha) > 1e-6 {
		t.Errorf("an interval that ends at 0 has p = %g", p)
	}
}

func TestIntervalsOfARatioCoverTheTruth(t *testing.T) {
	const trials, truth = 4000, -0.3
	random, misses := rand.New(rand.NewPCG(1, 1)), 0
	for range trials {
		runs := term{weight: 1}
		for seed := range 20 {
			scenario := 100 + 20*random.NormFloat64()
			runs.baseline.add(results.SeedOf(int64(seed)), scenario+10*random.NormFloat64())
			runs.protocol.add(results.SeedOf(int64(seed)), (1+truth)*scenario+10*random.NormFloat64())
		}
		if interval := jackknife([]term{runs}).CI95; truth < interval[0] || truth > interval[1] {
			misses++
		}
	}
	if misses < 160 || misses > 240 { // three standard deviations from 5%
		t.Errorf("%d of %d intervals miss", misses, trials)
	}
}

func TestWhatHasNoIntervalIsNotTestable(t *testing.T) {
	var one, fromNothing term
	one.baseline.add("1", 2)
	one.protocol.add("1", 3)
	for _, seed := range []string{"1", "2"} {
		fromNothing.baseline.add(results.Seed(seed), 0)
		fromNothing.protocol.add(results.Seed(seed), 1)
	}
	one.weight, fromNothing.weight = 1, 1
	for _, terms := range [][]term{nil, {one}, {fromNothing}} {
		if verdict, _ := (assertion{sign: 1}).judge(jackknife(terms)); verdict != NotTestable {
			t.Errorf("%v: got %s", terms, verdict)
		}
	}
}

func TestHolmStepsDown(t *testing.T) {
	var findings []Finding
	for _, p := range []float64{0.024, 0.0001, 0.016, 0.0124, 0.0001} {
		findings = append(findings, Finding{Verdict: Reproduced, Effect: Effect{P: &p}})
	}
	findings[1].Verdict = NotTestable
	for _, c := range []struct {
		more []Finding
		want string
	}{
		{nil, "yes-yesyesyes"},
		// Now 0.0124 passes at 0.05/4, 0.016 at 0.05/3 and 0.024 at 0.05/2.
		{[]Finding{{Verdict: Inconclusive, Effect: Effect{P: new(0.5)}}}, "yes-yesyesyes-"},
		// Now 0.0124 fails at 0.05/5, and all after it fail too.
		{[]Finding{{Verdict: NoEffect, Effect: Effect{P: new(0.9)}}}, "no-nonoyes--"},
	} {
		findings = append(findings, c.more...)
		applyHolm(findings)
		got := ""
		for _, f := range findings {
			got += yesOrNo(f.SurvivesHolm)
		}
		if got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}
