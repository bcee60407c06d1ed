package ns2ext_test

import (
	"slices"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
)

// highway has vehicles 12.3 m apart in four lanes, each with ten beacons a second.
func highway(vehicles int, seconds float64) *bench {
	b := newBench(seconds)
	for i := range vehicles {
		id, lane := trace.NodeID(i), float64(i%4)
		b.Nodes = append(b.Nodes, trace.Node{ID: id, Start: trace.Position{X: 3000 + 12.3*float64(i), Y: 4 * lane}})
		b.Moves = append(b.Moves, trace.Move{Node: id, Target: trace.Position{X: 9000 * float64(i/2%2), Y: 4 * lane},
			Speed: float64(25 + i%7)})
		flow := b.pace(trace.Periodic, trace.Broadcast, 300, 0.1, 0)
		flow.Source.Node, flow.Spread = id, 10*trace.Millisecond
	}
	return b
}

// An untraced run schedules fewer events, and its stations catch up at other moments.
func TestTracingChangesNoResult(t *testing.T) {
	for _, protocol := range []string{"dsr", "ela-aodv", "aodv"} { // one overhears, and one asks how busy the medium is
		b := highway(30, 3)
		if protocol == "aodv" { // standing on one line, where signals tie with slots
			b.Moves = nil
			for i := range b.Nodes {
				b.Nodes[i].Start = trace.Position{X: 30 * float64(i)}
			}
		}
		b.protocol = protocol
		b.pace(trace.CBR, 29, 512, 0.01, 0.5)
		plan, err := b.prepare("mac.profile=802.11p", "radio.propagation=nakagami", "mac.rts_threshold=500")
		if err != nil {
			t.Fatal(err)
		}
		var arrivals [2][][3]int64
		for i, detail := range []replay.Detail{replay.Metrics, replay.Frames} {
			err := plan.Run(t.Context(), replay.Options{Seed: 1, Detail: detail}, trace.SinkFunc(func(e *trace.Event) {
				if e.Layer == trace.Agent && e.Kind == trace.Receive {
					arrivals[i] = append(arrivals[i], [3]int64{int64(e.Time), int64(e.Node), e.Packet.UID})
				}
			}))
			if err != nil {
				t.Fatal(err)
			}
		}
		if len(arrivals[0]) < 3000 || !slices.Equal(arrivals[0], arrivals[1]) {
			t.Errorf("%s: %d packets arrive untraced, and %d others traced", protocol, len(arrivals[0]),
				len(arrivals[1]))
		}
	}
}

func BenchmarkHighway(b *testing.B) {
	for _, fading := range []string{"true", "false"} {
		b.Run("fading="+fading, func(b *testing.B) {
			road := highway(150, 10)
			plan, err := road.prepare("mac.profile=802.11p", "radio.tx_power=0.002", "radio.propagation=nakagami",
				"radio.nakagami_fading="+fading)
			if err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				collector := analyze.NewCollectorWith(analyze.Options{Broadcasts: true})
				if err := plan.Run(b.Context(), replay.Options{Seed: 1}, collector); err != nil {
					b.Fatal(err)
				}
				measured := collector.Result()
				measured.MeasureReception(&road.Scenario)
			}
		})
	}
}
