package motion

import (
	"cmp"
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/kernel"
	"github.com/nsreplay/nsreplay/trace"
)

type arrival struct {
	at   trace.Time
	node protocols.Address
}

// Courses returns the lines that the nodes follow at now, by block. They give the legs' positions to the bit.
func (f *Field) Courses(now trace.Time) []kernel.Courses {
	for last := len(f.arrivals) - 1; last >= 0 && f.arrivals[last].at <= now; last-- {
		f.setCourse(f.arrivals[last].node, now)
		f.arrivals = f.arrivals[:last]
	}
	return f.courses
}

// setCourse writes the line that node follows at now into its lane.
func (f *Field) setCourse(node protocols.Address, now trace.Time) {
	leg, since := &f.legs[node], now
	var stepX, stepY float64
	if now < leg.Arrival() {
		since = f.starts[node]
		stepX, stepY = leg.Step()
	}
	at := leg.At(since)
	if f.absent[node] {
		at.X = math.NaN()
	}
	course, lane := &f.courses[f.Place(node).Block()], f.Place(node).Lane()
	course.X[lane], course.Y[lane], course.Since[lane] = at.X, at.Y, since
	course.StepX[lane], course.StepY[lane], course.Node[lane] = stepX, stepY, int64(node)
}

// follow puts node on the leg that it starts now.
func (f *Field) follow(node protocols.Address, leg trace.Leg, now trace.Time) {
	if i, listed := f.findArrival(node); listed {
		f.arrivals = slices.Delete(f.arrivals, i, i+1)
	}
	f.legs[node], f.starts[node] = leg, now
	f.setCourse(node, now)
	if i, _ := f.findArrival(node); leg.Arrival() > now {
		f.arrivals = slices.Insert(f.arrivals, i, arrival{leg.Arrival(), node})
	}
}

func (f *Field) findArrival(node protocols.Address) (place int, listed bool) {
	return slices.BinarySearchFunc(f.arrivals, arrival{f.legs[node].Arrival(), node}, func(a, b arrival) int {
		return cmp.Or(cmp.Compare(b.at, a.at), cmp.Compare(a.node, b.node))
	})
}
