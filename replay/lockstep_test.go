package replay

import (
	"bytes"
	"cmp"
	"context"
	"encoding/csv"
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/replay/internal/mac/ns2dcf"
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
			if best := r.settleTies(); r.parts(best) {
				t.Fatal(r.describeDivergence(best))
			}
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
	shortened  trace.Time // the frames of this attempt so far, which then cost less energy
	patient    bool       // the search for ties may take detours, which are slow
	text       []byte
	expected   []expectation
	byNode     map[trace.NodeID][]int
	signalWins map[tie]bool
	// Of two frames that end together, rounding decides which is logged as collided at once, and which at its end.
	// So those lines are counted, and not timed.
	collisions map[step]int
}

type expectation struct {
	step
	time      trace.Time
	left      trace.Joules
	line      int
	broadcast bool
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
	return e.Layer != 0 && e.Kind != trace.Withhold &&
		!slices.Contains([]trace.Reason{trace.RunEnded, trace.TimedOut, trace.NodeDead, trace.NodeAbsent, trace.NoAgent}, e.Reason)
}

// newRepetition takes a row of runs.tsv: trace, scenario, protocol, seed, duration, format, settings.
func newRepetition(t *testing.T, row []string) *repetition {
	seed, err := strconv.ParseInt(row[3], 10, 64)
	must(t, err)
	seconds, err := strconv.ParseFloat(row[4], 64)
	must(t, err)
	settings := settingsOf(append(strings.Fields(row[6]), "radio.cutoff="+row[5]+"-trace")...)
	scenario, _, err := load.Scenario([]string{filepath.Join(*ns2Runs, row[1])},
		load.Options{Duration: trace.Seconds(seconds), Settings: settings})
	must(t, err)
	protocol, err := registry.Find(row[2])
	must(t, err)
	plan, err := Prepare(scenario, protocol)
	must(t, err)
	compressed, err := os.ReadFile(filepath.Join(*ns2Runs, row[0]))
	must(t, err)
	text, err := zstd.DecodeTo(nil, compressed)
	must(t, err)
	r := repetitionOf(t, plan, seed, text)
	r.newFormat = row[5] == "new"
	return r
}

