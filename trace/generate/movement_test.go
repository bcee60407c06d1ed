package generate_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
)

// snapshot is the state of all nodes at one time.
type snapshot struct {
	positions []trace.Position
	speeds    []float64
}

func snapshotAt(s *trace.Scenario, seconds float64) snapshot {
	const span = 1e-4
	state := snapshot{positions: s.PositionsAt(trace.Seconds(seconds))}
	for i, later := range s.PositionsAt(trace.Seconds(seconds + span)) {
		state.speeds = append(state.speeds, later.Distance(state.positions[i])/span)
	}
	return state
}

func measure[T any](items []T, of func(T) float64) []float64 {
	var values []float64
	for _, item := range items {
		values = append(values, of(item))
	}
	return values
}

func share[T any](items []T, holds func(T) bool) []float64 {
	return measure(items, func(item T) float64 {
		if holds(item) {
			return 1
		}
		return 0
	})
}

func meanAndError(sample []float64) (mean, standardError float64) {
	var sum, squares float64
	for _, x := range sample {
		sum, squares = sum+x, squares+x*x
	}
	n := float64(len(sample))
	return sum / n, math.Sqrt(max(0, squares/n-sum*sum/n/n) / n)
}

// wantMean allows four standard errors.
func wantMean(t *testing.T, what string, sample []float64, want float64) {
	t.Helper()
	if mean, spread := meanAndError(sample); !(math.Abs(mean-want) <= 4*spread+1e-9) {
		t.Errorf("%s is %.4f ± %.4f, want %.4f", what, mean, spread, want)
	}
}

func isPaused(speed float64) bool { return speed == 0 }

func TestSteadyStartHasTheLongRunSpeedAndPausedShareAtAllTimes(t *testing.T) {
	const slowness = 0.15767 // the mean of 1/v from 1 to 20: ln 20 / 19
	for flags, meanTrip := range map[string]float64{
		"movement=waypoint":                        521.405, // between two points of a square
		"movement=manhattan blocks_x=2 blocks_y=4": (10*500 + 12*250) / 22.0,
	} {
		s := mustRead(t, "nodes=8000 duration=601 pause=30 "+flags)
		cycle := meanTrip*slowness + 30
		for _, at := range []float64{0, 10, 40, 150, 600} {
			speeds := snapshotAt(s, at).speeds
			wantMean(t, flags+": the speed", speeds, meanTrip/cycle)
			wantMean(t, flags+": the paused share", share(speeds, isPaused), 30/cycle)
		}
	}
}

func TestSteadyStartLooksLikeALongWarmUp(t *testing.T) {
	for _, flags := range []string{"movement=waypoint", "movement=direction", "movement=direction height=100", "movement=manhattan blocks_x=3 blocks_y=2 turn=0.1"} {
		flags += " nodes=3000 min_speed=5 pause=5 "
		steady, warm := snapshotAt(mustRead(t, flags+"duration=1"), 0), snapshotAt(mustRead(t, flags+"start=moving duration=1501"), 1500)
		for what, of := range map[string]func(snapshot) []float64{
			"speed":  func(s snapshot) []float64 { return s.speeds },
			"paused": func(s snapshot) []float64 { return share(s.speeds, isPaused) },
			"spread": func(s snapshot) []float64 {
				return measure(s.positions, func(p trace.Position) float64 { return math.Abs(p.X - 500) })
			},
		} {
			differences := slices.Clone(of(steady))
			for i, value := range of(warm) {
				differences[i] -= value
			}
			wantMean(t, flags+"the difference in "+what, differences, 0)
		}
	}
}

func TestClassicStartPausesFirstAndThenDecays(t *testing.T) {
	s := mustRead(t, "nodes=3000 duration=3001 start=classic min_speed=0 pause=2")
	wantMean(t, "the speed in the first pause", snapshotAt(s, 1.9).speeds, 0)
	wantMean(t, "the first speed", snapshotAt(s, 2).speeds, 10)
	last := 10.0
	for _, at := range []float64{100, 500, 3000} {
		mean, spread := meanAndError(snapshotAt(s, at).speeds)
		if mean > last-4*spread {
			t.Errorf("the mean speed goes from %v to %v at %v s", last, mean, at)
		}
		last = mean
	}
	if !strings.Contains(strings.Join(s.Warnings, ""), "decays") || len(mustRead(t, "start=classic").Warnings) > 0 {
		t.Errorf("the warnings are %q", s.Warnings)
	}
}

func TestEveryModelKeepsToItsAreaAndSpeeds(t *testing.T) {
	for _, model := range []string{"waypoint", "direction", "manhattan", "gauss-markov"} {
		for flags, speeds := range map[string][2]float64{"min_speed=3 max_speed=90": {3, 90}, "min_speed=7 max_speed=7 start=classic placement=cells": {7, 7}} {
			s := mustRead(t, "width=333.3 height=70.7 blocks_x=7 movement="+model+" "+flags)
			points := s.PositionsAt(0)
			for _, move := range s.Moves {
				if points = append(points, move.Target); move.Speed < speeds[0] || move.Speed > speeds[1] {
					t.Fatalf("%s %s: %+v", model, flags, move)
				}
			}
			for _, p := range points {
				if !(p.X >= 0 && p.X <= 333.3 && p.Y >= 0 && p.Y <= 70.7) || len(s.Moves) < 100 {
					t.Fatalf("%s %s: a node is at %v, with %d moves", model, flags, p, len(s.Moves))
				}
			}
		}
	}
}

