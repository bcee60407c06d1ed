package replay

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// The expected values in this file were measured on real ns-2.35.

// bench is a row of nodes whose backoffs are 0 unless a test scripts them.
type bench struct {
	trace.Scenario
	protocol protocols.Protocol
	backoffs map[int][]int // each node's draws from time scripted on
	scripted trace.Time
	orders   map[protocols.Address]func(protocols.Node)
	events   []trace.Event
}

func newBench(seconds float64, xs ...float64) *bench {
	b := &bench{Scenario: trace.Scenario{Duration: trace.Seconds(seconds)}, orders: map[protocols.Address]func(protocols.Node){}}
	for i, x := range xs {
		b.Nodes = append(b.Nodes, trace.Node{ID: trace.NodeID(i), Start: trace.Position{X: x}})
	}
	b.protocol = protocols.Protocol{Name: "direct", PacketType: "TEST", Configure: func(*setting.Reader) protocols.Factory {
		return func(node protocols.Node) protocols.Router {
			if order := b.orders[node.Address()]; order != nil {
				order(node)
			}
			return direct{node}
		}
	}}
	return b
}

// direct is a router that takes every destination for a neighbour.
type direct struct{ node protocols.Node }

func (d direct) Originate(p *protocols.Packet) {
	p.Size += protocols.IPHeaderSize
	d.node.Send(*p, p.Destination, 0)
}
func (direct) Receive(*protocols.Packet)         {}
func (direct) LinkFailed(*protocols.Packet)      {}
func (direct) Held() iter.Seq[*protocols.Packet] { return slices.Values([]*protocols.Packet{}) }

// send gives node 0 a packet for node 1 at each time.
func (b *bench) send(times ...float64) {
	flow := trace.Flow{Destination: trace.Endpoint{Node: 1}, Kind: trace.Recorded, PacketType: "cbr"}
	for _, at := range times {
		flow.Packets = append(flow.Packets, trace.RecordedPacket{At: trace.Seconds(at), Size: 512})
	}
	b.Flows = append(b.Flows, flow)
}

// broadcast makes node send a frame of 570 bytes at each time.
func (b *bench) broadcast(node protocols.Address, times ...float64) {
	b.orders[node] = func(n protocols.Node) {
		for _, at := range times {
			n.Send(protocols.Packet{Class: trace.Control, Size: 512, Source: node, Destination: protocols.Broadcast}, protocols.Broadcast, trace.Seconds(at))
		}
	}
}

type scriptedStream struct {
	random.Stream
	next func() int
}

func (s scriptedStream) IntN(int) int { return s.next() }

func (b *bench) run(t *testing.T, settings ...string) {
	t.Helper()
	b.Settings = settingsOf(settings...)
	plan, err := Prepare(&b.Scenario, b.protocol)
	must(t, err)
	var n *network
	n = plan.newNetwork(Options{Detail: Frames}, func(purpose random.Purpose, node int) random.Stream {
		if purpose != random.Backoff {
			return random.Seeded(1, 1)(purpose, node)
		}
		return scriptedStream{next: func() (slots int) {
			if n != nil && n.clock.Now() >= b.scripted && len(b.backoffs[node]) > 0 {
				slots, b.backoffs[node] = b.backoffs[node][0], b.backoffs[node][1:]
			}
			return slots
		}}
	}, trace.SinkFunc(func(e *trace.Event) { b.events = append(b.events, *e) }))
	must(t, n.run(t.Context(), nil))
}

type line struct {
	micros float64 // after the start of the case
	text   string
}