// repetitionOf takes the trace that ns-2 wrote for plan, with seed on its default generator.
func repetitionOf(t *testing.T, plan *Plan, seed int64, text []byte) *repetition {
	r := &repetition{t: t, plan: plan, seed: seed, text: text, byNode: map[trace.NodeID][]int{}, signalWins: map[tie]bool{},
		collisions: map[step]int{}}
	reader := ns2.NewReader(bytes.NewReader(text), "ns-2's trace")
	for reader.Scan() {
		if e := reader.Event(); e.Reason == trace.Collision {
			r.collisions[stepOf(e)]++
		} else if inNS2(e) {
			r.byNode[e.Node] = append(r.byNode[e.Node], len(r.expected))
			r.expected = append(r.expected, expectation{stepOf(e), e.Time, e.Energy.Left, reader.Origin().Line, e.Packet.Destination.Node == trace.Broadcast})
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

// routingStream lets the draws that must precede a router's be made.
type routingStream struct {
	random.Stream
	before func()
}

func (s routingStream) Float64() float64 {
	s.before()
	return s.Stream.Float64()
}

// errorSeed is the seed that a script must give the generator of a node's error models.
func errorSeed(node int) int64 { return 1_000_003 * int64(node+1) }

// run stops once sink has set *stop, and returns the ties that were met.
func (r *repetition) run(sink trace.Sink, stop *bool) (ties []tie) {
	draws := newNS2Draws(r.seed)
	var frames int
	var traffic []phased
	// A script makes its agents after its MACs, which may draw too, and before its routers start.
	makeAgents := sync.OnceFunc(func() { traffic = draws.trafficStreams(r.plan.scenario.Flows) })
	n := r.plan.newNetwork(Options{Detail: Frames}, func(purpose random.Purpose, index int) random.Stream {
		if purpose == random.Routing {
			return routingStream{draws, makeAgents}
		}
		if purpose == random.Traffic {
			makeAgents()
			return &traffic[index]
		}
		if purpose == random.Errors {
			return newNS2Draws(errorSeed(index))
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
	var lastStart, late trace.Time
	r.shortened = 0
	lateness := func(node protocols.Address) trace.Time {
		const sameSlot = 4 * trace.Microsecond // such frames must keep their distance, to the nanosecond
		if now := n.clock.Now(); now-lastStart > sameSlot {
			lastStart, late = now, r.lateness(r.plan.scenario.Nodes[node].ID, now)
		}
		r.shortened += max(late, -late)
		return late
	}
	switch channel := n.channel.(type) {
	case *ns2dcf.Channel:
		channel.Lockstep = ns2dcf.Lockstep{TieMargin: 3 * trace.Nanosecond, Lateness: lateness}
	case lockstepChannel:
		channel.SetLateness(lateness)
	}
	for !*stop && n.clock.Run(1) {
	}
	if !*stop {
		must(r.t, n.run(context.Background(), nil))
	}
	return ties
}

// lockstepChannel is a MAC that can make up for rounding, by how late a node's next frame is against ns-2's trace.
type lockstepChannel interface {
	SetLateness(func(protocols.Address) trace.Time)
}

// lateness returns how long before now ns-2 has node send a frame, or 0 if it has none about then.
func (r *repetition) lateness(node trace.NodeID, now trace.Time) trace.Time {
	lines := r.byNode[node]
	first, _ := slices.BinarySearchFunc(lines, now-timeTolerance, func(i int, t trace.Time) int { return cmp.Compare(r.expected[i].time, t) })
	for _, i := range lines[first:] {
		if want := &r.expected[i]; want.time > now+timeTolerance {
			break
		} else if want.layer == trace.MAC && want.kind == trace.Send {
			return now - want.time
		}
	}
	return 0
}

// attempt is how far one set of answers to the ties got.
type attempt struct {
	matched    int // lines of ns-2's trace, from its start
	found      int // in all, with those beyond the first that is missing
	stray      trace.Event
	fatal      string // the quirk at which the replay says that ns-2 would have stopped
	ties       []tie
	collisions map[step]int
}

// timeTolerance allows for propagation delays being rounded up to nanoseconds, and for
// overheard packets, which the engine passes up once they have reached the farthest listener.
const timeTolerance = 2 * trace.Microsecond

func (r *repetition) try() attempt {
	a := attempt{collisions: map[step]int{}}
	var stop bool
	done, next := make([]bool, len(r.expected)+1), map[trace.NodeID]int{}
	a.ties = r.run(trace.SinkFunc(func(e *trace.Event) {
		if e.Kind == trace.Quirked && e.Quirk.Fatal {
			a.fatal = e.Quirk.Name
		}
		// ns-2's DSR logs no data that it loses to a broken link.
		lostByDSR := e.Reason == trace.LinkFailure && e.Packet.Class != trace.Control && r.plan.protocol.Name == "dsr"
		givenUpInSilence := e.Reason == trace.RetryLimit && r.plan.config.mac.Traits().Type == trace.IEEE802154
		if stop || !inNS2(e) || lostByDSR || givenUpInSilence {
			return
		}
		if e.Reason == trace.Collision {
			a.collisions[stepOf(e)]++
			return
		}
		own := r.byNode[e.Node]
		for next[e.Node] < len(own) && done[own[next[e.Node]]] {
			next[e.Node]++
		}
		i := r.find(e, own[next[e.Node]:], done)
		if stop = i < 0 || r.expected[a.matched].time < e.Time-2*timeTolerance; stop {
			a.stray = *e
			return
		}
		done[i] = true
		a.found++
		for done[a.matched] {
			a.matched++
		}
	}), &stop)
	return a
}

// find returns which of a node's next lines e is, or -1. Those within the tolerance may come in any order.
func (r *repetition) find(e *trace.Event, lines []int, done []bool) int {
	for _, i := range lines {
		want := &r.expected[i]
		if want.time-r.expected[lines[0]].time > timeTolerance {
			break
		}
		if !done[i] && want.step == stepOf(e) && max(want.time-e.Time, e.Time-want.time) <= timeTolerance &&
			math.Abs(float64(want.left-e.Energy.Left)) <= 5e-6+2*r.shortened.Seconds() { // at up to 2 W
			return i
		}
	}
	return -1
}

// settleTies starts with every timer winning, and at each divergence looks for a recent tie that explains it.
// It returns the attempt that got furthest.
func (r *repetition) settleTies() attempt {
	best := r.climb(r.try())
	for r.strays(best) && r.patient {
		further, found := r.detour(best)
		if !found {
			break
		}
		best = r.climb(further)
	}
	return best
}

// climb changes ties for as long as that takes the run further.
func (r *repetition) climb(best attempt) attempt {
	improves := func(changed []tie) bool {
		r.flip(changed)
		a := r.try()
		if cmp.Or(cmp.Compare(a.matched, best.matched), cmp.Compare(a.found, best.found), cmp.Compare(r.miss(best), r.miss(a))) > 0 {
			best = a
			return true
		}
		r.flip(changed)
		return false
	}
	for r.strays(best) && slices.ContainsFunc(r.suspects(best), improves) {
	}
	return best
}

// detour gets a stuck search going again. It keeps a change that is no gain by itself, if a climb from there goes further.
func (r *repetition) detour(stuck attempt) (further attempt, found bool) {
	before, tried := maps.Clone(r.signalWins), map[string]bool{}
	for _, changed := range r.suspects(stuck) {
		r.flip(changed)
		a := r.try()
		if outcome := fmt.Sprint(a.matched, a.stray.Node, a.stray.Time, len(a.ties)); !tried[outcome] {
			tried[outcome] = true
			if a = r.climb(a); a.matched > stuck.matched {
				return a, true
			}
		}
		r.signalWins = maps.Clone(before)
	}
	return stuck, false
}

func (r *repetition) flip(ties []tie) {
	for _, t := range ties {
		r.signalWins[t] = !r.signalWins[t]
	}
}

// suspects returns the sets of recent ties that may explain an attempt's stray event, the likeliest first.
func (r *repetition) suspects(a attempt) [][]tie {
	const lookBack, longestRun = 40, 8
	ties := slices.Compact(slices.Clone(a.ties))
	var likely, others, runs [][]tie
	byNode := map[trace.NodeID][]tie{}
	for i, t := range slices.Backward(ties) {
		if isOld := i < len(ties)-lookBack; isOld && len(byNode[t.node]) == longestRun {
			continue
		}
		if t.node == a.stray.Node && !r.signalWins[t] {
			likely = append(likely, []tie{t})
		} else {
			others = append(others, []tie{t})
		}
		if !r.signalWins[t] && len(byNode[t.node]) < longestRun {
			byNode[t.node] = append(byNode[t.node], t)
		}
	}
	// A backoff that runs out with no packet waiting leaves no line, so several of its ties may have to change at once.
	for _, node := range slices.Sorted(maps.Keys(byNode)) {
		own := byNode[node]
		for first := range own {
			for end := first + 2; end <= len(own); end++ {
				runs = append(runs, own[first:end])
			}
		}
	}
	return slices.Concat(likely, others, runs)
}

// miss returns how far in time an attempt's stray event is from the line that was due.
func (r *repetition) miss(a attempt) trace.Time {
	due := r.expected[min(a.matched, len(r.expected)-1)].time
	return max(due-a.stray.Time, a.stray.Time-due)
}

// strays reports whether an attempt left ns-2's trace, or stopped short of its end.
func (r *repetition) strays(a attempt) bool { return a.stray.Kind != 0 || a.matched < len(r.expected) }

// parts reports whether an attempt differs from ns-2's trace at all.
func (r *repetition) parts(a attempt) bool {
	return r.strays(a) || !maps.Equal(a.collisions, r.collisions)
}

func (r *repetition) describeDivergence(a attempt) string {
	if !r.strays(a) {
		return fmt.Sprintf("the runs differ only in the frames logged as collided: ns-2 has %v, and we have %v", r.collisions, a.collisions)
	}
	const context = 12
	line := r.expected[min(a.matched, len(r.expected)-1)].line
	lines := strings.SplitAfter(string(r.text), "\n")
	var ours bytes.Buffer
	writer := ns2.NewWriter(&ours, ns2.WriterOptions{MAC: true})
	if a.stray.Kind != 0 {
		writer.Record(&a.stray)
	}
	must(r.t, writer.Flush())
	return fmt.Sprintf("the runs part at line %d, after %d of %d packet lines. ns-2 has\n%s>>> %sand we have\n%s", line, a.matched, len(r.expected),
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
			case r.plan.protocol.Name == "dsr" && strings.Contains(line, " CBK ") && !strings.Contains(line, " DSR "): // see try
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
