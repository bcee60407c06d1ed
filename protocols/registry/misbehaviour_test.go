package registry_test

import (
	"bytes"
	"flag"
	"fmt"
	"iter"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/protocols/aomdv"
	"github.com/nsreplay/nsreplay/protocols/dsr"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/replay"
	kit "github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/misbehave"
	"github.com/nsreplay/nsreplay/trace/ns2"
	"github.com/nsreplay/nsreplay/trace/setting"
)

var misbehaviourSeeds = flag.Int64("misbehaviour-seeds", 1, "random scenarios for each kind of misbehaviour and protocol")

// spur is a chain from node 0 to node 4, with node 5 in reach of node 0 alone. It carries 80 packets from the given time.
func spur(start float64, settings ...string) *kit.Network {
	n := kit.Chain(start+24, 5).Add(kit.XY{100, 700}).Flow(0, 4, start, 0.25, 80).Set("mac.data_rate=2Mb")
	return misbehaving(n, settings...)
}

func misbehaving(n *kit.Network, settings ...string) *kit.Network {
	for _, pair := range settings {
		n.Set("misbehave." + pair)
	}
	return n
}

func swallowed(events kit.Events) kit.Events {
	return slices.Concat(events.Dropped(trace.Malicious), events.Dropped(trace.Selfish))
}

// The counts are those of ns-2.35 with each behaviour patched into its AODV.
func TestTheWorkedCasesOfPatchedAODV(t *testing.T) {
	type lines struct{ delivered, swallowed, requests, replies, errors int }
	for _, c := range []struct {
		how           string
		forged        uint32
		onPath, aside lines // with node 2, and with node 5
	}{
		{"kind=drop share=0", 0, lines{80, 0, 5, 4, 0}, lines{80, 0, 5, 4, 0}},
		{"kind=drop", 0, lines{0, 80, 5, 4, 0}, lines{80, 0, 5, 4, 0}},
		{"kind=black-hole forgery=mild", 4, lines{0, 80, 3, 2, 0}, lines{0, 80, 4, 5, 0}},
		{"kind=black-hole forgery=mild-errors", 4, lines{0, 80, 3, 2, 80}, lines{0, 80, 4, 5, 80}},
		{"kind=black-hole", 102, lines{0, 80, 3, 2, 0}, lines{0, 80, 4, 5, 0}},
		{"kind=black-hole forgery=maximum", 4294967295, lines{0, 80, 3, 2, 0}, lines{0, 80, 4, 5, 0}},
	} {
		for node, want := range map[trace.NodeID]lines{2: c.onPath, 5: c.aside} {
			for seed := range int64(3) {
				what := fmt.Sprintf("%s at node %d with seed %d", c.how, node, seed+1)
				events := spur(1, append(strings.Fields(c.how), fmt.Sprint("nodes=", node))...).Run(t, aodv.Protocol(), seed+1)
				kit.Equal(t, what, lines{
					len(events.Delivered()), len(events.Dropped(trace.Malicious).At(node)),
					len(events.Control(trace.Request)), len(events.Control(trace.Reply)), len(events.Control(trace.RouteError)),
				}, want)
				if c.forged != 0 {
					h := events.Control(trace.Reply).At(node)[0].Route
					kit.Equal(t, what+": the reply", []any{h.Hops, h.Target, h.TargetSeq, h.Lifetime},
						[]any{int32(1), trace.NodeID(4), c.forged, 10 * trace.Second})
				}
			}
		}
	}
}

func TestAForgedReplyIsAnOrdinaryLine(t *testing.T) {
	for forgery, want := range map[string]string{"plus-100": "[0x4 1 [4 102] 10.000000] (REPLY)", "maximum": "[0x4 1 [4 -1] 10.000000] (REPLY)"} {
		var text bytes.Buffer
		writer := ns2.NewWriter(&text, ns2.WriterOptions{})
		for _, e := range spur(1, "kind=black-hole", "nodes=5", "forgery="+forgery).Run(t, aodv.Protocol(), 1).At(5) {
			writer.Record(&e)
		}
		if err := writer.Flush(); err != nil || !strings.Contains(text.String(), want) {
			t.Errorf("%s: %v, and no line has %s", forgery, err, want)
		}
	}
}

// Patched ns-2 delivers 151 of 156 packets here: the second flow's request gives the forger a real route.
func TestAMildForgerRelaysOnceItHasARealRoute(t *testing.T) {
	for forgery, want := range map[string]int{"mild": 151, "plus-100": 0} {
		network := spur(1, "kind=black-hole", "nodes=2", "forgery="+forgery).Flow(4, 0, 2, 0.25, 76)
		kit.Equal(t, forgery, len(network.Run(t, aodv.Protocol(), 1).Delivered()), want)
	}
}

