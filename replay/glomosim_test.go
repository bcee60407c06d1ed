package replay_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/generate"
)

// shout is one broadcast: the first request of a node that can reach nobody.
type shout struct {
	x     float64
	micro trace.Time
}

// overhear returns the events at a listener at 0, when each shout comes from its own node.
func overhear(t *testing.T, shouts []shout, settings ...string) (all []trace.Event) {
	t.Helper()
	s := &trace.Scenario{Duration: trace.Seconds(1.05), Nodes: []trace.Node{{}, {ID: 1, Start: trace.Position{Y: 1e5}}},
		Settings: trace.Settings{"radio.model": {Value: "glomosim"}, "aodv.profile": {Value: "glomosim"}}}
	for i := 0; i < len(settings); i += 2 {
		s.Settings[settings[i]] = trace.Setting{Value: settings[i+1]}
	}
	for i, sh := range shouts {
		id := trace.NodeID(2 + i)
		s.Nodes = append(s.Nodes, trace.Node{ID: id, Start: trace.Position{X: sh.x}, Radio: trace.NodeRadio{RxThreshold: 1, SenseThreshold: 1}}) // deaf
		s.Flows = append(s.Flows, trace.Flow{Source: trace.Endpoint{Node: id}, Destination: trace.Endpoint{Node: 1}, Kind: trace.Recorded,
			Packets: []trace.RecordedPacket{{At: trace.Second + sh.micro*trace.Microsecond, Size: 1}}})
	}
	plan, err := replay.Prepare(s, aodv.Protocol())
	if err != nil {
		t.Fatal(err)
	}
	run(t, plan, replay.Options{Detail: replay.Frames}, func(e *trace.Event) { all = append(all, *e) })
	return all
}

// At 15 dBm and beyond 226 m, 10 dB is a factor of 1.78 in distance.
func TestGloMoSimsReceiver(t *testing.T) {
	for what, c := range map[string]struct {
		shouts     []shout
		settings   []string
		heard      []trace.NodeID
		collisions int
	}{
		"alone at the edge":           {[]shout{{376, 0}}, nil, []trace.NodeID{2}, 0},
		"one weak interferer":         {[]shout{{300, 0}, {600, 100}}, nil, []trace.NodeID{2}, 0},
		"two of them add up":          {[]shout{{300, 0}, {600, 100}, {-600, 200}}, nil, nil, 1},
		"but not in pairs":            {[]shout{{300, 0}, {600, 100}, {-600, 200}}, []string{"radio.interference", "pairs"}, []trace.NodeID{2}, 0},
		"one has ended":               {[]shout{{300, 300}, {600, 0}, {-600, 700}}, nil, []trace.NodeID{2}, 0},
		"a stronger frame takes over": {[]shout{{370, 0}, {50, 100}}, nil, []trace.NodeID{3}, 0},
		"equals":                      {[]shout{{300, 0}, {-300, 100}}, nil, nil, 1},
		"never locked on":             {[]shout{{400, 0}, {-300, 100}}, nil, nil, 0},
	} {
		var heard []trace.NodeID
		collisions := 0
		for _, e := range overhear(t, c.shouts, c.settings...) {
			if e.Node == 0 && e.Layer == trace.MAC && e.Kind == trace.Receive {
				heard = append(heard, e.Link.Transmitter)
			} else if e.Node == 0 && e.Reason == trace.Collision {
				collisions++
			}
		}
		if !slices.Equal(heard, c.heard) || collisions != c.collisions {
			t.Errorf("%s: heard %v with %d collisions", what, heard, collisions)
		}
	}
}

func TestGloMoSimsEnergy(t *testing.T) {
	const airtime = 512e-6 // of a request: 192 µs, and 80 bytes at 2 Mb/s
	last := map[trace.NodeID]trace.Energy{}
	for _, e := range overhear(t, []shout{{100, 0}}) {
		if e.Kind == trace.Metered {
			last[e.Node] = e.Energy
		} else if e.Layer == trace.MAC && e.Kind == trace.Send && e.Time != trace.Seconds(1.00005) {
			t.Errorf("a frame that finds the medium idle leaves at %v, and not after one DIFS", e.Time)
		}
	}
	extra := 16 * float64(trace.DBm(15)) * airtime
	for node, want := range map[trace.NodeID][3]float64{0: {0, 0.9 * airtime, 0}, 1: {0, 0, 0}, 2: {0.9*airtime + extra, 0, extra}} {
		e := last[node]
		for i, got := range []trace.Joules{e.Transmit, e.Receive, e.AboveIdle, e.Idle + e.Transmit + e.Receive} {
			if math.Abs(float64(got)-append(want[:], 0.9*1.05+want[2])[i]) > 1e-9 {
				t.Errorf("node %d: %+v, want %v", node, e, want)
			}
		}
	}
	for _, e := range overhear(t, []shout{{100, 0}}, "energy.initial", "0.45") {
		if e.Kind == trace.Metered && e.Energy.Left == 0 {
			if math.Abs(e.Time.Seconds()-0.5) > 1e-5 {
				t.Errorf("an idle node dies at %v", e.Time)
			}
			return
		}
	}
	t.Error("no idle node dies")
}

// BenchmarkRadios runs the largest case of the E2AODV paper on each radio, with the same ranges.
func BenchmarkRadios(b *testing.B) {
	for _, model := range []string{"ns2", "glomosim"} {
		s, err := generate.Spec{Nodes: 100, Area: generate.Area{Width: 1200, Height: 1200}, Duration: 10_000 * trace.Second,
			Movement: generate.Waypoint{MinSpeed: 1, MaxSpeed: 20, Pause: 30 * trace.Second},
			Traffic:  generate.Traffic{Flows: 4, PacketSize: 512, PacketRate: 4, LastStart: 20 * trace.Second}}.Scenario(1)
		if err != nil {
			b.Fatal(err)
		}
		s.Settings = trace.Settings{"radio.model": {Value: model}, "aodv.profile": {Value: "glomosim"}, "mac.data_rate": {Value: "2Mb"},
			"radio.frequency": {Value: "2.4e9"}, "radio.tx_power": {Value: "9.84dBm"}, "radio.rx_threshold": {Value: "-81dBm"}, "radio.sense_threshold": {Value: "-91dBm"}}
		plan, err := replay.Prepare(s, aodv.Protocol())
		if err != nil {
			b.Fatal(err)
		}
		b.Run(model, func(b *testing.B) {
			for b.Loop() {
				run(b, plan, replay.Options{Seed: 1}, func(*trace.Event) {})
			}
		})
	}
}