// expect compares the MAC's and agents' events, and all drops, from start on. Times may be off by our rounding of delays.
func (b *bench) expect(t *testing.T, start float64, keep func(*trace.Event) bool, want ...line) {
	t.Helper()
	var got []line
	for _, e := range b.events {
		if e.Time >= trace.Seconds(start) && (e.Layer == trace.MAC || e.Layer == trace.Agent || e.Kind == trace.Drop) && keep(&e) {
			kind := map[trace.Kind]string{trace.Send: "sends", trace.Receive: "gets", trace.Withhold: "withholds", trace.Drop: "drops " + string(e.Reason)}[e.Kind]
			text := fmt.Sprintf("%d %s %s %d %#x", e.Node, kind, e.Packet.Type, e.Packet.Size, int64(e.Link.Duration/trace.Microsecond))
			got = append(got, line{float64(e.Time-trace.Seconds(start)) / 1e3, text})
		}
	}
	if !slices.EqualFunc(got, want, func(a, b line) bool { return a.text == b.text && math.Abs(a.micros-b.micros) < 0.004 }) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func all(*trace.Event) bool { return true }

func at(node trace.NodeID) func(*trace.Event) bool {
	return func(e *trace.Event) bool { return e.Node == node }
}

// energyAt returns node's last reading before a time.
func (b *bench) energyAt(node trace.NodeID, seconds float64) (energy trace.Energy) {
	for _, e := range b.events {
		if e.Node == node && e.Time < trace.Seconds(seconds) && e.Energy.Level != trace.NoBattery {
			energy = e.Energy
		}
	}
	return energy
}

func (b *bench) count(kind trace.Kind, layer trace.Layer) (count int) {
	for _, e := range b.events {
		if e.Kind == kind && e.Layer == layer {
			count++
		}
	}
	return count
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %v, want %v ± %v", what, got, want, tolerance)
	}
}

func TestOnePacket(t *testing.T) {
	b := newBench(3, 0, 100, 400, 700)
	b.protocol, b.scripted, b.backoffs = aodv.Protocol(), 2*trace.Second, map[int][]int{0: {18}}
	b.send(1, 2)
	b.run(t, "energy.initial=100")
	b.expect(t, 2, all,
		line{0, "0 sends cbr 512 0x0"},
		line{435, "0 sends RTS 44 0x14ee"}, line{787.333, "1 gets RTS 44 0x14ee"},
		line{797.333, "1 sends CTS 38 0x13b4"}, line{1101.667, "0 gets CTS 38 0x13b4"},
		line{1111.667, "0 sends cbr 590 0x13a"}, line{5832, "1 gets cbr 532 0x13a"},
		line{5842, "1 sends ACK 38 0x0"}, line{5857, "1 gets cbr 532 0x13a"}, line{6146.333, "0 gets ACK 38 0x0"})
	for node, millijoules := range []float64{3.588, 2.405, 2.243, 0} {
		id := trace.NodeID(node)
		near(t, fmt.Sprint("mJ lost by node ", node), 1e3*float64(b.energyAt(id, 2).Left-b.energyAt(id, 4).Left), millijoules, 0.001)
	}
}

func TestSaturatedLink(t *testing.T) {
	for threshold, perSecond := range map[string]float64{"0": 165.0, "3000": 185.8} {
		b := newBench(61, 0, 100)
		b.Flows = []trace.Flow{{Destination: trace.Endpoint{Node: 1}, Kind: trace.CBR, PacketType: "cbr", PacketSize: 512, Rate: 1e6,
			Steps: []trace.Step{{At: trace.Second}}}}
		b.Settings = settingsOf("mac.rts_threshold=" + threshold)
		plan, err := Prepare(&b.Scenario, aodv.Protocol())
		must(t, err)
		must(t, plan.Run(t.Context(), Options{Seed: 1}, trace.SinkFunc(func(e *trace.Event) { b.events = append(b.events, *e) })))
		near(t, "packets a second with threshold "+threshold, float64(b.count(trace.Receive, trace.Agent))/60, perSecond, 0.3)
	}
}

func TestOrderDecidesCapture(t *testing.T) {
	const p, q, r = 0, 1, 2
	for first, want := range map[protocols.Address][]line{
		p: {{4635.333, "1 gets TEST 512 0x0"}, {6050.667, "1 sends TEST 570 0x0"}},
		r: {{5635.333, "1 drops COL TEST 570 0x0"}, {6049.333, "1 sends TEST 570 0x0"}},
	} {
		b := newBench(2, 0, 100, 600)
		b.broadcast(first, 1)
		b.broadcast(p+r-first, 1.001)
		b.broadcast(q, 1.0005)
		b.run(t, "energy.initial=100")
		b.expect(t, 1, at(q), want...)
		near(t, "mJ that Q pays for both frames", 1e3*float64(b.energyAt(q, 3).Receive), 2.197, 0.0015)
	}
}