func TestTheForgedNumberGrowsWithEachAnswer(t *testing.T) {
	events := spur(1, "kind=black-hole", "nodes=5").Flow(0, 3, 2, 1, 1).Flow(0, 5, 3, 1, 1).Run(t, aodv.Protocol(), 1)
	numbers := kit.Column(events.Control(trace.Reply).At(5), func(e *trace.Event) uint32 { return e.Route.TargetSeq })
	kit.Equal(t, "two forged replies, and an honest one", numbers, []uint32{102, 202, 204})
}

// stamped is a user's variant whose every message must have its field, and whose rules would stop a black hole at node 5.
var stamped = variant.Spec{Name: "stamped", Configure: func(*variant.Settings) func(protocols.Node) variant.Hooks {
	return func(node protocols.Node) variant.Hooks {
		return variant.Hooks{
			Extend: func(p *protocols.Packet, _ variant.Cause) variant.Decision {
				p.Header.Extension = "stamp"
				return variant.Decision{Refuse: node.Address() == 5}
			},
			Admit: func(p *protocols.Packet) bool { return p.Header.Extension.(string) == "stamp" && node.Address() != 5 },
		}
	}
}}

// forgers runs a test under each protocol that has black holes, and each AODV that it can build on.
func forgers(t *testing.T, test func(t *testing.T, protocol protocols.Protocol, profile string)) {
	all := []protocols.Protocol{aodv.Variant(stamped), aomdv.Variant(stamped)}
	for _, protocol := range registry.All() {
		if forges(protocol) {
			all = append(all, protocol)
		}
	}
	for _, protocol := range all {
		t.Run(protocol.Name, func(t *testing.T) { test(t, protocol, "aodv.profile=ns2") })
		if protocol.PacketType == "AODV" {
			t.Run(protocol.Name+"/glomosim", func(t *testing.T) { test(t, protocol, "aodv.profile=glomosim") })
		}
	}
}

func forges(protocol protocols.Protocol) bool {
	return slices.Contains([]string{"AODV", "AOMDV", "DSR"}, protocol.PacketType)
}

func TestABlackHoleOffThePathTakesTheFlow(t *testing.T) {
	forgers(t, func(t *testing.T, protocol protocols.Protocol, profile string) {
		honest := spur(1, "kind=black-hole", "count=0").Set(profile).Run(t, protocol, 1)
		kit.Within(t, "delivered with no black hole", len(honest.Delivered()), 78, 80)

		for _, forgery := range []string{"plus-100", "maximum", "mild"} {
			events := spur(1, "kind=black-hole", "nodes=5", "forgery="+forgery).Set(profile).Run(t, protocol, 1)
			kit.Equal(t, forgery+": delivered", len(events.Delivered()), 0)
			kit.Equal(t, forgery+": swallowed", len(events.Dropped(trace.Malicious).At(5)), 80)
			kit.Equal(t, forgery+": requests that it passes on", len(events.Control(trace.Request).At(5)), 0)
		}
	})
}

// The black hole is three hops from the source, and the destination is two.
func TestAFresherRouteBeatsAShorterOneButInDSR(t *testing.T) {
	forgers(t, func(t *testing.T, protocol protocols.Protocol, profile string) {
		if profile == "aodv.profile=glomosim" { // its rings end before they reach the black hole
			profile += " aodv.ttl_start=7"
		}
		network := misbehaving(kit.Chain(8, 6).Flow(2, 0, 1, 0.25, 20), "kind=black-hole", "nodes=5")
		delivered := len(network.Set(strings.Fields(profile)...).Run(t, protocol, 1).Delivered())
		if protocol.Name == "dsr" {
			kit.Equal(t, "delivered", delivered, 20)
		} else {
			kit.Within(t, "delivered", delivered, 0, 1)
		}
	})
}

// Both honest replies reach the source before that of the black hole, which is five hops away.
func TestAForgedReplyDisplacesEveryHonestPath(t *testing.T) {
	for _, name := range []string{"aomdv", "pl-aomdv-split"} {
		protocol, err := registry.Find(name)
		if err != nil {
			t.Fatal(err)
		}
		network := kit.Diamond(8).Flow(0, 3, 0.5, 0.25, 20)
		for hop := range 5 {
			network.Add(kit.XY{100, 745 + 245*float64(hop)})
		}
		honest := network.Set("aomdv.split=true", "aomdv.link_feedback=true").Run(t, protocol, 1)
		kit.Equal(t, name+": honest paths", honest.Routed().At(0).NextHops(), []trace.NodeID{1, 2})
		events := misbehaving(network, "kind=black-hole", "nodes=8").Run(t, protocol, 1)
		kit.Equal(t, name+": paths after the forged reply", events.Routed().At(0).Between(1, 8).NextHops(), []trace.NodeID{4})
	}
}

