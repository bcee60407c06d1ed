package replaytest

import (
	"math/rand/v2"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/generate"
)

// Harsh draws a scenario with partitions, overload, deaths, every kind of traffic and odd settings.
func Harsh(t testing.TB, seed int64) *Network {
	t.Helper()
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	nodes := 2 + random.IntN(25)
	s, err := generate.Spec{
		Nodes: nodes, Area: generate.Area{Width: 200 + 1200*random.Float64(), Height: 600}, Duration: 45 * trace.Second,
		Movement: generate.Waypoint{MaxSpeed: 20 * float64(random.IntN(4)), Pause: trace.Time(random.IntN(3)) * trace.Second},
		Traffic: generate.Traffic{
			Flows: 1 + random.IntN(min(nodes, 10)), PacketSize: 1 + random.IntN(1000), PacketRate: 0.2 + 15*random.Float64(),
			Jitter: random.IntN(2) == 0, LastStart: trace.Time(random.IntN(10)) * trace.Second,
		},
	}.Scenario(seed)
	if err != nil {
		t.Fatal(err)
	}
	network := &Network{*s}
	network.Set(
		"energy.initial="+pick("0", "1", "3", "100"), "energy.idle_power="+pick("0", "0.02"),
		"queue.length="+pick("2", "5", "50"), "queue.type="+pick("priority", "drop-tail", "cmu", "classes"),
		"mac.rts_threshold="+pick("0", "3000"), "radio.model="+pick("ns2", "glomosim"),
		"aodv.profile="+pick("ns2", "glomosim"), "aomdv.link_feedback="+pick("on", "off"), "aomdv.split="+pick("on", "off"),
	)
	for i := range network.Flows {
		vary(&network.Flows[i], random)
	}
	return network
}

// vary may give a CBR flow another source, TCP, or its own node for a destination.
func vary(flow *trace.Flow, random *rand.Rand) {
	flow.Bursts = trace.Bursts{On: trace.Second, Off: trace.Second / 2, Shape: 1.5}
	switch random.IntN(6) {
	case 0:
		flow.Kind, flow.PacketType = trace.Exponential, "exp"
	case 1:
		flow.Kind, flow.PacketType = trace.Pareto, "pareto"
	case 2:
		flow.Kind, flow.MaxPackets = trace.FTP, 500*random.IntN(2)
	}
	if flow.Kind == trace.FTP || random.IntN(3) == 0 {
		flow.PacketType, flow.SegmentSize = "tcp", 200+random.IntN(1300)
		flow.TCP = &trace.TCP{Variant: []trace.TCPVariant{trace.Tahoe, trace.Reno, trace.NewReno}[random.IntN(3)],
			Window: 1 + random.IntN(40), InitialWindow: 1 + random.IntN(4), DelayedAck: trace.Time(random.IntN(2)) * 100 * trace.Millisecond}
	}
	if random.IntN(20) == 0 {
		flow.Destination.Node = flow.Source.Node
	}
}
