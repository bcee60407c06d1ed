package replay

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/ns2"
)

// ftp gives node 0 a transfer to a node, from 1 s on.
func (b *bench) ftp(to trace.NodeID) *trace.Flow {
	b.Flows = append(b.Flows, trace.Flow{Destination: trace.Endpoint{Node: to, Port: 1}, Kind: trace.FTP, PacketType: "tcp",
		PacketSize: 1000, SegmentSize: 1000, TCP: trace.DefaultTCP(), Steps: []trace.Step{{At: trace.Second}}})
	return &b.Flows[len(b.Flows)-1]
}

func (b *bench) segments(kind trace.Kind) []trace.Event {
	return slices.DeleteFunc(slices.Clone(b.events), func(e trace.Event) bool {
		return e.Layer != trace.Agent || e.Kind != kind || e.Packet.Class != trace.Data
	})
}

func TestTCPToTheNodeItselfIsHeldToTheDataRate(t *testing.T) {
	b := newBench(3, 0)
	b.ftp(0)
	b.run(t)
	// A segment and its ack are 1080 bytes, at 1 Mb/s for 2 s.
	received := len(b.segments(trace.Receive))
	if received < 230 || received > 235 || b.count(trace.Send, trace.Agent) != b.count(trace.Receive, trace.Agent)+b.count(trace.Drop, trace.Queue) {
		t.Errorf("%d segments are received, of %d segments and acks sent", received, b.count(trace.Send, trace.Agent))
	}
}

