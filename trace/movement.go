package trace

import "math"

// Position is a point in metres.
type Position struct{ X, Y, Z float64 }

// Distance returns the metres from p to q.
func (p Position) Distance(q Position) float64 { return math.Sqrt(p.DistanceSquared(q)) }

// DistanceSquared returns the square of the metres from p to q.
func (p Position) DistanceSquared(q Position) float64 {
	x, y, z := p.X-q.X, p.Y-q.Y, p.Z-q.Z
	// The conversions forbid fused multiply-add, so every processor gets the same bits.
	return float64(x*x) + float64(y*y) + float64(z*z)
}

// Move is an order to one node. It replaces whatever the node was doing.
type Move struct {
	At     Time
	Node   NodeID
	Target Position // Z counts only in a jump
	Speed  float64  // m/s; 0 halts the node where it is
	Jump   bool     // the node appears at Target and stands there
	// Backdated marks ns-2's "set speed_". The Target is that of the node's last move, and a replay counts the new
	// Speed from when ns-2 last worked out the node's position. That depends on the traffic, so a Leg ignores it.
	Backdated bool
}

// Leg is a node's path from one Move to the next.
type Leg struct {
	from, to       Position
	start, arrival Time
	stepX, stepY   float64 // metres per nanosecond
}

// Standing returns the Leg of a node that stays at p.
func Standing(p Position) Leg { return Leg{from: p, to: p} }

// Then returns the Leg that follows l once m takes effect.
func (l *Leg) Then(m Move) Leg {
	if m.Jump {
		return Standing(m.Target)
	}
	from := l.At(m.At)
	to := Position{m.Target.X, m.Target.Y, from.Z}
	distance := from.Distance(to)
	if m.Speed <= 0 || distance == 0 {
		return Standing(from)
	}
	step := m.Speed / distance / 1e9
	travel := min(Seconds(distance/m.Speed), Never-m.At)
	return Leg{from, to, m.At, m.At + travel, (to.X - from.X) * step, (to.Y - from.Y) * step}
}

// At returns where the node is at t, which must not precede the leg.
func (l *Leg) At(t Time) Position {
	if t >= l.arrival {
		return l.to
	}
	elapsed := float64(t - l.start)
	return Position{l.from.X + float64(l.stepX*elapsed), l.from.Y + float64(l.stepY*elapsed), l.from.Z}
}

// Step returns the metres that the node covers in a nanosecond, until it arrives.
func (l *Leg) Step() (x, y float64) { return l.stepX, l.stepY }

// Arrival returns when the node comes to rest; 0 if it never moved on this leg.
func (l *Leg) Arrival() Time { return l.arrival }

// PositionsAt returns where each of s.Nodes is at t.
func (s *Scenario) PositionsAt(t Time) []Position {
	legs := make(map[NodeID]Leg, len(s.Nodes))
	for _, node := range s.Nodes {
		legs[node.ID] = Standing(node.Start)
	}
	for _, move := range s.Moves {
		if move.At > t {
			break
		}
		leg := legs[move.Node]
		legs[move.Node] = leg.Then(move)
	}
	positions := make([]Position, len(s.Nodes))
	for i, node := range s.Nodes {
		leg := legs[node.ID]
		positions[i] = leg.At(t)
	}
	return positions
}
