package replay

import (
	"math"
	"slices"
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// The cases of one hop, a broadcast, a receiver gone, hidden terminals and oversize packets were measured on real ns-2.35.
// The others follow from the rules in docs/wpan.md, which the repeated runs and the differential test hold against it.

const (
	useWPAN  = "mac.type=802.15.4"
	noQuirks = "ns2.quirks=false"
	hidden   = "radio.sense_threshold=3.652e-10"
)

// newWPANBench scripts the backoffs from 3 s on, when a case begins.
func newWPANBench(backoffs map[int][]int, xs ...float64) *bench {
	b := newBench(4, xs...)
	b.scripted, b.backoffs = 3*trace.Second, backoffs
	return b
}

// sendSized gives a node a packet for another at each time.
func (b *bench) sendSized(from, to trace.NodeID, size int32, times ...float64) {
	port := int32(len(b.Flows))
	flow := trace.Flow{Source: trace.Endpoint{Node: from, Port: port}, Destination: trace.Endpoint{Node: to, Port: port},
		Kind: trace.Recorded, PacketType: "cbr"}
	for _, at := range times {
		flow.Packets = append(flow.Packets, trace.RecordedPacket{At: trace.Seconds(at), Size: size})
	}
	b.Flows = append(b.Flows, flow)
}

// greet lets a node learn another's address, and its route, well before a case begins.
func (b *bench) greet(from, to trace.NodeID) { b.sendSized(from, to, 60, 1+0.1*float64(len(b.Flows))) }

func (b *bench) broadcastSized(node protocols.Address, size int32, at float64) {
	b.orders[node] = func(n protocols.Node) {
		p := protocols.Packet{Class: trace.Control, Size: size, Source: node, Destination: protocols.Broadcast}
		n.Send(p, protocols.Broadcast, trace.Seconds(at))
	}
}

func (b *bench) change(node trace.NodeID, at float64, what string, value float64) {
	b.Changes = append(b.Changes, trace.NodeChange{Node: node, TimedChange: trace.TimedChange{At: trace.Seconds(at), What: what, Value: value}})
}

func (b *bench) quirkCount(name string) int {
	for _, e := range b.events {
		if e.Kind == trace.Quirked && e.Quirk.Name == name {
			return e.Quirk.Count
		}
	}
	return 0
}

func (b *bench) expectQuirk(t *testing.T, name string, want int) {
	t.Helper()
	if got := b.quirkCount(name); got != want {
		t.Errorf("%s acted %d times, want %d", name, got, want)
	}
}

// since counts the events from a time on.
func (b *bench) since(from float64, keep func(*trace.Event) bool) (count int) {
	for _, e := range b.events {
		if e.Time >= trace.Seconds(from) && keep(&e) {
			count++
		}
	}
	return count
}

func delivered(e *trace.Event) bool { return e.Layer == trace.Agent && e.Kind == trace.Receive }

func sendsPacket(node trace.NodeID) func(*trace.Event) bool {
	return func(e *trace.Event) bool {
		return e.Node == node && e.Layer == trace.MAC && e.Kind == trace.Send && e.Packet.Class == trace.Data
	}
}

func (b *bench) expectSpent(t *testing.T, node trace.NodeID, millijoules float64) {
	t.Helper()
	if got := 1000 * float64(b.energyAt(node, 3).Left-b.energyAt(node, 5).Left); math.Abs(got-millijoules) > 0.0006 {
		t.Errorf("node %d spent %.4f mJ, want %.3f", node, got, millijoules)
	}
}

func TestWPANOneHop(t *testing.T) {
	b := newWPANBench(map[int][]int{0: {4}}, 0, 100, 400, 700)
	b.greet(0, 1)
	b.sendSized(0, 1, 60, 3)
	b.run(t, useWPAN, "energy.initial=100")
	b.expect(t, 3, all, line{0, "0 sends cbr 60 0x0"}, line{1625, "0 sends cbr 87 0x0"}, line{4793.333, "1 sends ACK 5 0x0"},
		line{5145.667, "0 gets ACK 5 0x0"}, line{5785.333, "1 gets cbr 80 0x0"}, line{5810.333, "1 gets cbr 80 0x0"})
	for node, millijoules := range []float64{2.229, 1.408, 1.314, 0} {
		b.expectSpent(t, trace.NodeID(node), millijoules)
	}
}

func TestWPANSaturatedLink(t *testing.T) {
	b := newBench(11, 0, 100)
	b.Flows = []trace.Flow{{Destination: trace.Endpoint{Node: 1}, Kind: trace.CBR, PacketType: "cbr", PacketSize: 60, Rate: 2e5,
		Steps: []trace.Step{{At: trace.Second / 2, Action: trace.Start}}}}
	b.Settings = settingsOf(useWPAN)
	plan, err := Prepare(&b.Scenario, aodv.Protocol())
	must(t, err)
	must(t, plan.Run(t.Context(), Options{Seed: 1}, trace.SinkFunc(func(e *trace.Event) { b.events = append(b.events, *e) })))
	if perSecond := float64(b.since(1, delivered)) / 10; math.Abs(perSecond-201) > 2 {
		t.Errorf("%g packets a second, want 201", perSecond)
	}
}

func TestWPANBroadcast(t *testing.T) {
	b := newWPANBench(map[int][]int{0: {7}}, 0, 100, 400)
	b.broadcastSized(0, 60, 3)
	b.run(t, useWPAN)
	b.expect(t, 3, all, line{2585, "0 sends TEST 67 0x0"}, line{5561.333, "1 gets TEST 60 0x0"})
}

func TestWPANReceiverGone(t *testing.T) {
	b := newWPANBench(map[int][]int{0: {6, 7, 0, 4}}, 0, 100)
	b.protocol = aodv.Protocol()
	b.greet(0, 1)
	b.sendSized(0, 1, 60, 3)
	b.Moves = []trace.Move{{At: 2 * trace.Second, Node: 1, Target: trace.Position{X: 5000}, Jump: true}}
	b.run(t, useWPAN)
	b.expect(t, 3, all, line{0, "0 sends cbr 60 0x0"}, line{2265, "0 sends cbr 87 0x0"}, line{8665, "0 sends cbr 87 0x0"},
		line{12825, "0 sends cbr 87 0x0"}, line{18265, "0 sends cbr 87 0x0"}, line{22105, "0 drops CBK cbr 80 0x0"},
		line{22450, "0 sends AODV 39 0x0"})
}

func newHiddenPair(backoffs map[int][]int, xs ...float64) *bench {
	b := newWPANBench(backoffs, xs...)
	b.protocol = aodv.Protocol()
	b.greet(0, 1)
	b.greet(2, 1)
	b.sendSized(0, 1, 60, 3)
	b.sendSized(2, 1, 60, 3)
	return b
}

func TestWPANHiddenTerminals(t *testing.T) {
	b := newHiddenPair(map[int][]int{0: {3, 2, 1, 1}, 2: {1, 0, 6, 6}}, 0, 200, 400)
	b.run(t, useWPAN, hidden)
	const sends, lost = " sends cbr 87 0x0", "1 drops LQI cbr 87 0x0"
	isData := func(e *trace.Event) bool { return e.Packet.Class == trace.Data && e.Layer != trace.Agent }
	b.expect(t, 3, isData, line{665, "2" + sends}, line{1305, "0" + sends}, line{3641.667, lost},
		line{4825, "2" + sends}, line{6105, "0" + sends}, line{7801.667, lost},
		line{10585, "0" + sends}, line{10905, "2" + sends}, line{13561.667, lost},
		line{15065, "0" + sends}, line{16985, "2" + sends}, line{18041.667, lost},
		line{18905, "0 drops CBK cbr 80 0x0"}, line{20825, "2 drops CBK cbr 80 0x0"})
}

func TestWPANStrongFrameSurvives(t *testing.T) {
	b := newHiddenPair(map[int][]int{0: {3, 0}, 2: {1}}, 0, 240, 300)
	b.run(t, useWPAN, hidden)
	b.expect(t, 3, func(e *trace.Event) bool { return e.Node == 1 && e.Layer == trace.MAC },
		line{3833.2, "1 sends ACK 5 0x0"}, line{4825.2, "1 gets cbr 80 0x0"},
		line{8633.8, "1 sends ACK 5 0x0"}, line{9625.8, "1 gets cbr 80 0x0"})
}

// Each of the two other frames is 16 times weaker at node 1, which a frame survives, but their sum is too much.
func TestWPANInterferenceAddsUp(t *testing.T) {
	for others, want := range map[int]int{1: 0, 2: 1} {
		b := newWPANBench(nil, 300, 200, 0, 400)
		b.broadcastSized(0, 60, 3)
		for i := range others {
			b.broadcastSized(protocols.Address(2+i), 20, 3.0001)
		}
		b.run(t, useWPAN, hidden)
		if got := b.since(3, func(e *trace.Event) bool { return e.Node == 1 && e.Reason == trace.Interference }); got != want {
			t.Errorf("with %d others, %d frames are lost, want %d", others, got, want)
		}
	}
}

func runOversize(t *testing.T, size int32, backoff int, settings ...string) *bench {
	b := newWPANBench(map[int][]int{0: {backoff}}, 0, 100)
	b.greet(0, 1)
	b.sendSized(0, 1, size, 3)
	b.sendSized(1, 0, 60, 3.5)
	b.run(t, append(settings, useWPAN)...)
	return b
}

func firstCase(e *trace.Event) bool { return e.Layer == trace.MAC && e.Time < 3500*trace.Millisecond }

func TestWPANOversizePackets(t *testing.T) {
	b := runOversize(t, 512, 7)
	b.expect(t, 3, firstCase, line{2585, "0 sends cbr 27 0x0"}, line{3833.333, "1 sends ACK 5 0x0"},
		line{4185.667, "0 gets ACK 5 0x0"}, line{4825.333, "1 gets cbr 20 0x0"})
	b.expectQuirk(t, "wpan-wrapped-size", 1)

	b = runOversize(t, 1000, 0)
	b.expect(t, 3, firstCase, line{345, "0 sends cbr 259 0x0"}, line{825.333, "1 sends ACK 5 0x0"},
		line{1177.667, "0 gets ACK 5 0x0"}, line{1369.333, "1 gets cbr -4 0x0"})

	b = runOversize(t, 101, 0)
	b.expect(t, 3, func(e *trace.Event) bool { return e.Node == 0 && e.Layer == trace.MAC }, line{345, "0 sends cbr 128 0x0"})
	b.expectQuirk(t, "wpan-jam", 1)

	if b = runOversize(t, 229, 0); b.since(3, sendsPacket(0)) != 4 || b.since(3, delivered) != 1 {
		t.Error("a frame of length 0 should be tried four times in vain, and leave its node working")
	}
}

func TestWithoutQuirksWPANSplitsALongPacket(t *testing.T) {
	b := runOversize(t, 230, 0, noQuirks)
	b.expect(t, 3, func(e *trace.Event) bool { return firstCase(e) && e.Packet.Class == trace.Data },
		line{345, "0 sends cbr 127 0x0"}, line{5465.667, "0 sends cbr 127 0x0"}, line{10586.334, "0 sends cbr 17 0x0"},
		line{12058.667, "1 gets cbr 250 0x0"})
	if b.since(0, func(e *trace.Event) bool { return e.Kind == trace.Quirked }) > 0 || b.since(3, delivered) != 2 {
		t.Error("both packets should arrive, with no bug counted")
	}
}

func TestWithoutACKsAPacketNeedsAllItsFragments(t *testing.T) {
	b := newWPANBench(nil, 0, 200, 400)
	b.greet(0, 1)
	b.sendSized(0, 1, 300, 3, 3.5)
	b.broadcastSized(2, 20, 3.006) // during the second fragment of the first packet
	b.run(t, useWPAN, hidden, noQuirks, "mac.acks=false")
	if b.since(3, sendsPacket(0)) != 6 || b.since(3, delivered) != 1 || b.since(3.5, delivered) != 1 {
		t.Errorf("%d frames gave %d packets, want 6 and only the second", b.since(3, sendsPacket(0)), b.since(3, delivered))
	}
}

// newHeldBack lets node 1's broadcast begin 96 µs into node 0's check, as in a stall that ns-2 showed.
func newHeldBack() *bench {
	b := newWPANBench(map[int][]int{0: {1}}, 0, 100, -200)
	b.greet(0, 1)
	b.sendSized(0, 1, 60, 3)
	b.broadcastSized(1, 60, 3.000096)
	return b
}

func TestWPANStallsUntilItSendsAnACK(t *testing.T) {
	b := newHeldBack()
	b.sendSized(1, 0, 60, 3.5)
	b.run(t, useWPAN)
	b.expect(t, 3.5, sendsPacket(0), line{4185.333, "0 sends cbr 87 0x0"})
	if b.expectQuirk(t, "wpan-stall", 1); b.since(3, sendsPacket(0)) != 1 {
		t.Error("the packet left before the ACK")
	}

	b = newHeldBack()
	b.backoffs[0] = []int{1, 9}
	b.run(t, useWPAN, noQuirks)
	b.expect(t, 3, sendsPacket(0), line{3673, "0 sends cbr 87 0x0"})
}

func TestWPANSendsUncheckedAfterALostFrame(t *testing.T) {
	b := newHeldBack()
	b.Nodes[2].Start.X = -160
	b.broadcastSized(2, 100, 3.001)
	b.run(t, useWPAN, hidden)
	b.expect(t, 3, func(e *trace.Event) bool { return sendsPacket(0)(e) && e.Time < 3004*trace.Millisecond }, line{2969.333, "0 sends cbr 87 0x0"})
	b.expectQuirk(t, "wpan-no-check", 1)
}

// newWaitingForACK lets node 0 wait in vain for node 1's ACK, while node 2 slips in a frame of 288 µs.
func newWaitingForACK(shortFrameAt float64) *bench {
	b := newWPANBench(nil, 0, 100, -100)
	b.greet(0, 1)
	b.greet(2, 0)
	b.sendSized(0, 1, 60, 3, 3.5)
	b.sendSized(2, 0, 1000, shortFrameAt)
	b.change(1, 2, trace.NodeDown, 0)
	return b
}

func TestWPANHangsIfItsOwnACKHidesATimeout(t *testing.T) {
	b := newWaitingForACK(3.00330)
	b.run(t, useWPAN)
	if b.expectQuirk(t, "wpan-lost-timeout", 1); b.since(3, sendsPacket(0)) != 1 || b.since(3, delivered) != 1 {
		t.Error("node 0 should still receive, and send nothing after its first attempt")
	}
}

func TestWPANForgetsAnACKAtItsLastTimeout(t *testing.T) {
	const attempt = 0.004160 // with no backoff
	b := newWaitingForACK(3.00345 + 3*attempt)
	b.run(t, useWPAN)
	if b.expectQuirk(t, "wpan-lost-ack", 1); b.since(3, func(e *trace.Event) bool { return e.Reason == trace.Busy }) != 1 {
		t.Error("the repeat should find the first copy still waiting")
	}
}

func TestWPANRetriesAfreshWhenItHearsItsNextHop(t *testing.T) {
	for setting, want := range map[string]int{"ns2.quirks=true": 6, noQuirks: 4} {
		b := newWPANBench(map[int][]int{0: {0, 0, 7}}, 0, 100)
		b.greet(0, 1)
		b.sendSized(0, 1, 60, 3)
		b.change(1, 2, "radio.rx_threshold", 1) // it is deaf, but can send
		b.broadcastSized(1, 12, 3.0084)
		b.run(t, useWPAN, setting)
		if b.expectQuirk(t, "wpan-extra-retries", want-4); b.since(3, sendsPacket(0)) != want {
			t.Errorf("%s: %d attempts, want %d", setting, b.since(3, sendsPacket(0)), want)
		}
	}
}

func TestWPANGivesUpAtTheFifthBusyCheck(t *testing.T) {
	for setting, millijoules := range map[string]float64{"ns2.quirks=true": 1.681 + 5*0.2528, noQuirks: 1.681} {
		b := newWPANBench(nil, 0, 100, 400)
		b.greet(0, 1)
		b.sendSized(0, 1, 60, 3.001)
		b.broadcastSized(2, 120, 3)
		b.run(t, useWPAN, setting, "energy.initial=100")
		b.expect(t, 3.001, func(e *trace.Event) bool { return e.Node == 0 && e.Layer == trace.MAC }, line{665, "0 drops RET cbr 87 0x0"})
		b.expectSpent(t, 0, millijoules+0.0001)
	}
}

func TestWPANFindsTheChannelBusyWhileItIsOff(t *testing.T) {
	b := newWPANBench(nil, 0, 100, 400)
	b.greet(0, 1)
	b.sendSized(0, 1, 60, 3.001)
	b.broadcastSized(2, 120, 3)
	b.change(0, 2, trace.SwitchOff, 0)
	b.run(t, useWPAN)
	b.expect(t, 3.001, func(e *trace.Event) bool { return e.Node == 0 && e.Layer == trace.MAC }, line{665, "0 drops RET cbr 87 0x0"})
}

func TestWPANCommands(t *testing.T) {
	for name, c := range map[string]struct {
		setting, what      string
		node               trace.NodeID
		attempts, arrivals int
		callbacks          int
	}{
		"no ACKs":            {"mac.acks=false", trace.NodeDown, 1, 1, 0, 0},
		"no callback":        {"mac.callback=0", trace.NodeDown, 1, 4, 0, 0},
		"callback on either": {"mac.callback=2", trace.NodeUp, 1, 1, 1, 1},
		"link down":          {"mac.callback=1", trace.LinkDown, 0, 0, 0, 1},
		"link back down":     {"mac.callback=1", trace.LinkDown, 1, 4, 1, 1},
		"sender down":        {"mac.callback=1", trace.NodeDown, 0, 0, 0, 0},
	} {
		b := newWPANBench(nil, 0, 100)
		b.protocol = aodv.Protocol()
		b.greet(0, 1)
		b.sendSized(0, 1, 60, 3)
		b.change(c.node, 2, c.what, float64(1-c.node))
		if c.setting == "mac.callback=2" { // which would break the route at the greeting
			b.change(0, 2, trace.WPANCallback, 2)
			c.setting = "mac.callback=1"
		}
		b.run(t, useWPAN, c.setting)
		got := []int{b.since(3, sendsPacket(0)), b.since(3, delivered), b.since(3, func(e *trace.Event) bool { return e.Reason == trace.LinkFailure })}
		if want := []int{c.attempts, c.arrivals, c.callbacks}; !slices.Equal(got, want) {
			t.Errorf("%s: attempts, arrivals and callbacks are %v, want %v", name, got, want)
		}
	}
}

func TestWPANJoin(t *testing.T) {
	b := newWPANBench(nil, 0, 30)
	b.change(0, 0, trace.StartCoordinator, 3)
	b.change(1, 1, trace.StartDevice, 3)
	b.run(t, useWPAN)
	b.expect(t, 1, func(e *trace.Event) bool { return e.Kind == trace.Send },
		line{320, "1 sends CM7 8 0x0"}, line{1088.1, "0 sends BCN 11 0x0"}, line{262400, "1 sends CM7 8 0x0"}, line{524480, "1 sends CM7 8 0x0"},
		line{786560, "1 sends CM1 17 0x0"}, line{787488.1, "0 sends ACK 5 0x0"},
		line{1279360.2, "1 sends CM4 16 0x0"}, line{1280256.3, "0 sends ACK 5 0x0"},
		line{1280800.3, "0 sends CM2 25 0x0"}, line{1281984.4, "1 sends ACK 5 0x0"})
}

func TestWPANPollsWithAShortAddressOnceItHasJoined(t *testing.T) {
	b := newWPANBench(nil, 0, 30)
	b.change(0, 0, trace.StartCoordinator, 3)
	b.change(1, 1, trace.StartDevice, 3)
	b.change(1, 2.5, trace.StartDevice, 3)
	b.run(t, useWPAN)
	b.expect(t, 2.5, func(e *trace.Event) bool { return e.Node == 1 && e.Packet.Type == "CM4" },
		line{1279360.2, "1 sends CM4 10 0x0"})
}

func TestWPANStallsOnAdmittingADevice(t *testing.T) {
	for setting, stalls := range map[string]int{"ns2.quirks=true": 1, noQuirks: 0} {
		b := newWPANBench(map[int][]int{0: {7}}, 0, 30)
		b.scripted = 2200 * trace.Millisecond
		b.change(0, 0, trace.StartCoordinator, 3)
		b.change(1, 1, trace.StartDevice, 3)
		b.sendSized(0, 1, 60, 0.6, 2.2793) // the second backs off during the poll
		b.run(t, useWPAN, setting)
		if b.expectQuirk(t, "wpan-join-stall", stalls); b.since(2, delivered) != 1-stalls {
			t.Errorf("%s: %d packets arrived", setting, b.since(2, delivered))
		}
	}
}

// Node 0's frame ends at 3.003321 s. A check by node 1 that has begun by then is paid for, though an ACK cuts it short.
func TestWPANPaysForAnAbandonedCheck(t *testing.T) {
	spent := func(packetAt float64) float64 {
		b := newWPANBench(nil, 0, 100)
		b.greet(0, 1)
		b.sendSized(0, 1, 60, 3)
		b.sendSized(1, 0, 60, packetAt)
		b.run(t, useWPAN, "energy.initial=100")
		return float64(100 - b.energyAt(1, 5).Left)
	}
	if extra := spent(3.003266) - spent(3.0034); math.Abs(extra-2*0.395*320e-6) > 1e-9 {
		t.Errorf("the check cost %g J", extra)
	}
}

func TestWPANCarriesOnWhereNS2DiesOfNearness(t *testing.T) {
	for metres, isFatal := range map[float64]bool{0.175: true, 0.18: false} {
		b := newWPANBench(nil, 0, metres)
		b.sendSized(0, 1, 60, 3)
		if b.run(t, useWPAN, noQuirks); b.since(3, delivered) != 1 || b.quirkCount("wpan-too-close") > 0 != isFatal {
			t.Errorf("at %g m: %d packets arrived, and the crash is counted %d times", metres, b.since(3, delivered), b.quirkCount("wpan-too-close"))
		}
	}
}

// Node 1 senses half of node 0's frames. In ns-2 a second draw lets half of the rest keep its channel busy too.
func TestWPANDrawsShadowingTwice(t *testing.T) {
	const trials = 400
	for setting, want := range map[string]float64{"ns2.quirks=true": 0.25, noQuirks: 0.5} {
		b := newBench(trials/50+2, 0, 100, 1, 101)
		b.greet(0, 2)
		b.greet(1, 3)
		var first, second []float64
		for i := range trials {
			first, second = append(first, 2+float64(i)/50), append(second, 2.001+float64(i)/50)
		}
		b.sendSized(0, 2, 100, first...)
		b.sendSized(1, 3, 10, second...)
		b.run(t, useWPAN, setting, "mac.acks=false", "radio.propagation=shadowing", "radio.range=100", "radio.sense_range=100")
		atOnce := b.since(2, func(e *trace.Event) bool {
			return sendsPacket(1)(e) && e.Time%(20*trace.Millisecond) < 1400*trace.Microsecond
		})
		if got := float64(atOnce) / trials; math.Abs(got-want) > 0.07 {
			t.Errorf("%s: %.2f of the first checks found the channel clear, want %.2f", setting, got, want)
		}
	}
}

// listening is a router that counts what it overhears.
type listening struct {
	direct
	overheard *int
}

func (l listening) Overhear(*protocols.Packet, protocols.Address) { *l.overheard++ }

func TestWPANOverhearsWhatItCannotDecode(t *testing.T) {
	for setting, want := range map[string]int{"ns2.quirks=true": 2, noQuirks: 1} {
		b := newWPANBench(nil, 0, 100, 200, 400)
		var overheard int
		b.protocol = protocolOf(func(node protocols.Node) protocols.Router { return listening{direct{node}, &overheard} })
		b.sendSized(0, 1, 60, 3)
		if b.run(t, useWPAN, setting); overheard != want {
			t.Errorf("%s: overheard %d times, want %d", setting, overheard, want)
		}
		b.expectQuirk(t, "wpan-overhearing", want-1)
	}
}

// routeNews is a source route with so many broken links.
type routeNews int

func (n routeNews) Outline() (route, returned []protocols.Address, broken []protocols.BrokenLink) {
	return nil, nil, make([]protocols.BrokenLink, n)
}

func TestWPANOverhearsOnlyBroadcastsThatReportABrokenLink(t *testing.T) {
	for links := range 2 {
		b := newWPANBench(nil, 0, 400)
		var overheard int
		b.protocol = protocolOf(func(node protocols.Node) protocols.Router {
			if node.Address() == 0 {
				p := protocols.Packet{Class: trace.Control, Size: 40, Header: protocols.Header{Extension: routeNews(links)}}
				node.Send(p, protocols.Broadcast, trace.Second)
			}
			return listening{direct{node}, &overheard}
		})
		if b.run(t, useWPAN); overheard != links {
			t.Errorf("with %d broken links, it was overheard %d times", links, overheard)
		}
	}
}

// insisting is a router that sends a packet once more, after a failure.
type insisting struct{ direct }

func (i insisting) Originate(p *protocols.Packet) {
	p.ReportFailure = true
	i.direct.Originate(p)
}

func (i insisting) LinkFailed(p *protocols.Packet) {
	p.ReportFailure = false
	i.node.Send(*p, p.Destination, 0)
}

func TestWPANTakesAPacketSentAgainForARepeat(t *testing.T) {
	for setting, want := range map[string]int{"ns2.quirks=true": 1, noQuirks: 2} {
		b := newWPANBench(nil, 0, 100)
		b.protocol = protocolOf(func(node protocols.Node) protocols.Router { return insisting{direct{node}} })
		b.greet(0, 1)
		b.sendSized(0, 1, 60, 3)
		b.change(1, 2, trace.LinkDown, 0) // so that every ACK is lost
		if b.run(t, useWPAN, setting); b.since(3, delivered) != want {
			t.Errorf("%s: it arrived %d times, want %d", setting, b.since(3, delivered), want)
		}
	}
}

func protocolOf(factory protocols.Factory) protocols.Protocol {
	return protocols.Protocol{Name: "test", PacketType: "TEST", Configure: func(*setting.Reader) protocols.Factory { return factory }}
}