func TestCaptureBlocksCTS(t *testing.T) {
	b := newBench(2, 0, 100, 600)
	b.scripted, b.backoffs = trace.Second, map[int][]int{0: {0, 1, 3, 7, 15, 14, 123}}
	b.send(0.5, 1)
	b.broadcast(2, 1.0001)
	b.run(t)
	var want []line
	for _, sent := range []float64{75, 815, 1595, 2455, 3475, 4475, 7655} {
		want = append(want, line{sent + 352.333, "1 gets RTS 44 0x14ee"})
	}
	b.expect(t, 1, func(e *trace.Event) bool {
		return e.Node == 1 && e.Packet.Class == trace.Handshake && e.Packet.Type != "ACK"
	},
		append(want, line{8017.333, "1 sends CTS 38 0x13b4"})...)
}

func TestReceiverGone(t *testing.T) {
	b := newBench(3.032, 0, 100)
	b.protocol, b.scripted, b.backoffs = aodv.Protocol(), 3*trace.Second, map[int][]int{0: {18, 52, 45, 71, 328, 318, 514}}
	b.Moves = []trace.Move{{At: 2 * trace.Second, Node: 1, Target: trace.Position{X: 5000}, Speed: 5000}}
	b.send(1, 3)
	b.run(t)
	want := []line{{0, "0 sends cbr 512 0x0"}}
	for _, sent := range []float64{435, 2195, 3815, 5955, 13235, 20315, 31315} {
		want = append(want, line{sent, "0 sends RTS 44 0x14ee"})
	}
	b.expect(t, 3, all, append(want,
		line{31985, "0 drops RET RTS 44 0x14ee"}, line{31985, "0 drops CBK cbr 532 0x13a"}, line{31985, "0 drops RET cbr 532 0x13a"})...)
}

func TestUnicastFailsBeyond600Metres(t *testing.T) {
	for distance, delivered := range map[float64]int{590: 1, 610: 0} {
		b := newBench(2, 0, distance)
		b.send(1)
		b.run(t, "radio.propagation=free-space")
		near(t, fmt.Sprint("delivered over ", distance), float64(b.count(trace.Receive, trace.Agent)), float64(delivered), 0)
	}
}

func TestARPHoldsOnePacketAndAsksThreeTimes(t *testing.T) {
	b := newBench(6, 0, 5000)
	b.send(1, 2, 3, 4, 5)
	b.run(t)
	b.expect(t, 0, func(e *trace.Event) bool { return e.Layer != trace.Agent },
		line{1e6 + 55, "0 sends ARP 86 0x0"},
		line{2e6, "0 drops ARP cbr 532 0x0"}, line{2e6 + 55, "0 sends ARP 86 0x0"},
		line{3e6, "0 drops ARP cbr 532 0x0"}, line{3e6 + 55, "0 sends ARP 86 0x0"},
		line{4e6, "0 drops ARP cbr 532 0x0"}, line{4e6, "0 drops ARP cbr 532 0x0"},
		line{5e6 + 55, "0 sends ARP 86 0x0"}, line{6e6, "0 drops END cbr 532 0x0"})
}

func TestQueuesHoldWhatNS2sDo(t *testing.T) {
	for queue, held := range map[string]int{"priority": 49, "drop-tail": 49, "cmu": 50} {
		b := newBench(5, 0, 100)
		b.send(append([]float64{1}, slices.Repeat([]float64{2}, 80)...)...)
		b.run(t, "queue.type="+queue)
		near(t, queue+": delivered of a burst, with one in the MAC", float64(b.count(trace.Receive, trace.Agent)-1), float64(held+1), 0)
	}
}

