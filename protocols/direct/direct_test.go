package direct_test

import (
	"testing"

	"github.com/nsreplay/nsreplay/protocols/direct"
	. "github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

// On ns-2, a packet of 512 bytes crosses 100 m in 5,337 µs if nothing backs off.
func TestAPacketTakesAsLongAsUnderDumbAgent(t *testing.T) {
	events := New(4, XY{100, 100}, XY{200, 100}).Set("mac.cw_min=1").Flow(0, 1, 1, 1, 2).Run(t, direct.Protocol(), 1)
	Near(t, "the first, with ARP", events.Delivered().Times()[0]-1, 7789.333e-6, 1e-8)
	Near(t, "the second", events.Delivered().Times()[1]-2, 5337e-6, 1e-8)
}

func TestNothingIsRelayed(t *testing.T) {
	events := Chain(30, 3).Flow(0, 2, 1, 1, 20).Run(t, direct.Protocol(), 1)
	Equal(t, "delivered", len(events.Delivered()), 0)
	Equal(t, "senders", events.Routed().Nodes(), []trace.NodeID{0})
	Within(t, "lost in ARP", len(events.Where(func(e *trace.Event) bool { return e.Reason == trace.Unresolved })), 19, 20)
}

func TestWhatEveryProtocolMustDo(t *testing.T) {
	for seed := range int64(6) {
		CheckProperties(t, direct.Protocol(), seed)
	}
}
