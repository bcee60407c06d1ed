package plots

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace/misbehave"
)

const (
	ringSize    = 1.75 // of a misbehaving node's ring, over the node's own
	largestHalo = 15   // the radius at the node that swallowed most
)

var (
	ringLine  = draw.LineStyle{Color: rgb(0xCC3311), Width: 0.9}
	haloColor = color.NRGBA{R: 0xCC, G: 0x33, B: 0x11, A: 60}
)

// ringOf returns the shape around a node of the given kind, and its name in a legend.
func ringOf(kind misbehave.Kind) (shape, string) {
	switch kind {
	case misbehave.BlackHole:
		return circle, "Black hole"
	case misbehave.Selfish:
		return diamond, "Selfish"
	default:
		return square, "Drops data"
	}
}

func markRing(c draw.Canvas, at vg.Point, size vg.Length, kind misbehave.Kind) {
	ring, _ := ringOf(kind)
	ring.draw(c, at, ringSize*size, white, ringLine)
}

func swallowedAt(node analyze.FieldNode) int {
	if node.Swallowed == nil {
		return 0
	}
	return *node.Swallowed
}

func misbehaviourEntries(field *analyze.Field) (entries []entry) {
	for _, kind := range []misbehave.Kind{misbehave.Drop, misbehave.BlackHole, misbehave.Selfish} {
		if slices.ContainsFunc(field.Nodes, func(n analyze.FieldNode) bool { return n.Misbehaves == kind }) {
			_, label := ringOf(kind)
			entries = append(entries, entry{label, func(c draw.Canvas, at vg.Point) {
				markNode(c, at, 0.8*nodeSize, white, analyze.FieldNode{Misbehaves: kind})
			}})
		}
	}
	if slices.ContainsFunc(field.Nodes, func(n analyze.FieldNode) bool { return swallowedAt(n) > 0 }) {
		entries = append(entries, entry{"Swallowed (packets)", func(c draw.Canvas, at vg.Point) {
			circle.draw(c, at, ringSize*nodeSize, haloColor, draw.LineStyle{})
		}})
	}
	return entries
}

// paintHalos gives each node a halo whose area, outside its ring, follows the packets that it swallowed.
func (f *frame) paintHalos(c draw.Canvas, nodes []analyze.FieldNode, size vg.Length) {
	most := 0
	for _, node := range nodes {
		most = max(most, swallowedAt(node))
	}
	inner := float64(ringSize * size)
	for _, node := range nodes {
		if count := swallowedAt(node); count > 0 {
			area := (largestHalo*largestHalo - inner*inner) * float64(count) / float64(most)
			circle.draw(c, f.point(node.X, node.Y), vg.Length(math.Sqrt(inner*inner+area)), haloColor, draw.LineStyle{})
		}
	}
}

// toName returns the nodes that get a label, those that misbehave first. On a crowded map no other does.
func toName(nodes []analyze.FieldNode) []analyze.FieldNode {
	var misbehaving, honest []analyze.FieldNode
	for _, node := range nodes {
		if node.Misbehaves != "" {
			misbehaving = append(misbehaving, node)
		} else {
			honest = append(honest, node)
		}
	}
	switch {
	case len(nodes) <= mostNamed:
		return append(misbehaving, honest...)
	case len(misbehaving) <= mostNamed:
		return misbehaving
	}
	return nil
}

// labelsOf returns what may be written beside a node, the fullest first.
func labelsOf(node analyze.FieldNode) []string {
	if node.Swallowed == nil {
		return []string{node.Name}
	}
	return []string{fmt.Sprintf("%s (%d)", node.Name, *node.Swallowed), node.Name}
}

// reachOf returns how far a node's mark extends from its place.
func reachOf(node analyze.FieldNode) vg.Length {
	if node.Misbehaves != "" {
		return ringSize*nodeSize + ringLine.Width
	}
	return nodeSize
}
