package dsdv_test

import (
	"testing"

	"github.com/nsreplay/nsreplay/protocols/dsdv"
	. "github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

// The expected values are those of real ns-2.35. Times rest on draws, and get bounds.

func TestNewsCrossesAChainSlowly(t *testing.T) {
	mean := 0.0
	for seed := range int64(10) {
		events := Chain(105, 5).Flow(0, 4, 1, 0.25, 0).Run(t, dsdv.Protocol(), seed)
		first := events.Delivered().Times()[0]
		Within(t, "first delivery", first, 36, 100) // three relays keep it back for 12 s each
		mean += first / 10
		sent := events.Routed().At(0)
		Equal(t, "sizes of the last that waited and of the next", []int32{sent[4].Packet.Size, sent[5].Packet.Size}, []int32{552, 532})
		Equal(t, "first overflow", events.Dropped(trace.BufferFull).Times()[0], 2.25)
	}
	Within(t, "mean first delivery", mean, 37, 73)
}

func TestALoneNodeSendsFullUpdates(t *testing.T) {
	updates := Chain(200, 1).Run(t, dsdv.Protocol(), 1).Control(0)
	times := updates.Times()
	Within(t, "first update", times[0], 0, 2.01)
	Within(t, "updates", len(times), 14, 18)
	for i := range times[1:] {
		Within(t, "gap", times[i+1]-times[i], 11.24, 15.01)
		Equal(t, "size", updates[i].Packet.Size, 32)
	}
}

func TestUnreachableDestinationCausesNoSearch(t *testing.T) {
	network := Chain(49, 2).Add(XY{5000, 500})
	quiet := network.Run(t, dsdv.Protocol(), 1)
	events := network.Flow(0, 2, 1, 0.25, 0).Run(t, dsdv.Protocol(), 1)
	Equal(t, "updates", events.Control(0).Times(), quiet.Control(0).Times())
	Equal(t, "overflows", len(events.Dropped(trace.BufferFull)), 192-5)
}

func TestDiamondHealsWithTheNextSequenceNumber(t *testing.T) {
	mean := 0.0
	for seed := range int64(10) {
		network := Diamond(301).Flow(0, 3, 150, 0.25, 600)
		relay := network.Run(t, dsdv.Protocol(), seed).Routed().At(0).Between(200, 200.1).NextHops()[0]
		events := network.Leave(relay, 200.1).Run(t, dsdv.Protocol(), seed)
		outage := events.Delivered().Between(200.2, 301).Times()[0] - 200.25
		lost := 600 - len(events.Delivered())
		Equal(t, "failures", len(events.Dropped(trace.LinkFailure)), lost)
		Near(t, "packets lost", float64(lost), 4*outage, 1)
		mean += outage / 10
	}
	Within(t, "mean outage", mean, 2.2, 17.8)
}

// ns-2 hangs here on some seeds.
func TestOwnPacketsWaitThroughOutdatedNews(t *testing.T) {
	for seed := range int64(8) {
		events := Chain(260, 4).Flow(1, 3, 90, 0.25, 0).Leave(3, 100).Run(t, dsdv.Protocol(), seed)
		Equal(t, "still held", len(events.Dropped(trace.RunEnded).At(1)), 5)
	}
}
