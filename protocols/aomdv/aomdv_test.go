package aomdv_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nsreplay/nsreplay/protocols/aomdv"
	. "github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

// The expected values are those of real ns-2.35. Times on ticks are exact; others rest on draws, and get bounds.

func TestChain(t *testing.T) {
	events := Chain(20, 5).Flow(0, 4, 1, 0.25, 40).Run(t, aomdv.Protocol(), 1)
	Equal(t, "request TTLs", events.Control(trace.Request).TTLs(), []int32{30, 29, 28, 27})
	Equal(t, "replies", len(events.Control(trace.Reply)), 4)
	Within(t, "Hellos", len(events.Control(trace.Hello)), 87, 101)
	Equal(t, "Hellos before the first request", len(events.Control(trace.Hello).Between(0, 1)), 0)
	Equal(t, "delivered", len(events.Delivered()), 40)
	Within(t, "first delivery", events.Delivered().Times()[0], 1.045, 1.09)
}

func TestUnreachableDestination(t *testing.T) {
	events := Chain(15.1, 2).Add(XY{5000, 500}).Flow(0, 2, 1, 0.25, 0).Run(t, aomdv.Protocol(), 1)
	requests := events.Control(trace.Request).At(0).Between(0, 10)
	Equal(t, "request times", requests.Times(), []float64{1, 2, 3, 4, 6, 7, 8, 9})
	Equal(t, "request TTLs", requests.TTLs(), slices.Repeat([]int32{30}, 8))
	Equal(t, "abandoned", events.Dropped(trace.NoRoute).Times(),
		slices.Concat(slices.Repeat([]float64{5}, 16), slices.Repeat([]float64{10}, 20), slices.Repeat([]float64{15}, 20)))
}

// brokenDiamond takes away the relay in use, and returns the first whole second by which its Hellos are overdue.
func brokenDiamond(t *testing.T, leaves float64, settings ...string) (events Events, spare trace.NodeID, timeout float64) {
	network := Diamond(31).Flow(0, 3, 1, 0.25, 116).Set(settings...)
	relay := network.Run(t, aomdv.Protocol(), 2).Routed().At(0)[0].Packet.NextHop
	events = network.Leave(relay, leaves).Run(t, aomdv.Protocol(), 2)
	for _, e := range events.At(0) {
		if e.Layer == trace.Router && e.Kind == trace.Receive && e.Route.Message == trace.Hello && e.Packet.Source.Node == relay {
			timeout = math.Ceil(e.Time.Seconds() + 4.5)
		}
	}
	return events, 3 - relay, timeout
}

func TestEarlyBreakMovesToTheSparePathOnlyWhenHellosStop(t *testing.T) {
	events, spare, timeout := brokenDiamond(t, 3.1)
	Within(t, "neighbour timeout", timeout, 7, 8)
	viaSpare := events.Routed().At(0).Where(func(e *trace.Event) bool { return e.Packet.NextHop == spare })
	Equal(t, "first use of the spare path", viaSpare.Times()[0], timeout)
	Equal(t, "searches", events.Control(trace.Request).At(0).Times(), []float64{1})
	Equal(t, "lost", 116-len(events.Delivered()), int((timeout-3.25)*4))
	Equal(t, "errors from a pure source", len(events.Control(trace.RouteError).At(0)), 0)
}

func TestLateBreakFindsTheSparePathExpired(t *testing.T) {
	events, _, timeout := brokenDiamond(t, 15.1)
	Within(t, "neighbour timeout", timeout, 19, 20)
	Equal(t, "searches", events.Control(trace.Request).At(0).Times(), []float64{1, timeout})
	Equal(t, "lost", 116-len(events.Delivered()), int((timeout-15.25)*4))
}

func TestLinkFeedbackSalvagesAtOnceAndSendsNoHellos(t *testing.T) {
	events, _, _ := brokenDiamond(t, 3.1, "aomdv.link_feedback=true")
	Equal(t, "delivered", len(events.Delivered()), 116)
	Equal(t, "searches", events.Control(trace.Request).At(0).Times(), []float64{1})
	Equal(t, "Hellos", len(events.Control(trace.Hello)), 0)
}

func TestSplitTakesPathsInTurnAndSoKeepsThemAlive(t *testing.T) {
	network := Diamond(31).Flow(0, 3, 1, 0.25, 116)
	Equal(t, "relays without split", len(network.Run(t, aomdv.Protocol(), 2).Routed().At(0).NextHops()), 1)
	late := network.Set("aomdv.split=true").Run(t, aomdv.Protocol(), 2).Routed().Between(20, 30)
	Equal(t, "packets through each relay", []int{len(late.At(1)), len(late.At(2))}, []int{20, 20})
}

func TestNextHopThatNeverSaidHelloIsNeverFoundDead(t *testing.T) {
	events := Chain(40, 3).Flow(0, 2, 1, 0.25, 0).Leave(1, 1.06).Set("aomdv.hello_interval=5").Run(t, aomdv.Protocol(), 1)
	Equal(t, "searches", len(events.Control(trace.Request).At(0)), 1)
	Within(t, "last failure", slices.Max(events.Dropped(trace.LinkFailure).Times()), 39.5, 40)
}
