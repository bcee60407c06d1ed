package mobility

import (
	"math"
	"math/rand/v2"

	"github.com/nsreplay/nsreplay/trace"
)

// Route decides where trips go.
type Route interface {
	// Nearest returns the closest point to p from which a trip can start.
	Nearest(p trace.Position) trace.Position
	// next draws the target of the trip that follows one from before to here. They are equal if there was none.
	next(before, here trace.Position, random *rand.Rand) trace.Position
	// typical draws one of the trips of an endless run, each as likely as any other.
	typical(random *rand.Rand) (from, to trace.Position)
	// longest bounds the length of a trip.
	longest() float64
}

// Anywhere goes to uniform points of an area.
type Anywhere Area

// Nearest implements [Route].
func (Anywhere) Nearest(p trace.Position) trace.Position { return p }

func (a Anywhere) next(_, _ trace.Position, random *rand.Rand) trace.Position {
	return Area(a).Point(random)
}

func (a Anywhere) typical(random *rand.Rand) (from, to trace.Position) {
	return Area(a).Point(random), Area(a).Point(random)
}

func (a Anywhere) longest() float64 {
	return trace.Position{X: a.Width, Y: a.Height}.Distance(trace.Position{})
}

// ToBorder goes as far as it can on a heading that is uniform among those that lead into the area.
type ToBorder struct{ Anywhere }

func (b ToBorder) next(_, here trace.Position, random *rand.Rand) trace.Position {
	for {
		if to, distance := Area(b.Anywhere).ahead(here, 2*math.Pi*random.Float64(), math.Inf(1)); distance > 0 {
			return to
		}
	}
}

// typical has no closed form, so it walks until the start is forgotten. That takes longer in a narrow area.
func (b ToBorder) typical(random *rand.Rand) (from, to trace.Position) {
	to = Area(b.Anywhere).Point(random)
	for range 20 + int(b.Width/b.Height+b.Height/b.Width) {
		from, to = to, b.next(from, to, random)
	}
	return from, to
}

// Streets goes from crossing to crossing, round and between Columns by Rows equal blocks, and never turns back.
type Streets struct {
	Area
	Columns, Rows int
	// Turn is the chance of turning where four streets meet. Where three do, both ways on are as likely, which keeps all streets equally busy.
	Turn float64
}

// crossing counts blocks from the origin.
type crossing struct{ column, row int }

func (s Streets) crossingAt(p trace.Position) crossing {
	return crossing{int(math.Round(p.X / s.Width * float64(s.Columns))), int(math.Round(p.Y / s.Height * float64(s.Rows)))}
}

func (s Streets) position(c crossing) trace.Position {
	return trace.Position{X: min(s.Width, s.Width*float64(c.column)/float64(s.Columns)), Y: min(s.Height, s.Height*float64(c.row)/float64(s.Rows))}
}

func (s Streets) has(c crossing) bool {
	return c.column >= 0 && c.column <= s.Columns && c.row >= 0 && c.row <= s.Rows
}

func (c crossing) anyNeighbour(random *rand.Rand) crossing {
	step := [...]crossing{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}[random.IntN(4)]
	return crossing{c.column + step.column, c.row + step.row}
}

// Nearest implements [Route].
func (s Streets) Nearest(p trace.Position) trace.Position { return s.position(s.crossingAt(p)) }

func (s Streets) next(before, here trace.Position, random *rand.Rand) trace.Position {
	from, at := s.crossingAt(before), s.crossingAt(here)
	straight := crossing{2*at.column - from.column, 2*at.row - from.row}
	fourWay := from != at && at.column%s.Columns != 0 && at.row%s.Rows != 0
	if fourWay && random.Float64() >= s.Turn {
		return s.position(straight)
	}
	for {
		if to := at.anyNeighbour(random); s.has(to) && to != from && (!fourWay || to != straight) {
			return s.position(to)
		}
	}
}

func (s Streets) typical(random *rand.Rand) (from, to trace.Position) {
	for {
		start := crossing{random.IntN(s.Columns + 1), random.IntN(s.Rows + 1)}
		if end := start.anyNeighbour(random); s.has(end) {
			return s.position(start), s.position(end)
		}
	}
}

func (s Streets) longest() float64 { return max(s.Width/float64(s.Columns), s.Height/float64(s.Rows)) }
