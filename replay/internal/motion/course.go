package motion

import (
	"cmp"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// Course is a leg seen from above, for as long as the node neither sets off nor arrives. It gives the leg's
// positions to the bit, but with no test for the processor to mispredict.
type Course struct {
	x, y, stepX, stepY float64
	since              trace.Time
}

// At returns where the node is at now.
func (c *Course) At(now trace.Time) (x, y float64) {
	elapsed := float64(now - c.since)
	return c.x + float64(c.stepX*elapsed), c.y + float64(c.stepY*elapsed)
}

type arrival struct {
	at   trace.Time
	node protocols.Address
}

// Courses returns every node's at now, by address.
func (f *Field) Courses(now trace.Time) []Course {
	for last := len(f.arrivals) - 1; last >= 0 && f.arrivals[last].at <= now; last-- {
		f.setCourse(f.arrivals[last].node, now)
		f.arrivals = f.arrivals[:last]
	}
	return f.courses
}

// setCourse takes the start of node's leg, or a time after its end.
func (f *Field) setCourse(node protocols.Address, since trace.Time) {
	leg, course := &f.legs[node], &f.courses[node]
	at := leg.At(since)
	*course = Course{x: at.X, y: at.Y, since: since}
	if since < leg.Arrival() {
		course.stepX, course.stepY = leg.Step()
	}
}

// follow puts node on the leg that it starts now.
func (f *Field) follow(node protocols.Address, leg trace.Leg, now trace.Time) {
	if i, listed := f.findArrival(node); listed {
		f.arrivals = slices.Delete(f.arrivals, i, i+1)
	}
	f.legs[node] = leg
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
