package replay_test

import (
	"bytes"
	"maps"
	"slices"
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/protocols/direct"
	"github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/ns2"
)

// The expected values under ns-2's quirks were measured on real ns-2.35.

func meanDelay(events replaytest.Events) (milliseconds float64) {
	sentAt := map[int64]trace.Time{}
	for _, e := range events {
		if e.Layer == trace.Agent && e.Kind == trace.Send {
			sentAt[e.Packet.UID] = e.Time
		}
	}
	delivered := events.Delivered().Where(func(e *trace.Event) bool { return e.Packet.Class == trace.Data })
	for _, e := range delivered {
		milliseconds += 1000 * (e.Time - sentAt[e.Packet.UID]).Seconds() / float64(len(delivered))
	}
	return milliseconds
}

func quirksOf(events replaytest.Events) map[string]int {
	counts := map[string]int{}
	for _, e := range events {
		if e.Kind == trace.Quirked {
			counts[e.Quirk.Name] = e.Quirk.Count
		}
	}
	return counts
}

func oneHop(seconds float64) *replaytest.Network {
	return replaytest.New(seconds, replaytest.XY{100, 100}, replaytest.XY{200, 100})
}

// overloaded offers a RED queue half as much again as the link carries.
func overloaded(seconds float64, settings ...string) *replaytest.Network {
	return oneHop(seconds).Flow(0, 1, 1, 0.004, 0).Set("queue.type=red").Set(settings...)
}

func resetAtStart(n *replaytest.Network) *replaytest.Network {
	n.Changes = []trace.NodeChange{{TimedChange: trace.TimedChange{What: trace.Reset}}}
	return n
}

func withFTP(n *replaytest.Network, to trace.NodeID, variant trace.TCPVariant) *replaytest.Network {
	own, port := trace.DefaultTCP().As(variant), int32(len(n.Flows))
	n.Flows = append(n.Flows, trace.Flow{Source: trace.Endpoint{Port: port}, Destination: trace.Endpoint{Node: to, Port: port},
		Kind: trace.FTP, PacketType: "tcp", PacketSize: 1000, SegmentSize: 1000, TCP: &own, Steps: []trace.Step{{At: trace.Second}}})
	return n
}

// withPings has node 0 ping another at 1 s and 2 s.
func withPings(n *replaytest.Network, to trace.NodeID) *replaytest.Network {
	asker, peer := trace.Endpoint{Port: 9}, trace.Endpoint{Node: to, Port: 9}
	n.Flows = append(n.Flows,
		trace.Flow{Source: asker, Destination: peer, Kind: trace.Recorded, PacketType: trace.PingType,
			Packets: []trace.RecordedPacket{{At: trace.Second, Size: 64}, {At: 2 * trace.Second, Size: 64, Seq: 1}}},
		trace.Flow{Source: peer, Destination: asker, Kind: trace.Echo, PacketType: trace.PingType, PacketSize: 64, Steps: []trace.Step{{}}})
	return n
}

func TestREDOnAWirelessNode(t *testing.T) {
	const weight = "queue.red_weight=0.002"
	inPackets := func(more ...string) *replaytest.Network {
		return overloaded(21, weight, "queue.red_in_bytes=false", "queue.red_scale_by_size=false", "queue.red_min=5", "queue.red_max=15",
			"queue.red_unset_min=5", "queue.red_unset_max=15").Set(more...)
	}
	for name, c := range map[string]struct {
		network *replaytest.Network
		delay   float64
	}{
		"in bytes":    {overloaded(21, weight), 286},
		"in packets":  {inPackets(), 292},
		"not gentle":  {inPackets("queue.red_gentle=false"), 102},
		"not lenient": {inPackets("queue.red_lenient=false"), 192},
		"reset":       {resetAtStart(inPackets()), 140},
	} {
		events := c.network.Run(t, direct.Protocol(), 1)
		replaytest.Near(t, name+": delay", meanDelay(events), c.delay, 0.02*c.delay)
		replaytest.Within(t, name+": delivered", len(events.Delivered()), 3378, 3398)
		replaytest.Equal(t, name+": quirks", len(quirksOf(events)), 0)
	}
}

