package infer

import "github.com/nsreplay/nsreplay/trace"

// Distances in metres. Traces round positions to 1 cm and speeds to 1 cm/s.
const (
	roundingError = 0.03
	driftPerSec   = 0.006
	// unexplained is how far a node may be from where its M lines put it before it counts as moved.
	unexplained = 0.5
)

// track follows one node's position.
type track struct {
	placed     bool
	start      trace.Position
	leg        trace.Leg
	order      trace.Move // the last M line
	hasOrders  bool
	lastInSync trace.Time // when it was last seen where leg puts it
}

func (s *Scenario) observePosition(t *track, e *trace.Event) {
	if !t.placed {
		t.placed, t.start, t.leg = true, e.Position, trace.Standing(e.Position)
	}
	off := t.leg.At(e.Time).Distance(e.Position)
	jump := trace.Move{At: e.Time, Node: e.Node, Target: e.Position, Jump: true}
	switch {
	case e.Kind == trace.Moved:
		if off > roundingError { // so that a rounded speed's drift does not add up over legs
			s.move(t, jump)
		}
		t.order, t.hasOrders = trace.Move{At: e.Time, Node: e.Node, Target: e.Target, Speed: e.Speed}, true
		if e.Speed > 0 || t.leg.Arrival() > e.Time {
			s.move(t, t.order)
		}
	case off <= roundingError:
	case off <= unexplained+driftPerSec*(min(e.Time, t.leg.Arrival())-min(t.order.At, t.leg.Arrival())).Seconds() && t.hasOrders, off <= unexplained:
		return
	case t.hasOrders || e.Time <= t.lastInSync:
		s.strayed[e.Node] = true
		underWay := t.leg.Arrival() > e.Time
		s.move(t, jump)
		if t.order.At = e.Time; underWay && t.hasOrders {
			s.move(t, t.order)
		}
	default:
		s.strayed[e.Node] = true
		s.move(t, trace.Move{At: t.lastInSync, Node: e.Node, Target: e.Position, Speed: off / (e.Time - t.lastInSync).Seconds()})
	}
	t.lastInSync = e.Time
}

func (s *Scenario) move(t *track, move trace.Move) {
	t.leg = t.leg.Then(move)
	s.moves = append(s.moves, move)
}
