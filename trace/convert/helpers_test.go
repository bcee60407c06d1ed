package convert_test

import (
	"cmp"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/convert"
	"github.com/nsreplay/nsreplay/trace/generate"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/setting"
)

const sample = "../../testdata/scenario-v1.toml"

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, paths ...string) *trace.Scenario {
	t.Helper()
	s, _, err := load.Scenario(paths, load.Options{})
	check(t, err)
	return s
}

// parse reads what follows the version in a scenario.toml.
func parse(t *testing.T, text string) *trace.Scenario {
	t.Helper()
	s, _, err := load.Scenario([]string{"-"}, load.Options{Stdin: strings.NewReader("format_version = 1\n" + text)})
	check(t, err)
	return s
}

func resolve(s *trace.Scenario) *setting.Reader {
	r := setting.NewReader(s.Settings)
	replay.ReadSettings(r)
	return r
}

// write returns the path of the main file, and the losses.
func write(t *testing.T, target convert.Target, s *trace.Scenario) (main, losses string) {
	t.Helper()
	output, err := convert.To(target, s, convert.Options{Settings: resolve(s).Entries(), Seed: 1})
	check(t, err)
	folder := t.TempDir()
	for _, file := range output.Files {
		check(t, os.WriteFile(filepath.Join(folder, file.Name), file.Text, 0o600))
	}
	return filepath.Join(folder, output.Files[0].Name), strings.Join(output.Losses, "\n")
}

// send is a data packet that an agent sent. Nodes go by their place among the scenario's.
type send struct {
	from, to int
	size     int32
	at       trace.Time
	kind     string
}

type sends struct {
	nodes []trace.Node
	list  []send
}

func (s *sends) Record(e *trace.Event) {
	place := func(id trace.NodeID) int {
		if s.nodes == nil {
			return int(id)
		}
		return slices.IndexFunc(s.nodes, func(n trace.Node) bool { return n.ID == id })
	}
	if p := e.Packet; e.Kind == trace.Send && e.Layer == trace.Agent && p.Class == trace.Data {
		s.list = append(s.list, send{place(e.Node), place(p.Destination.Node), p.Size, e.Time, p.Type})
	}
}

func replayed(t *testing.T, s *trace.Scenario) []send {
	t.Helper()
	plan, err := replay.Prepare(s, aodv.Protocol())
	check(t, err)
	sink := &sends{nodes: s.Nodes}
	check(t, plan.Run(t.Context(), replay.Options{Seed: 1}, sink))
	return sink.list
}

func wantSameSends(t *testing.T, got, want []send) {
	t.Helper()
	for _, list := range [][]send{got, want} {
		slices.SortFunc(list, func(a, b send) int {
			return cmp.Or(a.from-b.from, a.to-b.to, int(a.size-b.size), cmp.Compare(a.at, b.at))
		})
	}
	for i := range min(len(got), len(want)) {
		g, w := got[i], want[i]
		if (g.at-w.at).Seconds() < 1e-6 && (w.at-g.at).Seconds() < 1e-6 {
			g.at = w.at
		}
		if g != w {
			t.Fatalf("send %d is %+v, want %+v", i, g, w)
		}
	}
	if len(got) != len(want) || len(want) == 0 {
		t.Fatalf("%d packets are sent, want %d", len(got), len(want))
	}
}

// chance adds to a generated scenario what only unusual inputs have.
type chance struct{ *rand.Rand }

const duration = 20 * trace.Second

func (c chance) time() trace.Time { return trace.Time(c.Int64N(int64(duration))) }

func (c chance) times(n int) []trace.Time {
	times := make([]trace.Time, n)
	for i := range times {
		times[i] = c.time()
	}
	slices.Sort(times)
	return times
}

func (c chance) size() int           { return 20 + c.IntN(980) }
func (c chance) rate() trace.BitRate { return trace.BitRate(4000 + 8000*c.Float64()) }

// randomScenario has odd movement, and UDP flows that leave nothing to chance.
func randomScenario(t *testing.T, seed int64) (*trace.Scenario, chance) {
	t.Helper()
	c := chance{rand.New(rand.NewPCG(uint64(seed), 0))}
	s, err := generate.Spec{
		Nodes: 3 + c.IntN(6), Area: generate.Area{Width: 500, Height: 300}, Duration: duration,
		Movement: generate.Waypoint{MinSpeed: 1, MaxSpeed: float64(c.IntN(60)), Pause: c.time() / 10},
		Traffic:  generate.Traffic{Flows: 5, PacketSize: c.size(), PacketRate: 1 + 3*c.Float64(), LastStart: duration / 2},
	}.Scenario(seed)
	check(t, err)
	c.disturbMovement(s)
	for i := range s.Flows[1:] {
		c.disturbFlow(&s.Flows[1+i])
	}
	if c.IntN(2) == 0 {
		spread := func(id *trace.NodeID) { *id = 3 + 70000**id }
		for i := range s.Nodes {
			spread(&s.Nodes[i].ID)
		}
		for i := range s.Moves {
			spread(&s.Moves[i].Node)
		}
		for i := range s.Flows {
			spread(&s.Flows[i].Source.Node)
			spread(&s.Flows[i].Destination.Node)
		}
	}
	if c.IntN(2) == 0 {
		s.Nodes[1].Battery, s.Nodes[2].Radio = 1000, trace.NodeRadio{Power: 0.2, RxThreshold: 2e-10, SenseThreshold: 2e-11}
	}
	return s, c
}

