package motion

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

func TestIndexAndCoursesFollowEveryMove(t *testing.T) {
	const reach = 550
	rapid.Check(t, func(t *rapid.T) {
		position := func() trace.Position {
			return trace.Position{X: float64(rapid.IntRange(-20, 20).Draw(t, "x")) * 97, Y: float64(rapid.IntRange(0, 12).Draw(t, "y")) * 89}
		}
		nodes := make([]trace.Node, rapid.IntRange(1, 30).Draw(t, "nodes"))
		for i := range nodes {
			nodes[i].Start = position()
		}
		field, now := NewField(nodes, reach), trace.Time(0)
		for range 100 {
			now += trace.Time(rapid.IntRange(0, 900).Draw(t, "ms")) * trace.Millisecond
			field.Apply(protocols.Address(rapid.IntRange(0, len(nodes)-1).Draw(t, "mover")), trace.Move{At: now, Target: position(),
				Speed: rapid.SampledFrom([]float64{0, 1, 20, 5000}).Draw(t, "speed"), Jump: rapid.IntRange(0, 9).Draw(t, "jump") == 9})
			for sender := range protocols.Address(len(nodes)) {
				near, want := field.Near(sender, now), field.Position(sender, now)
				place := field.Place(sender)
				if x, y := field.Courses(now)[place.Block()].At(place.Lane(), now); x != want.X || y != want.Y {
					t.Fatalf("at %v, node %d is at %v, but its course at (%v, %v)", now, sender, want, x, y)
				}
				for other := range protocols.Address(len(nodes)) {
					if other != sender && field.Position(sender, now).Distance(field.Position(other, now)) <= reach && !slices.Contains(near, other) {
						t.Fatalf("at %v, node %d is missing near node %d", now, other, sender)
					}
				}
				for _, other := range near {
					if !slices.Contains(field.NearBlocks(sender, now), field.Place(other).Block()) {
						t.Fatalf("at %v, the block of node %d is missing near node %d", now, other, sender)
					}
				}
			}
		}
	})
}