// flooding is a user's protocol: it broadcasts each data packet once, and sends a request that names no target.
type flooding struct {
	node protocols.Node
	seen map[int64]bool
}

var flood = protocols.Protocol{Name: "flood", PacketType: "FLOOD", Configure: func(*setting.Reader) protocols.Factory {
	return func(node protocols.Node) protocols.Router { return &flooding{node, map[int64]bool{}} }
}}

func (f *flooding) Originate(p *protocols.Packet) {
	f.Receive(p)
	f.node.After(100*trace.Millisecond, func() {
		f.Receive(&protocols.Packet{Class: trace.Control, UID: f.node.NewUID(), Size: 20, Source: f.node.Address(),
			Destination: protocols.Broadcast, Header: protocols.Header{Message: trace.Request}})
	})
}

func (f *flooding) Receive(p *protocols.Packet) {
	if !f.seen[p.UID] {
		f.seen[p.UID] = true
		f.node.Send(*p, protocols.Broadcast, f.node.Uniform(0, 5*trace.Millisecond))
	}
}

func (f *flooding) LinkFailed(*protocols.Packet) {}

func (f *flooding) Held() iter.Seq[*protocols.Packet] { return slices.Values([]*protocols.Packet{}) }

// settled is when DSDV has its routes.
const settled = 70

func TestDroppersAndSelfishNodesUnderEveryProtocol(t *testing.T) {
	for _, protocol := range append(registry.All(), flood) {
		t.Run(protocol.Name, func(t *testing.T) {
			events := spur(settled, "kind=drop", "nodes=2").Run(t, protocol, 1)
			kit.Equal(t, "delivered past a dropper", len(events.Delivered()), 0)
			kit.Within(t, "swallowed", len(events.Dropped(trace.Malicious).At(2)), 75, 80)

			events = spur(settled, "kind=selfish", "nodes=2").Run(t, protocol, 1)
			kit.Equal(t, "delivered past a selfish node", len(events.Delivered()), 0)
			kit.Equal(t, "its requests", len(events.Control(trace.Request).At(2)), 0)
			if forges(protocol) {
				kit.Equal(t, "swallowed, with no route through it", len(swallowed(events)), 0)
			} else {
				kit.Within(t, "swallowed", len(events.Dropped(trace.Selfish).At(2)), 75, 80)
			}
		})
	}
}

func TestASelfishNodeZeroPassesOnNoRequest(t *testing.T) {
	for _, protocol := range []protocols.Protocol{dsr.Protocol(), flood} { // their requests have a Target of 0
		network := kit.New(5, kit.XY{300, 500}, kit.XY{100, 500}, kit.XY{500, 500}).Flow(1, 2, 1, 0.25, 4)
		events := misbehaving(network, "kind=selfish", "nodes=0").Run(t, protocol, 1)
		kit.Equal(t, protocol.Name, events.Control(trace.Request).Nodes(), []trace.NodeID{1})
	}
}

func TestASelfishNodeAnswersForNoOtherFromItsOwnRoutes(t *testing.T) {
	for _, protocol := range []protocols.Protocol{aodv.Protocol(), aomdv.Protocol(), dsr.Protocol()} {
		network := kit.Diamond(10).Flow(1, 3, 1, 0.25, 0).Flow(0, 3, 3, 0.25, 20)
		events := misbehaving(network, "kind=selfish", "nodes=1").Run(t, protocol, 1)
		kit.Equal(t, protocol.Name+": its replies", len(events.Control(trace.Reply).At(1)), 0)
		if protocol.Name != "dsr" { // which overhears the route
			kit.Equal(t, protocol.Name+": delivered round it", len(events.Delivered().From(0)), 20)
		}
	}
}

func TestMisbehavingNodesStillSendAndReceive(t *testing.T) {
	for _, protocol := range registry.All() {
		for _, kind := range kindsOf(protocol) {
			network := kit.Chain(settled+6, 3).Flow(0, 2, settled, 0.25, 20)
			events := misbehaving(network, "kind="+string(kind), "nodes=0,2").Run(t, protocol, 2)
			kit.Within(t, fmt.Sprint(protocol.Name, " ", kind), len(events.Delivered()), 19, 20)
		}
	}
}

func kindsOf(protocol protocols.Protocol) []misbehave.Kind {
	if forges(protocol) {
		return []misbehave.Kind{misbehave.Drop, misbehave.Selfish, misbehave.BlackHole}
	}
	return []misbehave.Kind{misbehave.Drop, misbehave.Selfish}
}