func TestREDSaysWhereNS2WouldCrash(t *testing.T) {
	broken := replaytest.Chain(4, 2).Flow(0, 1, 1, 0.5, 0).Leave(1, 2).Set("queue.type=red")
	for name, c := range map[string]struct {
		network  *replaytest.Network
		protocol protocols.Protocol
		want     map[string]int
	}{
		"just before 5.06 s": {overloaded(5), direct.Protocol(), nil},
		"just after":         {overloaded(5.12), direct.Protocol(), map[string]int{"red-overflow": 1}},
		"without quirks":     {resetAtStart(overloaded(6, "ns2.quirks=false")), direct.Protocol(), nil},
		"a reset":            {resetAtStart(overloaded(2)), direct.Protocol(), map[string]int{"red-reset": 1}},
		"a broken link":      {broken, aodv.Protocol(), map[string]int{"red-take-back": 1}},
	} {
		if got := quirksOf(c.network.Run(t, c.protocol, 1)); !maps.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestVegasKeepsQueuesShort(t *testing.T) {
	run := func(variant string) replaytest.Events {
		return withFTP(replaytest.Chain(30, 3), 2, trace.Tahoe).Set("tcp.variant="+variant).Run(t, aodv.Protocol(), 1)
	}
	vegas, newReno := run("vegas"), run("newreno")
	replaytest.Near(t, "Vegas's delay", meanDelay(vegas), 41, 2)
	replaytest.Near(t, "NewReno's delay", meanDelay(newReno), 248, 25)
	replaytest.Near(t, "the ratio of their segments", float64(len(vegas.Delivered()))/float64(len(newReno.Delivered())), 1, 0.04)
}

func TestAPingIsAnsweredAtOnce(t *testing.T) {
	arrivals := withPings(oneHop(3), 1).Set("mac.cw_min=1").Run(t, direct.Protocol(), 1).Delivered().Between(2, 3)
	replaytest.Equal(t, "the nodes", replaytest.Column(arrivals, func(e *trace.Event) trace.NodeID { return e.Node }), []trace.NodeID{1, 0})
	replaytest.Near(t, "the ping", arrivals.Times()[0]-2, 1753e-6, 1e-6)
	replaytest.Near(t, "its answer", arrivals.Times()[1]-2, 3770e-6, 1e-6)
}

func reread(t *testing.T, events replaytest.Events) *trace.Scenario {
	t.Helper()
	var text bytes.Buffer
	writer := ns2.NewWriter(&text, ns2.WriterOptions{})
	for i := range events {
		writer.Record(&events[i])
	}
	if err := writer.Flush(); err != nil {
		t.Fatal(err)
	}
	s, _, err := load.Scenario([]string{"-"}, load.Options{Stdin: &text})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestATraceShowsEachFlowsVariantAndItsPings(t *testing.T) {
	n := withFTP(withFTP(withFTP(replaytest.Chain(12, 3), 2, trace.Vegas), 2, trace.Sack), 1, trace.NewReno)
	s := reread(t, withPings(n, 1).Set("queue.length=15").Run(t, aodv.Protocol(), 1))
	if _, given := s.Settings["tcp.syn"]; given || len(s.Flows) != len(n.Flows) || s.Settings["queue.type"].Value == "red" {
		t.Fatalf("got %+v, with %v", s.Flows, s.Settings)
	}
	for _, want := range n.Flows {
		i := slices.IndexFunc(s.Flows, func(f trace.Flow) bool { return f.Source == want.Source && f.Destination == want.Destination })
		got := s.Flows[i]
		if got.Kind != want.Kind || got.PacketSize != want.PacketSize || len(got.Packets) != len(want.Packets) ||
			want.TCP != nil && (got.TCP.Variant != want.TCP.Variant || got.TCP.SackBlocks != want.TCP.SackBlocks) {
			t.Errorf("got %+v with %+v, want %+v with %+v", got, got.TCP, want, want.TCP)
		}
	}
}

func TestATraceShowsRED(t *testing.T) {
	twoSizes := overloaded(10, "queue.length=30", "queue.red_weight=0.002").Flow(0, 1, 5, 0.002, 0)
	twoSizes.Flows[1].PacketSize, twoSizes.Flows[1].Rate = 40, 8*40/0.002
	for name, n := range map[string]*replaytest.Network{
		"a limit in bytes": twoSizes,
		"a limit on the average": overloaded(15, "queue.red_weight=0.003", "queue.red_in_bytes=false", "queue.red_gentle=false",
			"queue.red_unset_min=5", "queue.red_unset_max=15"),
		"random drops": resetAtStart(overloaded(15, "queue.red_weight=0.002", "queue.red_in_bytes=false", "queue.red_min=5")),
	} {
		recorded := n.Run(t, direct.Protocol(), 1)
		again := &replaytest.Network{Scenario: *reread(t, recorded)}
		replaytest.Equal(t, name, again.Settings["queue.type"].Value, "red")
		replaytest.Near(t, name+": the ratio of the delays", meanDelay(again.Run(t, direct.Protocol(), 1))/meanDelay(recorded), 1, 0.1)
	}
}

func TestARouterTakesPacketsBackFromDropTail(t *testing.T) {
	events := oneHop(4).Flow(0, 1, 1, 0.004, 0).Leave(1, 3).Set("queue.type=drop-tail").Run(t, aodv.Protocol(), 1)
	lost := events.Dropped(trace.LinkFailure).Times()
	replaytest.Equal(t, "packets dropped at the break", len(lost), 50)
	replaytest.Equal(t, "the time of the last", lost[len(lost)-1], lost[0])
}
