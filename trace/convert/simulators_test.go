package convert_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/convert"
	"github.com/nsreplay/nsreplay/trace/load"
)

func execute(t *testing.T, folder, name string, args ...string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	command := exec.CommandContext(ctx, name, args...)
	command.Dir = folder
	output, err := command.CombinedOutput()
	if err != nil || strings.Contains(string(output), "while executing") {
		t.Fatalf("%s: %v\n%s", name, err, output[max(0, len(output)-2000):])
	}
	return string(output)
}

// runNS2 runs s on real ns-2, from another folder than the script's, and returns the losses.
func runNS2(t *testing.T, s *trace.Scenario, sink trace.Sink) string {
	t.Helper()
	if _, err := exec.LookPath("ns"); err != nil {
		t.Skip("ns-2 is not installed (Debian's package is ns2)")
	}
	main, losses := write(t, convert.NS2, s)
	folder := t.TempDir()
	execute(t, folder, "ns", main)
	left, err := os.ReadDir(folder)
	if err != nil || len(left) != 1 {
		t.Fatalf("ns-2 left %v: %v", left, err)
	}
	_, err = load.Events(filepath.Join(folder, "scenario.tr"), nil, sink)
	check(t, err)
	return losses
}

func TestRealNS2MovesAndSendsAsWeDo(t *testing.T) {
	eachSeed(t, 12, func(t *testing.T, s *trace.Scenario, c chance) {
		s.Protocol = []string{"aodv", "aomdv", "dsr"}[c.IntN(3)]
		got, places := &sends{}, []trace.Event{}
		losses := runNS2(t, s, trace.SinkFunc(func(e *trace.Event) {
			if got.Record(e); e.Kind == trace.Moved && e.Time%(5*trace.Second) != 0 && e.Speed > 0 && e.Speed < 100 { // legs, but not jumps
				places = append(places, *e)
			}
		}))
		wantSameSends(t, got.list, replayed(t, s))
		for _, e := range places {
			want := s.PositionsAt(e.Time)[e.Node]
			wantNear(t, fmt.Sprintf("node %d at %v", e.Node, e.Time), e.Position, want, shift(t, losses))
		}
	})
}

// arrivals counts the data packets that each node receives.
type arrivals map[trace.NodeID]int

func (a arrivals) Record(e *trace.Event) {
	if e.Kind == trace.Receive && e.Layer == trace.Agent && e.Packet.Class == trace.Data {
		a[e.Node]++
	}
}

func TestRealNS2KeepsRanges(t *testing.T) {
	for _, settings := range radios {
		s, got := atTheEdge(t, settings), arrivals{}
		if resolve(s).Value("radio.range").(float64) > 600 { // further, ns-2's replies come too late
			continue
		}
		if runNS2(t, s, got); got[1] != 3 || got[2] != 0 {
			t.Errorf("%q: the near node receives %d packets and the far one %d, want 3 and 0", settings, got[1], got[2])
		}
	}
}

func TestRealNS2ReachesANodeThatJumpedIn(t *testing.T) {
	got := arrivals{}
	runNS2(t, parse(t, `duration = 5
node = [{id = 0, position = [0, 0]}, {id = 1, position = [2000, 0]}, {id = 2, position = [4000, 0], moves = [{at = 1, to = [9, 0], jump = true}]}]
flow = [{from = 0, to = 2, packet_size = 99, interval = 1, start = 1.1}]`), got)
	if got[2] != 4 {
		t.Errorf("%d packets arrive, want 4", got[2])
	}
}

func TestRealNS2SurvivesABreakWithAnyQueue(t *testing.T) {
	for _, protocol := range []string{"aodv", "aomdv", "dsr", "dsdv"} {
		for _, queue := range []string{"priority", "drop-tail", "cmu"} {
			s, got := read(t, sample), arrivals{}
			s.Protocol, s.Settings["queue.type"] = protocol, trace.Setting{Value: queue}
			s.Moves = append(s.Moves, trace.Move{At: 15 * trace.Second, Node: 0, Target: trace.Position{X: 3000}, Jump: true})
			if runNS2(t, s, got); len(got) == 0 {
				t.Errorf("%s with %s delivers nothing", protocol, queue)
			}
		}
	}
}