// legsOf returns each node's start and targets.
func legsOf(s *trace.Scenario) (points [][]trace.Position) {
	for _, node := range s.Nodes {
		points = append(points, []trace.Position{node.Start})
	}
	for _, move := range s.Moves {
		points[move.Node] = append(points[move.Node], move.Target)
	}
	return points
}

func TestRandomDirectionLeavesTheBorderAtAUniformAngle(t *testing.T) {
	var angles []float64
	for _, points := range legsOf(mustRead(t, "movement=direction nodes=300 duration=3000")) {
		for i, p := range points[1:] {
			if p.X != 0 && p.X != 1000 && p.Y != 0 && p.Y != 1000 {
				t.Fatalf("a trip ends at %v", p)
			}
			if from := points[i]; from.Y == 0 {
				angles = append(angles, math.Atan2(p.Y, p.X-from.X))
			}
		}
	}
	wantMean(t, "the angle", angles, math.Pi/2)
	wantMean(t, "the share within 30 degrees of the border", share(angles, func(a float64) bool { return math.Sin(a) < 0.5 }), 1.0/3)
}

func TestManhattanKeepsToTheStreetsAndTurnsAsAsked(t *testing.T) {
	s := mustRead(t, "movement=manhattan nodes=200 duration=1000 blocks_x=10 blocks_y=8 turn=0.2")
	for at := 0.0; at < 1000; at += 77.7 {
		for _, p := range s.PositionsAt(trace.Seconds(at)) {
			if math.Abs(math.Remainder(p.X, 100)) > 1e-6 && math.Abs(math.Remainder(p.Y, 125)) > 1e-6 {
				t.Fatalf("%v is on no street", p)
			}
		}
	}
	var turned []bool
	for _, p := range legsOf(s) {
		for i := 2; i+1 < len(p); i++ {
			if p[i-1] == p[i+1] {
				t.Fatalf("a node turns back at %v", p[i])
			}
			if math.Mod(p[i].X, 1000) != 0 && math.Mod(p[i].Y, 1000) != 0 {
				turned = append(turned, p[i-1].X != p[i+1].X && p[i-1].Y != p[i+1].Y)
			}
		}
	}
	wantMean(t, "the share of turns", share(turned, func(b bool) bool { return b }), 0.2)
}

func TestGaussMarkovHasItsMeanSpreadAndMemory(t *testing.T) {
	s := mustRead(t, "movement=gauss-markov nodes=4000 duration=41 width=200 height=200 min_speed=4 max_speed=16 memory=0.6")
	for _, at := range []float64{0.5, 39.5} {
		now, next := snapshotAt(s, at), snapshotAt(s, at+1)
		wantMean(t, "the speed", now.speeds, 10)
		wantMean(t, "its variance", measure(now.speeds, func(v float64) float64 { return (v - 10) * (v - 10) }), 4)
		for i, v := range now.speeds {
			next.speeds[i] = (v - 10) * (next.speeds[i] - 10) / 4
		}
		wantMean(t, "its correlation", next.speeds, 0.6)
		wantMean(t, "the share near the border", share(now.positions, func(p trace.Position) bool { return min(p.X, p.Y, 200-p.X, 200-p.Y) < 20 }), 0.36)
	}
	var turns []float64
	for _, p := range legsOf(mustRead(t, "movement=gauss-markov nodes=4000 duration=2 width=1e8 height=1e8 memory=0.6 swerve=20")) {
		turn := math.Remainder(math.Atan2(p[2].Y-p[1].Y, p[2].X-p[1].X)-math.Atan2(p[1].Y-p[0].Y, p[1].X-p[0].X), 2*math.Pi) * 180 / math.Pi
		turns = append(turns, turn*turn)
	}
	wantMean(t, "the variance of a turn", turns, 2*20*20*(1-0.6))
}

func TestStaticPlacements(t *testing.T) {
	grid := mustRead(t, "movement=static placement=grid nodes=12 width=800 height=600")
	for i, node := range grid.Nodes {
		if want := (trace.Position{X: float64(100 + i%4*200), Y: float64(100 + i/4*200)}); node.Start != want || len(grid.Moves) > 0 {
			t.Errorf("node %d is at %v, want %v", i, node.Start, want)
		}
	}
	if line := mustRead(t, "movement=static placement=grid nodes=5 height=0").Nodes; line[4].Start != (trace.Position{X: 900}) {
		t.Errorf("the line is %v", line)
	}
	for i, node := range mustRead(t, "movement=static placement=cells nodes=100").Nodes {
		if int(node.Start.X/100) != i%10 || int(node.Start.Y/100) != i/10 {
			t.Errorf("node %d is at %v", i, node.Start)
		}
	}
	uniform := mustRead(t, "movement=static nodes=4000 height=400").PositionsAt(0)
	wantMean(t, "the share in one corner", share(uniform, func(p trace.Position) bool { return p.X > 700 && p.Y < 200 }), 0.15)
}
