package motion

import (
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// grid sorts points into square cells no narrower than the distance searched.
type grid struct {
	left, bottom, side float64
	columns, rows      int
	first              []protocols.Address // of each cell
	next               []protocols.Address // in the same cell
	found              []ringed            // appendWithin's, before it is sorted
}

// rings is how many steps of distance appendWithin tells apart.
const rings = 128

type ringed struct {
	node protocols.Address
	ring uint8
}

func (g *grid) build(points []trace.Position, reach float64) {
	g.left, g.bottom = points[0].X, points[0].Y
	right, top := g.left, g.bottom
	for _, p := range points {
		g.left, right = min(g.left, p.X), max(right, p.X)
		g.bottom, top = min(g.bottom, p.Y), max(top, p.Y)
	}
	// A few outliers must not make the cells outnumber the points by much.
	mostPerSide := 2 * math.Sqrt(float64(len(points)))
	g.side = max(reach, (right-g.left)/mostPerSide, (top-g.bottom)/mostPerSide)
	g.columns, g.rows = int((right-g.left)/g.side)+1, int((top-g.bottom)/g.side)+1

	g.first = slices.Grow(g.first[:0], g.columns*g.rows)[:g.columns*g.rows]
	for i := range g.first {
		g.first[i] = protocols.Nobody
	}
	g.next = slices.Grow(g.next[:0], len(points))[:len(points)]
	for i, p := range slices.Backward(points) {
		column, row := g.cell(p)
		first := &g.first[row*g.columns+column]
		g.next[i], *first = *first, protocols.Address(i)
	}
}

func (g *grid) cell(p trace.Position) (column, row int) {
	return int((p.X - g.left) / g.side), int((p.Y - g.bottom) / g.side)
}

// appendWithin appends the other points within reach of centre. Roughly the nearest come first, so that the
// processor can predict the tests of a signal's power. If reach is infinite, they come in order of address.
func (g *grid) appendWithin(list []protocols.Address, points []trace.Position, centre protocols.Address, reach float64) []protocols.Address {
	here, found, scale := points[centre], g.found[:0], (rings-1)/(reach*reach)
	var places [rings + 1]int32 // a counting sort: first the size of the ring before, then each ring's next place
	column, row := g.cell(here)
	for r := max(row-1, 0); r <= min(row+1, g.rows-1); r++ {
		for c := max(column-1, 0); c <= min(column+1, g.columns-1); c++ {
			for other := g.first[r*g.columns+c]; other != protocols.Nobody; other = g.next[other] {
				if squared := here.DistanceSquared(points[other]); other != centre && squared <= reach*reach {
					ring := uint8(squared*scale) % rings
					found = append(found, ringed{other, ring})
					places[ring+1]++
				}
			}
		}
	}
	place := int32(len(list))
	for ring, size := range &places {
		place += size
		places[ring] = place
	}
	list = slices.Grow(list, len(found))[:place]
	for _, f := range found {
		list[places[f.ring]] = f.node
		places[f.ring]++
	}
	g.found = found
	return list
}
