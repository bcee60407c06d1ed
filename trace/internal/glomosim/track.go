package glomosim

import (
	"math"

	"github.com/nsreplay/nsreplay/trace"
)

// fitTolerance is how far, in metres on each axis, a leg may pass from a step. Rounding alone accounts for 0.5.
const fitTolerance = 0.7

// track is what the event trace tells of one node. It joins steps into straight legs as they come, so a long run takes little memory.
type track struct {
	start trace.Position
	moves []trace.Move

	anchor             trace.Position // where the open leg begins
	anchoredAt, lastAt trace.Time
	slowest, fastest   [2]float64 // the velocities, in x and y, that pass near all its steps

	sent, decoded int
	lastFrame     trace.Time
}

func newTrack(start trace.Position) *track { return &track{start: start, anchor: start} }

func (t *track) step(node trace.NodeID, at trace.Time, p trace.Position) {
	if at <= t.lastAt {
		return
	}
	if !t.narrow(at, p) {
		t.closeLeg(node)
		t.narrow(at, p)
	}
	t.lastAt = at
}

// narrow takes a step into the open leg, if some velocity still fits them all.
func (t *track) narrow(at trace.Time, p trace.Position) (fits bool) {
	slowest, fastest, seconds := t.slowest, t.fastest, (at - t.anchoredAt).Seconds()
	for axis, offset := range [2]float64{p.X - t.anchor.X, p.Y - t.anchor.Y} {
		if t.lastAt == t.anchoredAt {
			slowest[axis], fastest[axis] = math.Inf(-1), math.Inf(1)
		}
		slowest[axis], fastest[axis] = max(slowest[axis], (offset-fitTolerance)/seconds), min(fastest[axis], (offset+fitTolerance)/seconds)
		if slowest[axis] > fastest[axis] {
			return false
		}
	}
	t.slowest, t.fastest = slowest, fastest
	return true
}

func (t *track) closeLeg(node trace.NodeID) {
	end, seconds := t.anchor, (t.lastAt - t.anchoredAt).Seconds()
	for axis, coordinate := range [2]*float64{&end.X, &end.Y} {
		if t.slowest[axis] > 0 || t.fastest[axis] < 0 { // else standing still fits
			*coordinate += float64(seconds * (t.slowest[axis] + t.fastest[axis]) / 2)
		}
	}
	t.moves = appendLeg(t.moves, node, t.anchoredAt, t.lastAt, t.anchor, end)
	t.anchor, t.anchoredAt = end, t.lastAt
}
