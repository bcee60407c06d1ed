package ns2ext_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
)

// The expected values in this package's tests were measured on real ns-2.35, but for those with ns2.quirks=false.

var noBackoff = []string{"mac.cw_min=0", "mac.cw_max=0"}

// pair has two nodes 100 m apart, a packet at 1 s that settles ARP, and the one of the case at 2 s.
func pair() *bench {
	b := newBench(3, 0, 100)
	b.add(0, 1, "cbr", 512, 1, 2)
	return b
}

func TestAPacketThatFindsTheMediumReadyGoesAtOnce(t *testing.T) {
	b := pair().run(t)
	b.expectTimes(t, trace.Send, trace.MAC, 2, 25, 785.333)
	b.expectTimes(t, trace.Receive, trace.MAC, 2, 769.333, 829.667)
}

func TestRTSGoesWithFramesAboveTheThreshold(t *testing.T) {
	pair().run(t, "mac.rts_threshold=539").expectTimes(t, trace.Send, trace.MAC, 2, 25, 93.333, 153.667, 914)
	pair().run(t, "mac.rts_threshold=540").expectTimes(t, trace.Send, trace.MAC, 2, 25, 785.333)
}

func TestARetryNeedsNoNewWait(t *testing.T) {
	b := pair()
	b.jump(1, 1.5, 9000)
	b.run(t, noBackoff...).expectTimes(t, trace.Send, trace.MAC, 2, 25, 839, 1653, 2467, 3281, 4095, 4909)
	b.expectTimes(t, trace.Drop, trace.MAC, 2, 5723)
}

func TestTheWaitIsEIFSUntilAGoodFrameAndDIFSAfterIt(t *testing.T) {
	for profile, want := range map[string]struct{ airtime, difs, eifs float64 }{
		"ns2": {328, 34, 94}, "802.11a": {328, 34, 94}, "802.11p": {656, 58, 178},
	} {
		b := newBench(4, 0, 100)
		b.beacon(0, 1, 1, 3, 3)
		b.beacon(1, 2)
		b.run(t, append(noBackoff, "mac.profile="+profile)...)
		b.expectTimes(t, trace.Send, trace.MAC, 1, 25, 25+want.airtime+want.eifs, 1e6+25, 2e6+25,
			2e6+25+want.airtime+want.difs)
	}
}

func TestASaturatedLinkCarriesWhatNS2sDoes(t *testing.T) {
	for setting, want := range map[string]float64{"mac.profile=ns2": 1102, "mac.rts_threshold=0": 965,
		"mac.profile=802.11p": 566} {
		b := newBench(4, 0, 100)
		b.add(0, 1, "cbr", 512, 0.5)
		b.pace(trace.CBR, 1, 512, 0.0008, 1)
		if got := float64(len(b.run(t, setting).received(1))-1) / 3; math.Abs(got-want) > 4 {
			t.Errorf("with %s the link carries %.0f packets a second, want %.0f", setting, got, want)
		}
	}
}

func TestBeyond1500mEveryACKIsLate(t *testing.T) {
	for metres, wantDrops := range map[float64][]trace.Reason{
		1490: nil,
		1510: append(slices.Repeat([]trace.Reason{trace.Duplicate}, 6), trace.RetryLimit),
	} {
		b := newBench(2, 0, metres)
		b.add(0, 1, trace.PBCType, 512, 1) // which needs no ARP
		b.run(t, "radio.tx_power=1", "mac.cw_min=63")
		var drops []trace.Reason
		for _, e := range b.filter(func(e *trace.Event) bool { return e.Kind == trace.Drop }) {
			drops = append(drops, e.Reason)
		}
		if len(b.received(1)) != 1 || !slices.Equal(drops, wantDrops) {
			t.Errorf("at %g m, %d arrive, with the drops %v", metres, len(b.received(1)), drops)
		}
	}
}

func TestBeaconsFollowTheirIntervalAndSpread(t *testing.T) {
	b := newBench(200, 0, 100)
	b.pace(trace.Periodic, trace.Broadcast, 200, 1, 1).Spread = 100 * trace.Millisecond
	sends := b.run(t).filter(func(e *trace.Event) bool { return e.Layer == trace.Agent && e.Kind == trace.Send })
	shortest, longest := math.Inf(1), 0.0
	for i := range sends[1:] {
		gap := (sends[i+1].Time - sends[i].Time).Seconds()
		shortest, longest = min(shortest, gap), max(longest, gap)
	}
	if first := sends[0].Time; first <= trace.Second || first >= 2*trace.Second {
		t.Errorf("the first goes at %v", first)
	}
	if shortest < 0.9 || shortest > 0.91 || longest < 1.09 || longest > 1.1 {
		t.Errorf("the gaps run from %g to %g s", shortest, longest)
	}
}

func TestABroadcastGoesOneHopUnderEveryProtocol(t *testing.T) {
	for protocol, want := range map[string]struct {
		size     int32
		jittered bool
	}{"direct": {228, false}, "aodv": {248, false}, "dsr": {248, false}, "aomdv": {248, true}, "dsdv": {248, true}} {
		b := newBench(4.1, 0, 1000, 2000)
		b.protocol = protocol
		b.beacon(0, 4)
		frames := b.run(t).filter(func(e *trace.Event) bool {
			return e.Layer == trace.MAC && e.Kind == trace.Send && e.Packet.Type == trace.PBCType
		})
		if len(frames) != 1 || len(b.received(1)) != 1 || len(b.received(2)) != 0 {
			t.Fatalf("%s: %d frames, and receptions from %v and %v", protocol, len(frames), b.received(1), b.received(2))
		}
		if f := frames[0]; f.Packet.Size != want.size || (f.Time > trace.Seconds(4.000025)) != want.jittered {
			t.Errorf("%s sends %d bytes at %v", protocol, f.Packet.Size, f.Time)
		}
	}
}

// Each answer's signal reaches the nodes behind it at the very instant at which they answer.
func TestNodesOnALineAllAnswerABroadcastAtOnce(t *testing.T) {
	b := newBench(2, 0, 100, 170, 260, 331, 412, 500, 587)
	b.add(0, trace.Broadcast, trace.PingType, 64, 1)
	for _, node := range b.Nodes[1:] {
		b.Flows = append(b.Flows, trace.Flow{Source: trace.Endpoint{Node: node.ID},
			Destination: trace.Endpoint{Node: trace.Broadcast},
			Kind:        trace.Echo, PacketType: trace.PingType, PacketSize: 64, Steps: []trace.Step{{At: trace.Second}}})
	}
	b.run(t).expectTimes(t, trace.Send, trace.MAC, 1, 25, 223.333, 223.567, 223.867, 224.103, 224.373, 224.667, 224.957)
}
