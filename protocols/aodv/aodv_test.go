package aodv_test

import (
	"slices"
	"testing"

	"github.com/nsreplay/nsreplay/protocols/aodv"
	. "github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

// The expected values are those of real ns-2.35. Times on ticks are exact; others rest on draws, and get bounds.

func TestChain(t *testing.T) {
	events := Chain(20, 5).Flow(0, 4, 1, 0.25, 40).Run(t, aodv.Protocol(), 1)
	Equal(t, "request TTLs", events.Control(trace.Request).TTLs(), []int32{30, 29, 28, 27})
	Equal(t, "replies", len(events.Control(trace.Reply)), 4)
	Equal(t, "Hellos", len(events.Control(trace.Hello)), 0)
	arrivals := events.Delivered().Times()
	Equal(t, "delivered", len(arrivals), 40)
	Within(t, "first delivery", arrivals[0], 1.045, 1.085)
	for i, at := range arrivals[1:] {
		Within(t, "later delay", at-(1.25+0.25*float64(i)), 0.0225, 0.0255)
	}
}

func TestUnreachableDestination(t *testing.T) {
	events := Chain(49, 2).Add(XY{5000, 500}).Flow(0, 2, 1, 0.25, 0).Run(t, aodv.Protocol(), 1)
	requests := events.Control(trace.Request).At(0)
	Equal(t, "request times", requests.Times(), []float64{1, 3, 6.75, 12.25, 29.5, 31.5, 35.25, 40.75})
	Equal(t, "request TTLs", requests.TTLs(), slices.Repeat([]int32{30}, 8))
	Equal(t, "first overflow", events.Dropped(trace.BufferFull).Times()[0], 17)
	Equal(t, "abandoned", events.Dropped(trace.NoRoute).Times(), append(slices.Repeat([]float64{19.5}, 64), slices.Repeat([]float64{48}, 64)...))
}

func TestDiamondLosesOnePacketToABreak(t *testing.T) {
	network := Diamond(31).Flow(0, 3, 1, 0.25, 116)
	relay := network.Run(t, aodv.Protocol(), 1).Routed().At(0).NextHops()[0]
	events := network.Leave(relay, 5.1).Run(t, aodv.Protocol(), 1)

	failure := events.Dropped(trace.LinkFailure).Times()
	Equal(t, "failures", len(failure), 1)
	Within(t, "time of failure", failure[0], 5.255, 5.32)
	Equal(t, "errors", events.Control(trace.RouteError).Times(), failure)
	again := events.Control(trace.Request).At(0).Between(2, 31)
	Equal(t, "new search", again.Times(), []float64{5.5})
	Equal(t, "its TTL", again.TTLs(), []int32{4})
	Within(t, "next delivery", events.Delivered().Between(5.25, 31).Times()[0], 5.515, 5.545)
	Equal(t, "delivered", len(events.Delivered()), 115)
}

func TestRingsFollowALostRoute(t *testing.T) {
	requests := Chain(22.2, 5).Flow(0, 4, 1, 0.25, 0).Leave(2, 5.1).Run(t, aodv.Protocol(), 1).Control(trace.Request).At(0).Between(2, 23)
	Equal(t, "TTLs", requests.TTLs(), []int32{6, 8, 30, 30, 30, 30, 30})
	Equal(t, "times", requests.Times(), []float64{5.5, 5.75, 6, 6.75, 8, 9.75, 22})
}

func failedRepair() *Network {
	return Chain(26, 5).Add(XY{700, 700}).Flow(0, 4, 1, 0.25, 0).Flow(5, 4, 7.1, 1, 1).Leave(4, 5.1)
}

func TestFailedRepairHidesTheBreak(t *testing.T) {
	events := failedRepair().Run(t, aodv.Protocol(), 1).At(3)
	own := events.Control(trace.Request).Where(func(e *trace.Event) bool { return e.Route.Origin == 3 })
	begun := own.Times()[0]
	Within(t, "start of the repair", begun, 5.27, 5.34)
	Equal(t, "its next requests", own.Times()[1:3], []float64{7.5, 11.5})
	Equal(t, "their TTLs", own.TTLs()[:3], []int32{30, 30, 30})
	Equal(t, "the number requested", own[0].Route.TargetSeq%2, 0)

	// The timer runs out at twice the start plus the wait; the next data packet then draws the error.
	Within(t, "first error", events.Control(trace.RouteError).Times()[0], 2*begun+1.8, 2*begun+1.8+0.25)
	Within(t, "buffered packets dropped at 24.5 s", len(events.Dropped(trace.NoRoute).Between(24.5, 24.501)), 29, 31)

	answer := events.Control(trace.Reply).Between(7.1, 7.2)
	Equal(t, "answers from the dead route", len(answer), 1)
	Within(t, "its lifetime, which underflowed", answer[0].Route.Lifetime.Seconds(), 1<<32-10, 1<<32)
}

func TestWithoutLocalRepairTheBreakIsAnnouncedAtOnce(t *testing.T) {
	events := failedRepair().Set("aodv.local_repair=false").Run(t, aodv.Protocol(), 1)
	Within(t, "first error", events.Control(trace.RouteError).At(3).Times()[0], 5.27, 5.34)
}

func TestReplyReleasesPacketsTenMillisecondsApart(t *testing.T) {
	sent := Chain(2, 5).Flow(0, 4, 1, 0.001, 3).Run(t, aodv.Protocol(), 1).Routed().At(0)
	Equal(t, "gaps", []trace.Time{sent[1].Time - sent[0].Time, sent[2].Time - sent[1].Time}, []trace.Time{10 * trace.Millisecond, 10 * trace.Millisecond})
}

func TestBufferTimeoutIsLogged(t *testing.T) {
	events := Chain(9, 2).Add(XY{5000, 500}).Flow(0, 2, 1, 4, 0).Set("aodv.buffer_timeout=3").Run(t, aodv.Protocol(), 1)
	Equal(t, "timeouts", events.Dropped(trace.TimedOut).Times(), []float64{5})
}