func TestRoutingPacketsGoFirstAndNewestFirst(t *testing.T) {
	for queue, want := range map[string][]int32{"priority": {590, 160, 159, 590}, "cmu": {590, 159, 160, 590}, "drop-tail": {590, 590, 159, 160}} {
		b := newBench(3, 0, 100)
		b.send(1, 2, 2)
		b.orders[0] = func(n protocols.Node) {
			for _, size := range []int32{101, 102} {
				n.Send(protocols.Packet{Class: trace.Control, Size: size}, protocols.Broadcast, trace.Seconds(2.001))
			}
		}
		b.run(t, "queue.type="+queue)
		var got []int32
		for _, e := range b.events {
			if e.Time > 2*trace.Second && e.Kind == trace.Send && e.Layer == trace.MAC && e.Packet.Class != trace.Handshake {
				got = append(got, e.Packet.Size)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: frames of sizes %v, want %v", queue, got, want)
		}
	}
}

func TestLastFrameGoesOutButIsNotTakenIn(t *testing.T) {
	b := newBench(4, 0, 100, 200)
	b.Nodes[0].Battery, b.Nodes[2].Battery = 0.001, 0.001
	b.broadcast(0, 1, 2)
	b.send(3)
	b.run(t)
	b.expect(t, 1, all, line{75, "0 sends TEST 570 0x0"}, line{4635.333, "1 gets TEST 512 0x0"}, line{2e6, "0 withholds cbr 512 0x0"})
	near(t, "packets withheld", float64(b.count(trace.Withhold, trace.Agent)), 1, 0)
}

func TestIdleTimeIsBilledOnlyWithTheNextFrame(t *testing.T) {
	b := newBench(10, 0, 100)
	b.broadcast(0, 2)
	b.run(t, "energy.initial=100", "energy.idle_power=0.1")
	final := b.energyAt(1, 11)
	near(t, "idle", float64(final.Idle), 0.1*2.000075, 1e-6)
	near(t, "unbilled", float64(final.Unbilled), 0.1*(10-2.004635), 1e-6)
	near(t, "above idle", float64(final.AboveIdle), (0.395-0.1)*0.00456, 1e-9)
}

func TestShadowingDeliversHalfAt726Metres(t *testing.T) {
	for distance, share := range map[float64]float64{726: 0.5, 726 * math.Pow(10, -0.2): 0.841} { // one deviation nearer
		b := newBench(41, 0, distance)
		var times []float64
		for i := range 4000 {
			times = append(times, 1+float64(i)/100)
		}
		b.broadcast(0, times...)
		b.run(t, "radio.propagation=shadowing")
		near(t, fmt.Sprint("share received at ", distance), float64(b.count(trace.Receive, trace.MAC))/4000, share, 0.025)
	}
}

func TestRouterSeesItsNodeAndControlsItsPower(t *testing.T) {
	b := newBench(4, 0, 100, 400)
	b.send(1, 3, 3, 3)
	b.orders[0] = func(n protocols.Node) {
		var busy trace.Time
		n.After(2*trace.Second, func() {
			busy = n.BusyTime()
			radio := n.Radio()
			n.ControlPower(func(cts trace.Watts) protocols.Power {
				return protocols.Power{Radiated: 1.1 * radio.Full.Radiated * radio.Threshold / cts, Drawn: 0.1}
			})
		})
		n.After(trace.Seconds(3.001), func() {
			waiting, limit := n.QueueLength()
			near(t, "waiting", float64(waiting), 2, 0)
			near(t, "limit", float64(limit), 50, 0)
			near(t, "busy µs, from the RTS on, but for the SIFS before DATA", float64(n.BusyTime()-busy)/1e3, 1000-75-10, 0)
			left, initial := n.Battery()
			near(t, "energy used", float64(initial-left), 0.0065, 0.002)
		})
	}
	b.run(t, "energy.initial=100")
	near(t, "delivered", float64(b.count(trace.Receive, trace.Agent)), 4, 0)
	near(t, "sender's cost", float64(b.energyAt(0, 5).Transmit-b.energyAt(0, 2).Transmit), 3*(0.66*352e-6+0.1*4720e-6), 1e-9)
	near(t, "bystander's cost, without DATA", float64(b.energyAt(2, 5).Receive-b.energyAt(2, 2).Receive), 3*0.395*(352+304+304)*1e-6, 1e-9)
}

func TestNodesOnOneSpotCollide(t *testing.T) {
	b := newBench(2, 0, 0, 0)
	b.broadcast(0, 1)
	b.broadcast(1, 1)
	b.run(t)
	var sends, collisions []trace.Time
	for _, e := range b.events {
		if e.Layer == trace.MAC && e.Kind == trace.Send {
			sends = append(sends, e.Time)
		} else if e.Reason == trace.Collision && e.Node == 2 {
			collisions = append(collisions, e.Time)
		}
	}
	if start := trace.Seconds(1.000075); !slices.Equal(sends, []trace.Time{start, start}) || len(collisions) != 2 {
		t.Errorf("frames start at %v, and collide at %v", sends, collisions)
	}
}