func TestShareAndTimes(t *testing.T) {
	long := misbehaving(kit.Chain(102, 3).Flow(0, 2, 1, 0.1, 1000), "kind=drop", "nodes=1", "share=0.3").Run(t, aodv.Protocol(), 1)
	kit.Within(t, "swallowed of 1000", len(swallowed(long)), 255, 345) // three deviations
	kit.Equal(t, "swallowed or delivered", len(swallowed(long))+len(long.Delivered()), 1000)

	late := spur(1, "kind=black-hole", "nodes=2", "from=11").Run(t, aodv.Protocol(), 1)
	kit.Equal(t, "before and after", []int{len(late.Delivered()), len(swallowed(late).Between(11, 99))}, []int{40, 40})

	twice := spur(1, "nodes=2:drop@3..5,2:selfish@10..11").Run(t, aodv.Protocol(), 1)
	kit.Equal(t, "dropped, selfishly dropped, delivered",
		[]int{len(twice.Dropped(trace.Malicious)), len(twice.Dropped(trace.Selfish)), len(twice.Delivered())}, []int{8, 4, 68})
}

// Node 1 gets the packet before it begins to misbehave, and would send it on afterwards.
func TestADropperDiscardsWhatItHadKept(t *testing.T) {
	keeper := flood
	keeper.Configure = func(*setting.Reader) protocols.Factory {
		return func(node protocols.Node) protocols.Router { return keeping{&flooding{node, map[int64]bool{}}} }
	}
	events := misbehaving(kit.Chain(5, 3).Flow(0, 2, 1, 1, 1), "kind=drop", "nodes=1", "from=1.5").Run(t, keeper, 1)
	kit.Equal(t, "delivered and swallowed", []int{len(events.Delivered()), len(swallowed(events).At(1))}, []int{0, 1})
}

// keeping holds each packet of others for a second.
type keeping struct{ *flooding }

func (k keeping) Receive(p *protocols.Packet) {
	kept := *p
	k.node.After(trace.Second, func() { k.flooding.Receive(&kept) })
}

func TestBlackHolesAreRefusedWhereRoutersCannotForge(t *testing.T) {
	wrapped := aodv.Protocol()
	wrapped.Name, wrapped.Configure = "wrapped", func(r *setting.Reader) protocols.Factory {
		newRouter := aodv.Protocol().Configure(r)
		return func(node protocols.Node) protocols.Router { return struct{ protocols.Router }{newRouter(node)} }
	}
	for _, protocol := range append(slices.DeleteFunc(registry.Set().All(), forges), flood, wrapped) {
		for settings, key := range map[string]string{"kind=black-hole count=1": "kind", "nodes=2:black-hole": "nodes"} {
			_, err := replay.Prepare(&spur(1, strings.Fields(settings)...).Scenario, protocol)
			if want := "misbehave." + key + ": " + protocol.Name + " has no black-hole"; err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %s", err, want)
			}
		}
	}
}

func TestTheDrawnNodesAreTheSameUnderEveryProtocolAndNetworkSeed(t *testing.T) {
	for seed := range int64(4) {
		network := kit.Chain(settled+3, 6).Flow(0, 5, settled, 0.25, 8).Set(fmt.Sprint("seed.network=", 9-seed))
		spans, err := misbehave.Spans(&misbehaving(network, "kind=drop", "count=1").Scenario, seed)
		if err != nil {
			t.Fatal(err)
		}
		for _, protocol := range registry.All() {
			kit.Equal(t, protocol.Name, swallowed(network.Run(t, protocol, seed)).Nodes(), []trace.NodeID{spans[0].Node})
		}
	}
}

func TestACountOfZeroChangesNothing(t *testing.T) {
	for _, protocol := range registry.All() {
		kit.Equal(t, protocol.Name, slices.EqualFunc(spur(1, "kind=black-hole", "count=0").Run(t, protocol, 1), spur(1).Run(t, protocol, 1),
			func(a, b trace.Event) bool { return a.Time == b.Time && a.Node == b.Node && a.Packet == b.Packet }), true)
	}
}

// Every third node misbehaves, endpoints included, each in the way and at the times that the seed picks.
func TestWhatEveryProtocolMustDoAmongMisbehavingNodes(t *testing.T) {
	forgeries := []misbehave.Forgery{misbehave.Plus100, misbehave.Maximum, misbehave.Mild, misbehave.MildErrors}
	for place, protocol := range registry.All() {
		for _, kind := range kindsOf(protocol) {
			for round := range *misbehaviourSeeds {
				seed := 100*round + int64(place)
				t.Run(fmt.Sprint(protocol.Name, "/", kind, "/", seed), func(t *testing.T) {
					t.Parallel()
					network := kit.Harsh(t, seed)
					var nodes []string
					for node := 1; node < len(network.Nodes); node += 3 {
						nodes = append(nodes, fmt.Sprint(node, ":", kind, []string{"", ":0.5", "@5..25"}[(node/3+int(round))%3]))
					}
					misbehaving(network, "nodes="+strings.Join(nodes, ","), "forgery="+string(forgeries[(place+int(round))%4]))
					network.CheckProperties(t, protocol, seed)
				})
			}
		}
	}
}
