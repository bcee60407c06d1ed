package replay_test

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/generate"
)

// crowd has 50 moving nodes to a square kilometre, which send 4 packets a second in each flow.
func crowd(nodes, flows int, seconds trace.Time) generate.Spec {
	side := 1000 * math.Sqrt(float64(nodes)/50)
	return generate.Spec{Nodes: nodes, Area: generate.Area{Width: side, Height: side}, Duration: seconds * trace.Second,
		Movement: generate.Waypoint{MinSpeed: 1, MaxSpeed: 10, Pause: 10 * trace.Second},
		Traffic:  generate.Traffic{Flows: flows, PacketSize: 512, PacketRate: 4, Jitter: true, LastStart: 5 * trace.Second}}
}

func planOf(b *testing.B, spec generate.Spec, protocol, battery string, changes ...func(*trace.Scenario)) *replay.Plan {
	b.Helper()
	s, err := spec.Scenario(1)
	if err != nil {
		b.Fatal(err)
	}
	s.Settings = trace.Settings{"mac.data_rate": {Value: "2Mb"}, "energy.initial": {Value: battery}}
	for _, change := range changes {
		change(s)
	}
	found, err := registry.Find(protocol)
	if err != nil {
		b.Fatal(err)
	}
	plan, err := replay.Prepare(s, found)
	if err != nil {
		b.Fatal(err)
	}
	return plan
}

// measure runs plan with every metric, and reports the time for each frame sent and the memory in use as the run ends.
func measure(b *testing.B, plan *replay.Plan, end trace.Time) {
	b.Helper()
	var frames, control float64
	var memory runtime.MemStats
	for b.Loop() {
		collector := analyze.NewCollector()
		err := plan.Run(b.Context(), replay.Options{Seed: 1, FrameSent: collector.RecordFrameSent, Progress: func(now trace.Time) {
			if now == end {
				runtime.GC()
				runtime.ReadMemStats(&memory)
			}
		}}, collector)
		if err != nil {
			b.Fatal(err)
		}
		metrics := collector.Result().Metrics
		frames, control = frames+metrics[analyze.FramesSent], control+metrics[analyze.ControlPackets]
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/frames, "ns/frame")
	b.ReportMetric(control/frames, "control/frame")
	b.ReportMetric(float64(memory.HeapAlloc)/1e6, "live-MB")
	b.ReportMetric(float64(memory.Sys)/1e6, "process-MB") // the most so far, so it is of one case only if that runs alone
}

// BenchmarkScale shows how cost grows with the nodes, at equal density, and with the simulated time.
func BenchmarkScale(b *testing.B) {
	for _, protocol := range []string{"aodv", "aomdv"} {
		for _, spec := range []generate.Spec{crowd(200, 10, 30), crowd(200, 10, 300), crowd(2000, 10, 30), crowd(10_000, 100, 8)} {
			b.Run(fmt.Sprintf("%s/%d-nodes/%.0f-s", protocol, spec.Nodes, spec.Duration.Seconds()), func(b *testing.B) {
				measure(b, planOf(b, spec, protocol, "0"), spec.Duration)
			})
		}
	}
}

// copies lays a network out several times in a row, out of each other's reach.
func copies(count int, width float64) func(*trace.Scenario) {
	return func(s *trace.Scenario) {
		first := *s
		for i := 1; i < count; i++ {
			ids, metres := trace.NodeID(i*len(first.Nodes)), float64(i)*(width+1000)
			for _, node := range first.Nodes {
				node.ID, node.Start.X = node.ID+ids, node.Start.X+metres
				s.Nodes = append(s.Nodes, node)
			}
			for _, move := range first.Moves {
				move.Node, move.Target.X = move.Node+ids, move.Target.X+metres
				s.Moves = append(s.Moves, move)
			}
			for _, flow := range first.Flows {
				flow.Source.Node, flow.Destination.Node = flow.Source.Node+ids, flow.Destination.Node+ids
				s.Flows = append(s.Flows, flow)
			}
		}
		slices.SortStableFunc(s.Moves, func(a, b trace.Move) int { return cmp.Compare(a.At, b.At) })
	}
}

// BenchmarkCopies grows the network while each node does the same. In BenchmarkScale more nodes also mean that
// more of the frames are floods, which every neighbour must handle.
func BenchmarkCopies(b *testing.B) {
	spec := crowd(200, 10, 30)
	for _, protocol := range []string{"aodv", "aomdv"} {
		for _, count := range []int{1, 10} {
			b.Run(fmt.Sprintf("%s/%d-nodes", protocol, count*spec.Nodes), func(b *testing.B) {
				measure(b, planOf(b, spec, protocol, "0", copies(count, spec.Area.Width)), spec.Duration)
			})
		}
	}
}

// BenchmarkTypical runs networks of the size that papers use.
func BenchmarkTypical(b *testing.B) {
	still := crowd(30, 8, 400)
	still.Movement = nil
	for _, protocol := range []string{"aodv", "aomdv"} {
		for _, c := range []struct {
			name, battery string
			spec          generate.Spec
		}{{"still", "0", still}, {"moving", "0", crowd(50, 10, 400)}, {"overloaded", "1000", crowd(100, 40, 30)}} {
			b.Run(protocol+"/"+c.name, func(b *testing.B) { measure(b, planOf(b, c.spec, protocol, c.battery), c.spec.Duration) })
		}
	}
}