func (c chance) disturbMovement(s *trace.Scenario) {
	lowest := []float64{0, 0, -80.5}[c.IntN(3)]
	s.Nodes[0].Start = trace.Position{X: lowest, Z: float64(c.IntN(2))}
	for range c.IntN(12) {
		move := trace.Move{At: c.time(), Node: trace.NodeID(c.IntN(len(s.Nodes))), Speed: float64(c.IntN(4)) * 13.7,
			Target: trace.Position{X: max(lowest, 600*c.Float64()-200), Y: max(lowest, 400*c.Float64()-200)}}
		if c.IntN(3) == 0 {
			move.At -= move.At % (5 * trace.Second) // at 0, or together with another
		}
		switch c.IntN(4) {
		case 0:
			move.Jump, move.Speed, move.Target.Z = true, 0, float64(c.IntN(2))
		case 1:
			move.Speed = 0.01 // less than one of GloMoSim's steps in all
		}
		s.Moves = append(s.Moves, move)
	}
	sortMoves(s)
}

func sortMoves(s *trace.Scenario) {
	slices.SortStableFunc(s.Moves, func(a, b trace.Move) int { return cmp.Or(cmp.Compare(a.At, b.At), cmp.Compare(a.Node, b.Node)) })
}

func (c chance) disturbFlow(f *trace.Flow) {
	switch c.IntN(5) {
	case 0:
		f.MaxPackets = 1 + c.IntN(30)
		f.Steps = append(f.Steps, trace.Step{At: f.Steps[0].At + c.time(), Action: trace.Stop})
	case 1:
		f.PacketSize, f.SegmentSize = 1100+c.IntN(800), 1000*c.IntN(2)
	case 2:
		size, recorded := int32(c.size()), []trace.RecordedPacket{}
		for i, at := range c.times(1 + c.IntN(12)) {
			recorded = append(recorded, trace.RecordedPacket{At: at, Size: size + int32(1000*c.IntN(2)), Seq: int32(i)})
		}
		*f = trace.Flow{Source: f.Source, Destination: f.Destination, Kind: trace.Recorded, PacketType: "cbr", Packets: recorded}
	default:
		f.MaxPackets, f.Steps = c.IntN(2)*(1+c.IntN(30)), nil
		for i, at := range c.times(2 + c.IntN(6)) {
			step := trace.Step{At: at, Action: trace.Action(min(i, 1) * c.IntN(3))}
			if step.Action == trace.Change {
				step.PacketSize, step.Rate = c.size(), c.rate()
			}
			f.Steps = append(f.Steps, step)
		}
	}
}

// addOtherKinds adds a flow of each kind that draws its times or runs over TCP.
func (c chance) addOtherKinds(s *trace.Scenario) {
	for i, kind := range []trace.FlowKind{trace.CBR, trace.Exponential, trace.Pareto, trace.FTP, trace.FTP} {
		times := c.times(2)
		f := trace.Flow{
			Kind: kind, PacketType: []string{"cbr", "exp", "pareto", "tcp", "tcp"}[i], PacketSize: c.size(), Rate: c.rate(), Jitter: kind == trace.CBR,
			Source: trace.Endpoint{Node: s.Nodes[i%2].ID, Port: int32(20 + i)}, Destination: trace.Endpoint{Node: s.Nodes[2].ID, Port: int32(20 + i)},
			Steps: []trace.Step{{At: times[0]}, {At: times[1], Action: trace.Stop}},
		}
		switch kind {
		case trace.Exponential:
			f.Bursts = trace.Bursts{On: c.time() / 10, Off: c.time() / 10}
		case trace.Pareto:
			f.Bursts = trace.Bursts{On: c.time() / 10, Off: c.time() / 10, Shape: 1.1 + c.Float64()}
		case trace.FTP:
			f.Rate, f.MaxPackets = 0, c.IntN(2)*40
			if i == 4 {
				f.MaxPackets, f.Steps = 0, []trace.Step{{At: times[0], Action: trace.Offer, PacketSize: 3000}, {At: times[1], Action: trace.Offer, PacketSize: 1}}
			}
		}
		if kind == trace.FTP || c.IntN(2) == 0 {
			f.PacketType, f.SegmentSize = "tcp", f.PacketSize
			f.TCP = &trace.TCP{Variant: []trace.TCPVariant{trace.Tahoe, trace.Reno, trace.NewReno}[c.IntN(3)],
				Window: 1 + c.IntN(32), InitialWindow: 1 + c.IntN(2), MaxWindow: c.IntN(9), DelayedAck: trace.Time(c.IntN(3)) * 50 * trace.Millisecond}
		}
		s.Flows = append(s.Flows, f)
	}
}
