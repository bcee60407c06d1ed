package mobility

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"

	"github.com/nsreplay/nsreplay/trace"
)

// Waypoint is movement in trips: to the next point of a [Route] at a uniform speed, then a pause, and so on.
type Waypoint struct {
	MinSpeed, MaxSpeed float64 // m/s; with a MaxSpeed of 0, nodes stand still
	Pause              trace.Time
}

// Progress is where a node is in its trips.
type Progress struct {
	Position trace.Position
	From, To trace.Position // the ends of the current trip, or of the last if the node rests
	Speed    float64        // 0 if it rests
	Until    trace.Time     // when its rest ends
}

// Resting returns the Progress of a node that waits at p, and has made no trip.
func Resting(p trace.Position, until trace.Time) Progress {
	return Progress{Position: p, From: p, To: p, Until: until}
}

// Append adds node's moves between uniform points, from one time until another.
func (w Waypoint) Append(moves []trace.Move, node trace.Node, area Area, at, until trace.Time, random *rand.Rand) ([]trace.Move, error) {
	for move := range w.Moves(Anywhere(area), Resting(node.Start, at), until, random) {
		if len(moves) >= MaxMoves {
			return nil, fmt.Errorf("the movement has more legs than the limit of %d", MaxMoves)
		}
		move.Node = node.ID
		moves = append(moves, move)
	}
	return moves, nil
}

// Moves yields one node's moves before until, without its id.
func (w Waypoint) Moves(route Route, p Progress, until trace.Time, random *rand.Rand) iter.Seq[trace.Move] {
	return func(yield func(trace.Move) bool) {
		for at := p.Until; at < until && w.MaxSpeed > 0; {
			if p.Speed == 0 {
				p.From, p.To = p.To, route.next(p.From, p.To, random)
				p.Speed, p.To.Z = w.MaxSpeed-float64((w.MaxSpeed-w.MinSpeed)*random.Float64()), p.From.Z
			}
			if !yield(trace.Move{At: at, Target: p.To, Speed: p.Speed}) {
				return
			}
			at += max(1, min(trace.Seconds(p.Position.Distance(p.To)/p.Speed), until)) + min(w.Pause, until)
			p.Position, p.Speed = p.To, 0
		}
	}
}

// Steady draws a node as it would be found at a random instant of an endless run. MinSpeed must be above 0.
//
// Such an instant falls in a trip and its pause in proportion to how long they take, so long trips
// and low speeds are favoured: a speed v has a density in proportion to 1/v.
func (w Waypoint) Steady(route Route, random *rand.Rand) Progress {
	logRatio, pause := math.Log(w.MaxSpeed)-math.Log(w.MinSpeed), w.Pause.Seconds()
	meanSpeed := w.MaxSpeed // over time spent moving
	if logRatio > 1e-9 {
		meanSpeed = (w.MaxSpeed - w.MinSpeed) / logRatio
	}
	pauseLength := float64(pause * meanSpeed) // the metres that take as long as a pause
	for {
		from, to := route.typical(random)
		switch pick := (route.longest() + pauseLength) * random.Float64(); {
		case pick < pauseLength:
			return Progress{Position: to, From: from, To: to, Until: trace.Seconds(pause * random.Float64())}
		case pick <= pauseLength+from.Distance(to):
			done := random.Float64()
			position := trace.Position{X: from.X + float64(done*(to.X-from.X)), Y: from.Y + float64(done*(to.Y-from.Y))}
			return Progress{Position: position, From: from, To: to, Speed: max(w.MinSpeed, w.MaxSpeed*math.Exp(-logRatio*random.Float64()))}
		}
	}
}