func TestRealNS2HandsTCPAsMuchAsWeDo(t *testing.T) {
	for _, flow := range []string{
		`kind = "ftp", max_packets = 30, start = 1`,
		`kind = "ftp", max_packets = 30, steps = [{at = 1, action = "start"}, {at = 1.1, action = "stop"}, {at = 3, action = "start"}]`,
		`kind = "ftp", segment_size = 500, steps = [{at = 1, action = "offer", bytes = 1700}, {at = 2, action = "offer", bytes = 1}]`,
		`packet_size = 1500, interval = 0.7, start = 1, tcp = {variant = "reno", delayed_ack = 0.1}`,
	} {
		s := parse(t, "duration = 5\nnode = [{id = 0, position = [1, 1]}, {id = 1, position = [99, 1]}]\nflow = [{from = 0, to = 1, "+flow+"}]")
		got, want := &sends{}, replayed(t, s)
		if runNS2(t, s, got); len(got.list) != len(want) {
			t.Errorf("%s: %d segments, want %d", flow, len(got.list), len(want))
		}
	}
}

// buildNS3 compiles s with the command that its source gives, and returns the folder.
func buildNS3(t *testing.T, s *trace.Scenario) string {
	t.Helper()
	_, missing := exec.LookPath("g++")
	if _, err := os.Stat("/usr/include/ns3/core-module.h"); err != nil || missing != nil || testing.Short() {
		t.Skip("this needs g++ and ns-3 (Debian's package is libns3-dev), and no -short")
	}
	t.Parallel()
	main, _ := write(t, convert.NS3, s)
	text, err := os.ReadFile(main)
	check(t, err)
	_, command, _ := strings.Cut(string(text), "g++")
	command, _, _ = strings.Cut(command, "&&")
	execute(t, filepath.Dir(main), "g++", append(strings.Fields(command), "-Wall", "-Werror")...)
	return filepath.Dir(main)
}

func TestNS3DeliversEveryKindOfFlow(t *testing.T) {
	s, c := randomScenario(t, 3)
	s.Flows, s.Settings = read(t, sample).Flows, trace.Settings{"radio.range": {Value: "500"}, "energy.initial": {Value: "100"}}
	for i := range s.Flows {
		s.Flows[i].Source.Node, s.Flows[i].Destination.Node = s.Nodes[i%2].ID, s.Nodes[2].ID
	}
	folder := buildNS3(t, s)
	output := execute(t, folder, "./scenario")
	lines := strings.Split(output, "\n")
	for i, f := range s.Flows {
		var from, to, received, sent int
		_, err := fmt.Sscanf(lines[i], "flow %d to %d: %d of %d", &from, &to, &received, &sent)
		alone := *s
		alone.Flows = []trace.Flow{f}
		if isFixed := f.TCP == nil && !f.Jitter && f.Kind != trace.Exponential; err != nil || received == 0 || isFixed && sent != len(replayed(t, &alone)) {
			t.Errorf("%s: %v\n%s", f.Kind, err, lines[i])
		}
	}
	if !strings.Contains(output, "\nsent ") || !strings.Contains(output, "\nreceived ") {
		t.Error(output)
	}
	var delay float64
	_, last, _ := strings.Cut(output, "\nmean delay ")
	if _, err := fmt.Sscanf(last, "%g s", &delay); err != nil || delay <= 0 || strings.Contains(output, "warning") {
		t.Error(output)
	}
	for _, at := range c.times(5) {
		lines := strings.Split(execute(t, folder, "./scenario", "--positions", fmt.Sprint("--duration=", at.Seconds())), "\n")[len(s.Flows):]
		for i, want := range s.PositionsAt(at) {
			got := trace.Position{Z: want.Z}
			_, err := fmt.Sscanf(lines[i], "node "+fmt.Sprint(i)+" at %g %g", &got.X, &got.Y)
			check(t, err)
			wantNear(t, fmt.Sprintf("node %d at %v", i, at), got, want, trace.Position{})
		}
	}
}

func TestNS3KeepsGloMoSimsRangeAndEmptiesABattery(t *testing.T) {
	s := atTheEdge(t, `radio.model = "glomosim"`)
	s.Protocol = "dsr"
	s.Nodes[1].Battery = 0.9 * 2 // two seconds of idling, so it misses the third packet
	output := execute(t, buildNS3(t, s), "./scenario")
	if !strings.HasPrefix(output, "flow 0 to 1: 2 of 3 arrived\nflow 0 to 2: 0 of 3 arrived\ndead nodes 1\n") {
		t.Error(output)
	}
}
