package replay

import (
	"bytes"
	"context"
	"encoding/csv"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/ns2"
)

var ns2Runs = flag.String("ns2-runs", "../testdata/ns2-runs", "folder of real ns-2 traces to repeat, with their runs.tsv")

// TestRepeatsNS2LineByLine gives the engine ns-2's own random draws, and expects the trace that
// real ns-2 wrote: every frame, drop, header field and battery reading. All that is left free is
// what floating-point rounding decided there, the ties between a slot's end and a signal.
func TestRepeatsNS2LineByLine(t *testing.T) {
	file, err := os.Open(filepath.Join(*ns2Runs, "runs.tsv"))
	must(t, err)
	reader := csv.NewReader(file)
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	must(t, err)
	must(t, file.Close())
	for _, row := range rows[1:] {
		t.Run(row[0], func(t *testing.T) {
			t.Parallel()
			r := newRepetition(t, row)
			r.settleTies()
			r.compareText()
		})
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type repetition struct {
	t          *testing.T
	plan       *Plan
	seed       int64
	newFormat  bool
	text       []byte
	expected   []expectation
	byNode     map[trace.NodeID][]int
	signalWins map[tie]bool
}

type expectation struct {
	step
	time trace.Time
	left trace.Joules
	line int
}

// step is what two events must share to be the same.
type step struct {
	node   trace.NodeID
	kind   trace.Kind
	layer  trace.Layer
	reason trace.Reason
	size   int32
	uid    int64
}

func stepOf(e *trace.Event) step {
	s := step{node: e.Node, kind: e.Kind, layer: e.Layer, reason: e.Reason}
	if e.Packet.Class != trace.Handshake && e.Packet.Class != trace.ARP { // the new format gives these no size
		s.size, s.uid = e.Packet.Size, e.Packet.UID
	}
	return s
}

// inNS2 reports whether ns-2 has a line for e.
func inNS2(e *trace.Event) bool {
	return e.Layer != 0 && e.Kind != trace.Withhold && e.Reason != trace.RunEnded && e.Reason != trace.TimedOut && e.Reason != trace.NodeDead
}

// newRepetition takes a row of runs.tsv: trace, scenario, protocol, seed, duration, format, settings.
func newRepetition(t *testing.T, row []string) *repetition {
	seed, err := strconv.ParseInt(row[3], 10, 64)
	must(t, err)
	seconds, err := strconv.ParseFloat(row[4], 64)
	must(t, err)
	scenario, _, err := load.Scenario([]string{filepath.Join(*ns2Runs, row[1])},
		load.Options{Duration: trace.Seconds(seconds), Settings: settingsOf(strings.Fields(row[6])...)})
	must(t, err)
	protocol, err := registry.Find(row[2])
	must(t, err)
	r := &repetition{t: t, seed: seed, newFormat: row[5] == "new", byNode: map[trace.NodeID][]int{}, signalWins: map[tie]bool{}}
	r.plan, err = Prepare(scenario, protocol)
	must(t, err)

	compressed, err := os.ReadFile(filepath.Join(*ns2Runs, row[0]))
	must(t, err)
	r.text, err = zstd.DecodeTo(nil, compressed)
	must(t, err)
	reader := ns2.NewReader(bytes.NewReader(r.text), row[0])
	for reader.Scan() {
		if e := reader.Event(); inNS2(e) {
			r.byNode[e.Node] = append(r.byNode[e.Node], len(r.expected))
			r.expected = append(r.expected, expectation{stepOf(e), e.Time, e.Energy.Left, reader.Origin().Line})
		}
	}
	must(t, reader.Err())
	return r
}

func settingsOf(pairs ...string) trace.Settings {
	settings := trace.Settings{}
	for _, pair := range pairs {
		key, value, _ := strings.Cut(pair, "=")
		settings[key] = trace.Setting{Value: value}
	}
	return settings
}

// tie is named by its node and the frames sent before it, since an answer can change which later ties there are.
type tie struct {
	node   trace.NodeID
	frames int
}

// tieStream is one node's stream of ties.
type tieStream struct {
	random.Stream
	signalWins func() bool
}

func (s tieStream) IntN(int) int {
	if s.signalWins() {
		return 1
	}
	return 0
}

// run stops once sink has set *stop, and returns the ties that were met.
func (r *repetition) run(sink trace.Sink, stop *bool) (ties []tie) {
	draws := newNS2Draws(r.seed)
	frames, traffic := 0, draws.trafficStreams(r.plan.scenario.Flows)
	n := r.plan.newNetwork(Options{Detail: Frames}, func(purpose random.Purpose, index int) random.Stream {
		if purpose == random.Traffic {
			return &traffic[index]
		}
		if purpose != random.Ties {
			return draws
		}
		return tieStream{signalWins: func() bool {
			ties = append(ties, tie{trace.NodeID(index), frames})
			return r.signalWins[ties[len(ties)-1]]
		}}
	}, trace.SinkFunc(func(e *trace.Event) {
		if e.Layer == trace.MAC && e.Kind == trace.Send {
			frames++
		}
		sink.Record(e)
	}))
	for !*stop && n.clock.Run(1) {
	}
	if !*stop {
		must(r.t, n.run(context.Background(), nil))
	}
	return ties
}

// attempt is how far one set of answers to the ties got.
type attempt struct {
	matched int // lines of ns-2's trace, from its start
	stray   trace.Event
	ties    []tie
}

// timeTolerance allows for propagation delays being rounded up, hop after hop.
const timeTolerance = 4 * trace.Microsecond

func (r *repetition) try() attempt {
	var a attempt
	var stop bool
	done, next := make([]bool, len(r.expected)+1), map[trace.NodeID]int{}
	a.ties = r.run(trace.SinkFunc(func(e *trace.Event) {
		if stop || !inNS2(e) {
			return
		}
		if stop = next[e.Node] == len(r.byNode[e.Node]); !stop {
			i := r.byNode[e.Node][next[e.Node]]
			want := &r.expected[i]
			stop = want.step != stepOf(e) || max(want.time-e.Time, e.Time-want.time) > timeTolerance ||
				math.Abs(float64(want.left-e.Energy.Left)) > 5e-6 || r.expected[a.matched].time < e.Time-2*timeTolerance
			done[i] = !stop
		}
		if next[e.Node]++; stop {
			a.stray = *e
		}
		for done[a.matched] {
			a.matched++
		}
	}), &stop)
	return a
}

// settleTies starts with every timer winning, and at each divergence looks for a recent tie that explains it.
func (r *repetition) settleTies() {
	const lookBack = 80
	best := r.try()
	improves := func(changed tie) bool {
		r.signalWins[changed] = !r.signalWins[changed]
		a := r.try()
		if a.matched > best.matched || a.matched == best.matched && a.stray.Time > best.stray.Time &&
			best.stray.Time < r.expected[min(a.matched, len(r.expected)-1)].time {
			best = a
			return true
		}
		r.signalWins[changed] = !r.signalWins[changed]
		return false
	}
	for best.stray.Kind != 0 || best.matched < len(r.expected) {
		var likely, others []tie
		for _, t := range slices.Backward(best.ties[max(0, len(best.ties)-lookBack):]) {
			if t.node == best.stray.Node && !r.signalWins[t] {
				likely = append(likely, t)
			} else {
				others = append(others, t)
			}
		}
		if !slices.ContainsFunc(append(likely, others...), improves) {
			r.reportDivergence(best)
		}
	}
	r.t.Logf("%d packet lines repeated, with %d ties", best.matched, len(best.ties))
}

func (r *repetition) reportDivergence(a attempt) {
	const context = 12
	line := r.expected[min(a.matched, len(r.expected)-1)].line
	lines := strings.SplitAfter(string(r.text), "\n")
	var ours bytes.Buffer
	writer := ns2.NewWriter(&ours, ns2.WriterOptions{MAC: true})
	if a.stray.Kind != 0 {
		writer.Record(&a.stray)
	}
	must(r.t, writer.Flush())
	r.t.Fatalf("the runs part at line %d, after %d of %d packet lines. ns-2 has\n%s>>> %sand we have\n%s", line, a.matched, len(r.expected),
		strings.Join(lines[max(0, line-1-context):line-1], ""), strings.Join(lines[line-1:min(len(lines), line+3)], ""), &ours)
}

var (
	// Times and readings were compared as numbers, and may round the other way.
	numbers = regexp.MustCompile(`^. (-t )?[\d.]+|\[energy [^]]*\]|-N[exy] \S+`)
	// Above the MAC, ns-2 prints leftovers of a MAC header on packets that go down or are dropped.
	staleMAC = regexp.MustCompile(`^([sfD] .*(RTR|IFQ) .*?)\[\w+ \w+ \w+ \w+\]|^([sfd] .*-Nl (RTR|IFQ) .*)-Ma .* -Mt \w+`)
	// It also prints an error through a reply's layout, and an AOMDV lifetime to digits that our clock rounds.
	misread  = regexp.MustCompile(`(\[0x8 \d+ \[\d+|-Pt 0x8 -Ph \d+ -Pd \d+) .*|(\d\.\d{3})\d{3}(\] \(REPLY| -Pc REPLY)`)
	ourDrops = regexp.MustCompile(` (END|TOUT|DEAD) `)
)

// compareText checks the writer too: the two traces must hold the same packet lines, byte for byte.
func (r *repetition) compareText() {
	var ours bytes.Buffer
	writer := ns2.NewWriter(&ours, ns2.WriterOptions{MAC: true, NewFormat: r.newFormat})
	r.run(writer, new(bool))
	must(r.t, writer.Flush())

	surplus, readings := map[string]int{}, 0
	for sign, text := range map[int][]byte{-1: r.text, 1: ours.Bytes()} {
		for line := range strings.Lines(string(text)) {
			switch {
			case line[0] == 'N':
				readings += sign
			case strings.ContainsAny(line[:1], "srfDd") && !ourDrops.MatchString(line):
				masked := misread.ReplaceAllString(staleMAC.ReplaceAllString(line, "$1$3"), "$1$3")
				surplus[line[:1]+numbers.ReplaceAllString(masked, "")] += sign
			}
		}
	}
	var differences []string
	for line, count := range surplus {
		if count != 0 {
			differences = append(differences, fmt.Sprintf("%s %+d\n", strings.TrimSpace(line), count))
		}
	}
	if slices.Sort(differences); len(differences) > 0 {
		r.t.Errorf("%d lines differ (+ ours, - ns-2's):\n%s", len(differences), strings.Join(differences[:min(12, len(differences))], ""))
	}
	// We add a reading of each battery at the start, and of each live one at the end.
	if nodes := len(r.plan.scenario.Nodes); r.plan.batteries() > 0 && (readings < nodes || readings > 2*nodes) {
		r.t.Errorf("we wrote %d more N lines than ns-2, for %d nodes", readings, nodes)
	}
}