func TestCBROverTCPToTheNodeItselfTakesNoTime(t *testing.T) {
	b := newBench(3.5, 0)
	flow := b.ftp(0)
	flow.Kind, flow.Rate = trace.CBR, 8000
	b.run(t)
	var got []float64
	for _, e := range b.segments(trace.Receive) {
		got = append(got, e.Time.Seconds())
	}
	if want := []float64{1, 1, 2, 3}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDeadTCPSenderSendsNothing(t *testing.T) {
	b := newBench(20, 0, 100)
	b.Nodes[0].Battery = 0.5
	b.ftp(1).TCP.Window = 1
	b.run(t)
	sent, withheld := b.segments(trace.Send), b.segments(trace.Withhold)
	if last := sent[len(sent)-1]; last.Energy.Left == 0 || len(withheld) == 0 || withheld[0].Time < last.Time {
		t.Errorf("the last segment is %+v, and %d are withheld", last, len(withheld))
	}
}

// lossyChain is three hops with short queues.
func lossyChain(seconds float64) (*bench, *trace.Flow) {
	b := newBench(seconds, 0, 200, 400, 600)
	b.protocol = aodv.Protocol()
	b.Settings = settingsOf("queue.length=5", "mac.data_rate=2Mb")
	return b, b.ftp(3)
}

func traceOf(t testing.TB, b *bench) []byte {
	plan, err := Prepare(&b.Scenario, b.protocol)
	must(t, err)
	var text bytes.Buffer
	writer := ns2.NewWriter(&text, ns2.WriterOptions{})
	must(t, plan.Run(t.Context(), Options{Seed: 1, Detail: Packets}, writer))
	must(t, writer.Flush())
	return text.Bytes()
}

func TestVariantSettingReplacesTheFlows(t *testing.T) {
	b, flow := lossyChain(10)
	tahoe := traceOf(t, b)
	flow.TCP.Variant = trace.NewReno
	newReno := traceOf(t, b)
	b.Settings["tcp.variant"] = trace.Setting{Value: "Tahoe"}
	if bytes.Equal(tahoe, newReno) || !bytes.Equal(tahoe, traceOf(t, b)) {
		t.Error("the variant makes no difference, or the setting does not replace it")
	}
}

func TestTCPAllocatesNothingPerPacket(t *testing.T) {
	allocations := func(seconds float64) float64 {
		b := newBench(seconds, 0, 100)
		b.ftp(1).TCP.DelayedAck = 100 * trace.Millisecond
		b.Settings = settingsOf("queue.length=5")
		plan, err := Prepare(&b.Scenario, b.protocol)
		must(t, err)
		return testing.AllocsPerRun(1, func() { must(t, plan.Run(t.Context(), Options{}, trace.SinkFunc(func(*trace.Event) {}))) })
	}
	if short, long := allocations(20), allocations(120); long > short+20 {
		t.Errorf("%v allocations in 20 s, and %v in 120 s", short, long)
	}
}

// Real ns-2 sent no route error in such a run, and went on dropping packets.
func TestAODVIgnoresFailuresOfOnOffPackets(t *testing.T) {
	for setting, reacts := range map[string]bool{"false": false, "true": true} {
		b := newBench(10, 0, 100)
		b.protocol = aodv.Protocol()
		b.Moves = []trace.Move{{At: 3 * trace.Second, Node: 1, Target: trace.Position{X: 900}, Speed: 200}}
		flow := b.ftp(1)
		flow.Kind, flow.PacketType, flow.TCP, flow.Rate, flow.Bursts = trace.Exponential, "exp", nil, 64e3, trace.Bursts{On: trace.Second}
		b.run(t, "traffic.on_off_is_data="+setting)
		if got := slices.ContainsFunc(b.events, func(e trace.Event) bool { return e.Route.Message == trace.RouteError }); got != reacts {
			t.Errorf("with the setting %s, a route error is sent: %v", setting, got)
		}
	}
}

func reload(t *testing.T, b *bench) *trace.Scenario {
	t.Helper()
	s, _, err := load.Scenario([]string{"-"}, load.Options{Stdin: bytes.NewReader(traceOf(t, b))})
	must(t, err)
	if len(s.Flows) != 1 || s.Flows[0].TCP == nil {
		t.Fatalf("got the flows %+v", s.Flows)
	}
	return s
}

func TestTraceShowsItsTCP(t *testing.T) {
	for _, c := range []struct {
		queue string
		tcp   trace.TCP
	}{
		{"5", trace.TCP{Variant: trace.Tahoe, Window: 20, InitialWindow: 2}},
		{"5", trace.TCP{Variant: trace.Reno, Window: 20, InitialWindow: 1}},
		{"5", trace.TCP{Variant: trace.NewReno, Window: 20, InitialWindow: 2, DelayedAck: 70 * trace.Millisecond}},
		{"50", trace.TCP{Variant: trace.Tahoe, Window: 4, InitialWindow: 2}},
		{"50", trace.TCP{Variant: trace.Tahoe, Window: 23, InitialWindow: 4}},
	} {
		b, flow := lossyChain(30)
		b.Settings["queue.length"] = trace.Setting{Value: c.queue}
		flow.TCP, flow.SegmentSize = &c.tcp, 512
		flow.Steps = append(flow.Steps, trace.Step{At: 25 * trace.Second, Action: trace.Stop})
		s := reload(t, b)
		got := s.Flows[0]
		if *got.TCP != c.tcp || got.SegmentSize != 512 || len(got.Steps) != 2 || got.Steps[0] != flow.Steps[0] ||
			got.Steps[1].Action != trace.Stop || math.Abs(got.Steps[1].At.Seconds()-25) > 1 || s.Settings["mac.data_rate"].Value != "2e+06" {
			t.Errorf("got %+v and %+v with %v, want %+v", *got.TCP, got, s.Settings, c.tcp)
		}
	}
}

func TestTraceOfCBROverTCPIsNoBulkTransfer(t *testing.T) {
	b, flow := lossyChain(30)
	flow.Kind, flow.Rate = trace.CBR, 32e3
	// Messages pile up while the sink is away.
	b.Moves = []trace.Move{{At: 8 * trace.Second, Node: 3, Target: trace.Position{X: 700}, Speed: 100}, {At: 10 * trace.Second, Node: 3, Target: trace.Position{X: 600}, Speed: 100}}
	s := reload(t, b)
	for i, step := range s.Flows[0].Steps {
		if want := (trace.Step{At: trace.Second + trace.Time(i)*trace.Second/4, Action: trace.Offer, PacketSize: 1000}); step != want {
			t.Fatalf("got %+v, want %+v", step, want)
		}
	}
	if got := len(s.Flows[0].Steps); got != 116 || !strings.Contains(strings.Join(s.Warnings, ""), "limited by the application") {
		t.Errorf("got %d steps, and the warnings %q", got, s.Warnings)
	}
}

func TestTraceOfShortTransfersOffersTheirSizes(t *testing.T) {
	b, flow := lossyChain(30)
	flow.Steps = []trace.Step{{At: trace.Second, Action: trace.Offer, PacketSize: 30000}, {At: 20 * trace.Second, Action: trace.Offer, PacketSize: 4000}}
	b.Settings["tcp.syn"] = trace.Setting{Value: "false"}
	if s := reload(t, b); !slices.Equal(s.Flows[0].Steps, flow.Steps) || s.Settings["tcp.syn"].Value != "false" {
		t.Errorf("got %v with %v", s.Flows[0].Steps, s.Settings)
	}
}

func TestTraceOfBurstsOverTCPOffersEachSegment(t *testing.T) {
	b, flow := lossyChain(30)
	flow.Kind, flow.PacketType, flow.Rate, flow.Bursts = trace.Exponential, "exp", 64e3, trace.Bursts{On: trace.Second, Off: trace.Second}
	offered := 0
	for _, step := range reload(t, b).Flows[0].Steps {
		offered += step.PacketSize / 1000
	}
	if sent := bytes.Count(traceOf(t, b), []byte(" exp 1040 [0 0 0 0] ------- [0:0 3:1 32 0] \n")) / 2; offered != sent || sent < 50 { // at AGT and RTR
		t.Errorf("%d segments are offered for %d sent", offered, sent)
	}
}
