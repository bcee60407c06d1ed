package generate

import (
	"cmp"
	"iter"
	"math/rand/v2"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/mobility"
)

// Movement is a [Waypoint], [Direction], [Manhattan] or [GaussMarkov].
type Movement interface {
	check(Spec) *fault
	warnings() []string
	// path returns the start and the moves of a node that was placed at the given point.
	path(area mobility.Area, placed trace.Position, until trace.Time, random *rand.Rand) (trace.Position, iter.Seq[trace.Move])
}

// Start says what nodes are doing at time 0.
type Start uint8

// The starts.
const (
	Moving  Start = iota // each sets out from where it was placed
	Classic              // each pauses there first, as in ns-2's setdest
	Steady               // each is where, and doing what, it might be after an endless warm-up
)

// Waypoint is random waypoint movement: a node goes to a uniform point at a uniform
// speed, pauses, and goes on. With a MaxSpeed of 0, nodes stand still.
type Waypoint struct {
	MinSpeed, MaxSpeed float64 // m/s
	Pause              trace.Time
	Start              Start
}

// Direction is random direction movement: like Waypoint, but each trip goes to the border on a uniform heading.
type Direction struct{ Waypoint }

// Manhattan is movement along the streets round equal blocks: like Waypoint, but each trip goes to the next crossing.
type Manhattan struct {
	Waypoint
	BlocksX, BlocksY int
	Turn             float64 // the chance of turning where four streets meet
}

// GaussMarkov is movement whose speed and heading drift about their means. The border reflects it.
type GaussMarkov struct {
	MinSpeed, MaxSpeed float64    // m/s; three standard deviations either side of the mean, where the speed is clipped
	Memory             float64    // the correlation between one step's speed, or heading, and the next's
	Swerve             float64    // the heading's standard deviation, in degrees
	Step               trace.Time // between changes
}

func (w Waypoint) follow(route mobility.Route, placed trace.Position, until trace.Time, random *rand.Rand) (trace.Position, iter.Seq[trace.Move]) {
	trips := mobility.Waypoint{MinSpeed: w.MinSpeed, MaxSpeed: w.MaxSpeed, Pause: w.Pause}
	progress := mobility.Resting(route.Nearest(placed), 0)
	if w.Start == Classic {
		progress.Until = w.Pause
	} else if w.Start == Steady && w.MaxSpeed > 0 {
		progress = trips.Steady(route, random)
	}
	return progress.Position, trips.Moves(route, progress, until, random)
}

func (w Waypoint) path(area mobility.Area, placed trace.Position, until trace.Time, random *rand.Rand) (trace.Position, iter.Seq[trace.Move]) {
	return w.follow(mobility.Anywhere(area), placed, until, random)
}

func (d Direction) path(area mobility.Area, placed trace.Position, until trace.Time, random *rand.Rand) (trace.Position, iter.Seq[trace.Move]) {
	return d.follow(mobility.ToBorder{Anywhere: mobility.Anywhere(area)}, placed, until, random)
}

func (m Manhattan) path(area mobility.Area, placed trace.Position, until trace.Time, random *rand.Rand) (trace.Position, iter.Seq[trace.Move]) {
	return m.follow(mobility.Streets{Area: area, Columns: m.BlocksX, Rows: m.BlocksY, Turn: m.Turn}, placed, until, random)
}

func (g GaussMarkov) path(area mobility.Area, placed trace.Position, until trace.Time, random *rand.Rand) (trace.Position, iter.Seq[trace.Move]) {
	return placed, mobility.GaussMarkov(g).Moves(area, placed, until, random)
}

func (w Waypoint) warnings() []string {
	if w.MinSpeed > 0 || w.MaxSpeed == 0 {
		return nil
	}
	return []string{"with a minimum speed of 0, more and more nodes are caught on slow trips, so the mean speed decays towards 0 " +
		"and results depend on the duration: a minimum above 0 with the steady start avoids that"}
}

func (GaussMarkov) warnings() []string { return nil }

func (w Waypoint) check(spec Spec) *fault {
	steady := w.Start == Steady && w.MaxSpeed > 0
	return cmp.Or(
		checkSpeeds(w.MinSpeed, w.MaxSpeed),
		within("pause", w.Pause.Seconds(), 0, trace.MaxDuration.Seconds()),
		faultIf(w.Start > Steady, "start", "there is no such start"),
		faultIf(steady && w.MinSpeed == 0, "min_speed", "at 0 the mean speed decays for ever, so there is no steady state: raise it, or set start to classic or moving"),
		faultIf(steady && spec.Placement != Uniform, "placement", "the steady start chooses its own places: set start to classic or moving, or movement to static"))
}

func (d Direction) check(spec Spec) *fault {
	a := spec.Area
	return cmp.Or(d.Waypoint.check(spec), a.checkRoom(),
		faultIf(d.Start == Steady && max(a.Width, a.Height) > maxAspect*min(a.Width, a.Height), "start",
			"random direction has a steady start only in an area at most %d times as long as wide: choose classic or moving", maxAspect))
}

func (m Manhattan) check(spec Spec) *fault {
	return cmp.Or(m.Waypoint.check(spec), spec.Area.checkRoom(),
		within("blocks_x", m.BlocksX, 1, maxBlocks), within("blocks_y", m.BlocksY, 1, maxBlocks), within("turn", m.Turn, 0, 1))
}

func (g GaussMarkov) check(spec Spec) *fault {
	return cmp.Or(checkSpeeds(g.MinSpeed, g.MaxSpeed), spec.Area.checkRoom(), within("memory", g.Memory, 0, 1), within("swerve", g.Swerve, 0, maxSwerve),
		within("step", g.Step.Seconds(), minStep.Seconds(), trace.MaxDuration.Seconds()))
}
