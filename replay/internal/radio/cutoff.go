package radio

import (
	"math"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/kernel"
	"github.com/nsreplay/nsreplay/replay/internal/motion"
	"github.com/nsreplay/nsreplay/replay/internal/simulator"
	"github.com/nsreplay/nsreplay/trace"
)

const (
	cutoffMargin = 5.0          // metres that ns-2 adds to its cut-off distance
	oldestStored = trace.Second // an older stored position is refreshed before a frame is handed out
	// framesKept bounds the work of finding a stored position. For a node that was given no copy of so
	// many frames, only the phase of its once-a-second refresh is lost.
	framesKept = 2048
)

// The values of the setting radio.cutoff. ns-2's new trace format prints a node's position
// in each line, and so refreshes the stored one. Its results differ a little for that.
const (
	oldTrace = "old-trace"
	newTrace = "new-trace"
	noCutoff = "off"
)

// cutoff is the square around a sender outside which ns-2 hands nobody a copy of a frame.
//
// ns-2 tests stored positions, which it refreshes for every node that gets a copy. Doing so here would double
// the work of a frame, so a node's stored position is worked out from recent frames, and only where it matters.
type cutoff struct {
	field        *motion.Field
	halfSide     float64 // 0 until the run's first frame fixes it
	followsTrace bool
	stored       []stored
	current      square // of the frame that is being handed out
	recent       []square
	dropped      int // frames that came before recent
}

// stored is when ns-2 last worked out a node's position, as of the first so many frames of the run.
type stored struct {
	at     trace.Time
	frames int
}

// square is where one frame was handed out.
type square struct {
	at                       trace.Time
	left, right, bottom, top float64
}

// holds reports whether p is inside the square by at least margin.
func (s *square) holds(p trace.Position, margin float64) bool {
	return p.X >= s.left+margin && p.X <= s.right-margin && p.Y >= s.bottom+margin && p.Y <= s.top-margin
}

// isFar reports whether p is outside the square by more than slack. It has one test for each axis, which is easier to predict.
func (s *square) isFar(p trace.Position, slack float64) bool {
	return math.Abs(s.left+s.right-2*p.X) > s.right-s.left+2*slack || math.Abs(s.bottom+s.top-2*p.Y) > s.top-s.bottom+2*slack
}

// CutoffDistance returns how far along each axis frames are handed out, if the run's first is sent by this radio.
// ns-2 leaves out the gains and the node's own height, and for two-ray the system loss too.
func (c *Config) CutoffDistance(power, senseThreshold trace.Watts, systemLoss float64) float64 {
	ratio := float64(power / senseThreshold)
	if c.Ext != nil { // which counts the gains, and goes by another threshold
		ratio = float64(power/c.Ext.MonitorThreshold) * c.txGain * c.rxGain
	}
	switch {
	case c.Model != simulator.NS2 || c.cutoff == noCutoff || c.Propagation == Shadowing || c.Propagation == Nakagami:
		return math.Inf(1)
	case c.Propagation == TwoRay:
		return cutoffMargin + c.antennaHeight*math.Pow(ratio, 0.25)
	}
	return cutoffMargin + lightSpeed/c.frequency/(4*math.Pi)*math.Sqrt(ratio/systemLoss)
}

// open sets the square for a frame that sender starts now. It returns how far from the sender along
// each axis a node is sure to be inside, or infinity if all are that can sense the frame.
func (c *cutoff) open(sender protocols.Address, now trace.Time) (sure float64) {
	const roundingError = 1e-6 // metres
	// The square is around the sender's stored position, however old that is.
	here := c.field.Position(sender, now)
	centre := c.field.Position(sender, c.storedAt(sender, here, now))
	box := &c.current
	box.at = now
	box.left, box.right = centre.X-c.halfSide, centre.X+c.halfSide
	box.bottom, box.top = centre.Y-c.halfSide, centre.Y+c.halfSide
	if c.isDue(sender, now) { // ns-2 then searches along X from the refreshed one
		box.left, box.right = min(box.left, here.X), max(box.right, here.X)
	}
	lag := max(math.Abs(here.X-centre.X), math.Abs(here.Y-centre.Y))
	sure = c.halfSide - lag - c.field.Drift(now, oldestStored)
	if sure >= c.field.Reach() {
		return math.Inf(1)
	}
	return sure - roundingError
}

// trim takes the nodes outside the open square out of a measurement.
func (c *cutoff) trim(measured *kernel.Measurement) {
	for entry := range measured.Outlying.All() {
		if !c.getsCopy(c.field.NodeAt(measured.Place(entry)), &c.current) {
			measured.Remove(entry)
		}
	}
}

// close notes that the frame of the open square has been handed out, and whether any node sensed it.
func (c *cutoff) close(sender protocols.Address, sensed bool) {
	now := c.current.at
	refreshed := sensed || c.holdsOther(&c.current, sender)
	if len(c.recent) == 2*framesKept {
		c.recent, c.dropped = append(c.recent[:0], c.recent[framesKept:]...), c.dropped+framesKept
	}
	c.recent = append(c.recent, c.current)
	if refreshed || c.isDue(sender, now) {
		c.stored[sender].at = now
	}
	c.stored[sender].frames = c.dropped + len(c.recent)
}

