package radio

import (
	"math/rand/v2"
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/motion"
	"github.com/nsreplay/nsreplay/trace"
)

// storedAt looks back only when it is asked. Here every node's stored position is also refreshed at every frame.
func TestStoredPositionsAreThoseOfRefreshingEveryNode(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 0))
		place := func() trace.Position { return trace.Position{X: 2500 * random.Float64(), Y: 1000 * random.Float64()} }
		nodes := make([]trace.Node, 12)
		for i := range nodes {
			nodes[i].Start = place()
		}
		field := motion.NewField(nodes, 550)
		for node := range protocols.Address(len(nodes)) {
			field.Apply(node, trace.Move{Target: place(), Speed: []float64{0, 2, 60}[node%3]})
		}
		c := cutoff{field: field, halfSide: 300, stored: make([]stored, len(nodes))}
		want, now := make([]trace.Time, len(nodes)), trace.Time(0)
		for range 1500 {
			now += trace.Time(random.ExpFloat64() * float64([]trace.Time{5, 200}[seed%2]*trace.Millisecond))
			sender := protocols.Address(random.IntN(1 + random.IntN(len(nodes))))
			if got := c.storedAt(sender, field.Position(sender, now), now); got != want[sender] {
				t.Fatalf("seed %d: at %v, node %d was last placed at %v, want %v", seed, now, sender, got, want[sender])
			}
			c.open(sender, now)
			c.close(sender, true)
			for node := range protocols.Address(len(nodes)) {
				isDue := now-want[node] > oldestStored && field.Speed(node) != 0
				if node == sender || isDue || c.current.holds(field.Position(node, want[node]), 0) {
					want[node] = now
				}
			}
		}
	}
}
