package kernel

import (
	"math"

	"github.com/nsreplay/nsreplay/trace"
)

// Courses are the straight lines that the nodes of a block follow. A lane with no node has NaN for X.
type Courses struct {
	X, Y         [Lanes]float64 // at Since
	StepX, StepY [Lanes]float64 // metres in a nanosecond
	Since        [Lanes]trace.Time
	Node         [Lanes]int64 // its address
}

// At returns where the node in a lane is at now.
func (c *Courses) At(lane int, now trace.Time) (x, y float64) {
	elapsed := float64(now - c.Since[lane])
	return c.X[lane] + float64(c.StepX[lane]*elapsed), c.Y[lane] + float64(c.StepY[lane]*elapsed)
}

// Path is the loss of free space or of two rays, between antennas of given heights.
type Path struct {
	FreeSpace float64 // gain × distance²
	Ground    float64 // gain × distance⁴
	Crossover float64 // the distance² beyond which Ground holds
}

// Gain returns received over radiated power.
func (p Path) Gain(distanceSquared float64) float64 {
	switch {
	case distanceSquared > p.Crossover:
		return p.Ground / (distanceSquared * distanceSquared)
	case distanceSquared == 0:
		return 1
	}
	return p.FreeSpace / distanceSquared
}

const (
	// LightSpeed is in metres a second, as ns-2 has it.
	LightSpeed = 3e8
	// JustBelow times a number gives the float before it. With that, cutting and adding 1 is rounding up.
	JustBelow = 1 - 0x1p-53
)

// Rounding turns a distance into whole nanoseconds: it adds Fraction, cuts the sum, and adds Whole.
type Rounding struct {
	Fraction float64
	Whole    trace.Time
}

// Delay returns how long a signal travels.
func (r Rounding) Delay(distanceSquared float64) trace.Time {
	nanoseconds := float64(float64(math.Sqrt(distanceSquared)*(1e9/LightSpeed)) * JustBelow)
	return trace.Time(nanoseconds+r.Fraction) + r.Whole
}

// Source is a frame as it leaves its sender.
type Source struct {
	Now      trace.Time
	Node     int64 // the address of the sender, which gets no signal
	X, Y     float64
	Power    trace.Watts
	Path     Path
	Rounding Rounding
	Weakest  trace.Watts // anything weaker is NoSignal
	HalfSide float64     // of a square around the sender
}

// Measurement is a Spread with what Measure found of its entries.
type Measurement struct {
	Spread
	Reached  Set     // the entries that have a signal
	Outlying Set     // those of Reached that are outside the source's square
	built    []Block // what Append has made of Blocks, which after Measure are the caller's
}

// Clear takes every entry out of m.
func (m *Measurement) Clear() {
	m.built, m.Blocks, m.Signals = m.built[:0], nil, m.Signals[:0]
	m.Reached, m.Outlying = m.Reached[:0], m.Outlying[:0]
}

// Append adds a signal to a cleared measurement, and returns its entry. Places in order take the fewest blocks.
func (m *Measurement) Append(place Place, power trace.Watts, delay trace.Time) (entry uint) {
	if len(m.built) == 0 || m.built[len(m.built)-1] != place.Block() {
		m.built = append(m.built, place.Block())
		m.Blocks = m.built
		m.Signals = append(m.Signals, Signals{Power: [Lanes]trace.Watts{NoSignal, NoSignal, NoSignal, NoSignal}})
	}
	entry = uint((len(m.built)-1)*Lanes + place.Lane())
	m.setSignal(entry, power, delay)
	m.Reached.Add(entry)
	return entry
}

// Remove takes the signal away from an entry.
func (m *Measurement) Remove(entry uint) {
	m.setSignal(entry, NoSignal, 0)
	m.Reached.remove(entry)
	m.Outlying.remove(entry)
}

// Measure sets m to the signal at every node of the given blocks. All antennas are at one height.
func Measure(source *Source, courses []Courses, near []Block, m *Measurement) {
	if cap(m.Signals) < len(near) {
		m.Signals = make([]Signals, 2*len(near))
	}
	m.Blocks, m.Signals = near, m.Signals[:len(near)]
	m.Reached.resize(len(near))
	m.Outlying.resize(len(near))
	if hasAVX2 && len(near) > 0 {
		measureAVX2(source, &courses[0], &near[0], &m.Signals[0], len(near), &m.Reached[0], &m.Outlying[0])
	} else {
		measure(source, courses, near, m.Signals, m.Reached, m.Outlying)
	}
}

func measure(source *Source, courses []Courses, blocks []Block, signals []Signals, reached, outlying Set) {
	clear(reached)
	clear(outlying)
	for entry := range uint(len(blocks) * Lanes) {
		i, lane := entry/Lanes, entry%Lanes
		course, signal := &courses[blocks[i]], &signals[i]
		x, y := course.At(int(lane), source.Now)
		dx, dy := source.X-x, source.Y-y
		distanceSquared := float64(dx*dx) + float64(dy*dy)
		power := source.Power * trace.Watts(source.Path.Gain(distanceSquared))
		if isReached := power >= source.Weakest && course.Node[lane] != source.Node; !isReached {
			signal.Power[lane], signal.Delay[lane] = NoSignal, 0
			continue
		}
		signal.Power[lane], signal.Delay[lane] = power, source.Rounding.Delay(distanceSquared)
		reached.put(entry)
		if math.Abs(dx) > source.HalfSide || math.Abs(dy) > source.HalfSide {
			outlying.put(entry)
		}
	}
}