// holdsOther reports whether any node but the sender gets a copy, even one too weak to sense.
func (c *cutoff) holdsOther(box *square, sender protocols.Address) bool {
	for node := range protocols.Address(len(c.stored)) {
		if node != sender && c.getsCopy(node, box) {
			return true
		}
	}
	return false
}

// getsCopy tests node against the square of the frame that is being sent.
func (c *cutoff) getsCopy(node protocols.Address, box *square) bool {
	here, drift := c.field.Position(node, box.at), c.drift(node)
	switch {
	case box.holds(here, drift):
		return true
	case !box.holds(here, -drift):
		return false
	}
	at := c.storedAt(node, here, box.at)
	if c.isDue(node, box.at) {
		at = box.at
	}
	return box.holds(c.field.Position(node, at), 0)
}

// drift returns the furthest that node can be from its stored position, once that has been refreshed if due.
func (c *cutoff) drift(node protocols.Address) float64 {
	return c.field.Speed(node) * float64(oldestStored/trace.Second)
}

func (c *cutoff) isDue(node protocols.Address, now trace.Time) bool {
	return now-c.stored[node].at > oldestStored && c.field.Speed(node) != 0
}

// storedAt returns when ns-2 last worked out the position of a node that is here now. It goes back to the last
// frame of which the node surely got a copy, and follows ns-2's steps from there.
func (c *cutoff) storedAt(node protocols.Address, here trace.Position, now trace.Time) trace.Time {
	s, drift, speed := &c.stored[node], c.drift(node), c.field.Speed(node)
	unseen := c.recent[max(0, s.frames-c.dropped):]
	s.frames = c.dropped + len(c.recent)
	if len(unseen) == 0 {
		return s.at
	}
	// In a large network most frames are far away. They are told by how far the node can have come, with a metre to spare.
	earliest := max(s.at, unseen[0].at-oldestStored)
	slack, anyNear := speed*float64(now-earliest)*1e-9+1, false
	for i := len(unseen) - 1; i >= 0; i-- {
		box := &unseen[i]
		if box.isFar(here, slack) {
			continue
		}
		if box.holds(c.field.Position(node, box.at), drift) {
			s.at, unseen = box.at, unseen[i+1:]
			break
		}
		anyNear = true
	}
	if !anyNear && !c.isDue(node, now) {
		return s.at
	}
	for i := range unseen {
		if box := &unseen[i]; c.isDue(node, box.at) || box.holds(c.field.Position(node, s.at), 0) {
			s.at = box.at
		}
	}
	return s.at
}

// Move carries out a move at its time. A backdated one counts from the node's stored position.
func (m *Medium) Move(node protocols.Address, move trace.Move) {
	c, since := &m.cutoff, move.At
	if move.Backdated && m.config.Model == simulator.NS2 {
		since = c.storedAt(node, m.field.Position(node, move.At), move.At)
	}
	c.stored[node] = stored{since, c.dropped + len(c.recent)}
	m.field.Backdate(node, move, since)
}

// Traced notes that ns-2 would write a line of its trace for node.
func (m *Medium) Traced(node protocols.Address, now trace.Time) {
	if c := &m.cutoff; c.followsTrace {
		c.stored[node] = stored{now, c.dropped + len(c.recent)}
	}
}

// Copies is Signals for ns-2's channel, which hands a frame only to the nodes in a square around its sender.
func (m *Medium) Copies(sender *Transceiver, now trace.Time, power trace.Watts) []Signal {
	if !m.needsSquare(sender, now, power) {
		return m.Signals(sender.Address, now, power)
	}
	var signals []Signal
	if sure := m.cutoff.open(sender.Address, now); math.IsInf(sure, 1) {
		signals = m.Signals(sender.Address, now, power)
	} else {
		measured := m.spread(sender.Address, now, power, sure)
		m.cutoff.trim(measured)
		m.scratch = m.list(measured)
		signals = m.scratch
	}
	m.cutoff.close(sender.Address, len(signals) > 0)
	return signals
}

// SpreadCopies is Copies, laid out for the kernels. The result is read-only, and valid until the next call.
func (m *Medium) SpreadCopies(sender *Transceiver, now trace.Time, power trace.Watts) *kernel.Measurement {
	if !m.needsSquare(sender, now, power) {
		return m.spread(sender.Address, now, power, math.Inf(1))
	}
	measured := m.spread(sender.Address, now, power, m.cutoff.open(sender.Address, now))
	m.cutoff.trim(measured)
	m.cutoff.close(sender.Address, !measured.Reached.Empty())
	return measured
}

// needsSquare begins a frame. It reports false if all who can sense it are inside the square, and no stored position is stale.
func (m *Medium) needsSquare(sender *Transceiver, now trace.Time, power trace.Watts) bool {
	if m.cutoff.halfSide == 0 {
		m.cutoff.halfSide = m.config.CutoffDistance(power, sender.SenseThreshold, m.systemLoss(sender.Address))
	}
	m.Traced(sender.Address, now)
	return m.field.HasMoved() || m.cutoff.halfSide < m.field.Reach()
}
