package aodv_test

import (
	"slices"
	"testing"

	"github.com/nsreplay/nsreplay/protocols/aodv"
	. "github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

const glomosim = "aodv.profile=glomosim"

// The times are those of real GloMoSim 2.03.
func TestGloMoSimSearchesForAnUnreachableTarget(t *testing.T) {
	events := Chain(13, 2).Add(XY{5000, 500}).Flow(0, 2, 0, 0.5, 0).Set(glomosim).Run(t, aodv.Protocol(), 1)
	requests := events.Control(trace.Request).At(0)
	Equal(t, "request times", requests.Times(), []float64{0, 0.08, 0.32, 0.72, 1.28, 4.08, 7, 10})
	Equal(t, "request TTLs", requests.TTLs(), []int32{1, 3, 5, 7, 35, 35, 35, 35})
	Equal(t, "abandoned", slices.Compact(events.Dropped(trace.NoRoute).Times()), []float64{6.88, 9.8, 12.8})
}

func TestGloMoSimRings(t *testing.T) {
	events := Chain(10, 5).Flow(0, 4, 1, 0.5, 10).Set(glomosim).Run(t, aodv.Protocol(), 1)
	Equal(t, "request TTLs", events.Control(trace.Request).TTLs(), []int32{1, 3, 2, 1, 5, 4, 3, 2})
	Equal(t, "request size", events.Control(trace.Request)[0].Packet.Size, 52)
	Equal(t, "reply size", events.Control(trace.Reply)[0].Packet.Size, 48)
	Within(t, "delivered", len(events.Delivered()), 9, 10) // ARP may lose one of those that waited
}
