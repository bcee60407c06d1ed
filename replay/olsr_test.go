package replay

import (
	"context"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/protocols/olsr"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/ns2"
)

// These tests give the engine ns-2's own random draws, and expect what ns-2.35 with the UM-OLSR patch gave.
// Stock ns-2 lacks the patch, so the numbers stand here.

func loadOLSR(t *testing.T, script string, settings ...string) *trace.Scenario {
	t.Helper()
	s, _, err := load.Scenario([]string{"../testdata/olsr/" + script}, load.Options{Settings: settingsOf(settings...)})
	must(t, err)
	return s
}

// olsrTrace is the text of a trace in the old format.
type olsrTrace string

func runOLSRWithNS2Draws(t *testing.T, s *trace.Scenario, seed int64) olsrTrace {
	t.Helper()
	plan, err := Prepare(s, olsr.Protocol())
	must(t, err)
	var text strings.Builder
	writer, draws := ns2.NewWriter(&text, ns2.WriterOptions{}), newNS2Draws(seed)
	streams := func(purpose random.Purpose, _ int) random.Stream {
		if purpose == random.Ties {
			return tieStream{signalWins: func() bool { return false }}
		}
		return draws
	}
	must(t, plan.newNetwork(Options{Detail: Packets}, streams, writer).run(context.Background(), nil))
	must(t, writer.Flush())
	return olsrTrace(text.String())
}

func (text olsrTrace) count(pattern string) float64 {
	return float64(len(regexp.MustCompile(pattern).FindAllStringIndex(string(text), -1)))
}

// firstAfter returns the time of the first line after from that has the given start and holds part.
func (text olsrTrace) firstAfter(from float64, start, part string) float64 {
	for line := range strings.Lines(string(text)) {
		if strings.HasPrefix(line, start) && strings.Contains(line, part) {
			if seconds, _ := strconv.ParseFloat(strings.Fields(line)[1], 64); seconds > from {
				return seconds
			}
		}
	}
	return math.NaN()
}

// expectOverSeeds takes the values of seeds 1, 2, ..., and what ns-2 gave: the first, the least and the most.
func expectOverSeeds(t *testing.T, what string, got []float64, first, least, most float64) {
	t.Helper()
	near := func(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance }
	if !near(got[0], first, 0.0005) || !near(slices.Min(got), least, 0.005) || !near(slices.Max(got), most, 0.005) {
		t.Errorf("%s: got %v, want %v first, and %v to %v", what, got, first, least, most)
	}
}

func TestOLSRRepeatsNS2OnAChain(t *testing.T) {
	s, seeds := loadOLSR(t, "chain.tcl"), map[string][]float64{}
	for seed := range int64(20) {
		text := runOLSRWithNS2Draws(t, s, seed+1)
		for what, value := range map[string]float64{
			"first delivery": text.firstAfter(0, "r", " AGT "), "delivered": text.count(`\nr \S+ _4_ AGT`),
			"no route": text.count(` NRTE `), "control packets": text.count(`\ns \S+ \S+ RTR  --- \d+ OLSR`),
			"HELLOs": sentMessages(text, `\[HELLO`), "TCs made": sentMessages(text, `\[TC \d 0`),
			"TCs relayed": sentMessages(text, `\[TC \d [1-9]`),
		} {
			seeds[what] = append(seeds[what], value)
		}
	}
	expectOverSeeds(t, "first delivery", seeds["first delivery"], 10.026, 5.53, 10.53)
	expectOverSeeds(t, "delivered", seeds["delivered"], 80, 78, 98)
	expectOverSeeds(t, "no route", seeds["no route"], 116-80, 116-98, 116-78)
	expectOverSeeds(t, "control packets", seeds["control packets"], 112, 108, 122)
	expectOverSeeds(t, "HELLOs", seeds["HELLOs"], 87, 85, 89)
	expectOverSeeds(t, "TCs made", seeds["TCs made"], 17, 15, 18)
	expectOverSeeds(t, "TCs relayed", seeds["TCs relayed"], 30, 29, 34)
}

// sentMessages counts the messages in the packets that routers sent.
func sentMessages(text olsrTrace, pattern string) float64 {
	var sent strings.Builder
	for line := range strings.Lines(string(text)) {
		if line[0] == 's' {
			sent.WriteString(line)
		}
	}
	return olsrTrace(sent.String()).count(pattern)
}

func TestOLSRWritesThePatchsLines(t *testing.T) {
	text := runOLSRWithNS2Draws(t, loadOLSR(t, "chain.tcl"), 1)
	const shared = "s 5.069841582 _3_ RTR  --- 33 OLSR 84 [0 0 0 0] ------- [3:255 -1:255 32 0] [2 3 [TC 3 0 3][HELLO 3 0 4]]"
	for _, pattern := range []string{
		regexp.QuoteMeta(shared) + `\n`,
		`s 2\S+ _0_ RTR  --- \d+ cbr 532 .* \[0:0 4:0 31 1\]`, `r 2\S+ _4_ AGT  --- \d+ cbr 532 .* \[0:0 4:0 28 4\]`,
		`\nP 29.000000 _1_ Routing Table\nP\tdest\tnext\tiface\tdist\n(P\t.*\n){3}P\t4\t2\t1\t3\n`,
		`\nP 29.000000 _1_ Link Set\nP\tlocal\tnb\tsym\t\tasym\t\tlost\t\ttime\n(P\t1\t[02](\t\d+\.\d{6}){4}\n){2}P 29`,
		`\nP 29.000000 _1_ Neighbor Set\nP\tnb\tstatus\twillingness\n(P\t[02]\t1\t3\n){2}P 29`,
		`\nP 29.000000 _1_ Neighbor2hop Set\nP\tnb\tnb2hop\ttime\nP\t2\t3\t3\d\.\d{6}\nP 29`,
		`\nP 29.000000 _1_ MPR Set\nP\tnb\nP\t2\nP 29`,
		`\nP 29.000000 _1_ MPR Selector Set\nP\tnb\ttime\nP\t0\t3\d\.\d{6}\nP\t2\t3\d\.\d{6}\nP 29`,
		`\nP 29.000000 _1_ Topology Set\nP\tdest\tlast\tseq\ttime\n(P\t.*\n)*P\t4\t3\t1\t\d+\.\d{6}\n`,
	} {
		if text.count(pattern) == 0 {
			t.Errorf("nothing matches %s", pattern)
		}
	}
	for node, size := range []string{"56", "64", "60", "64", "56"} {
		lone := `\ns 2\d\.\d+ _` + strconv.Itoa(node) + `_ RTR  --- \d+ OLSR SIZE .*\[1 \d+ \[HELLO`
		all := text.count(strings.Replace(lone, "SIZE", `\d+`, 1))
		if all == 0 || text.count(strings.Replace(lone, "SIZE", size, 1)) != all {
			t.Errorf("the settled HELLOs of node %d do not make packets of %s bytes", node, size)
		}
	}
}

func TestOLSRRepeatsNS2OnADiamond(t *testing.T) {
	for _, feedback := range []string{"false", "true"} {
		s := loadOLSR(t, "diamond.tcl", "olsr.link_feedback="+feedback)
		var resumed, lost, drops, failed []float64
		for seed := range int64(20) {
			s.Moves[0].Node = 1
			text := runOLSRWithNS2Draws(t, s, seed+1)
			if text.count(`\ns 20.000000000 _0_ RTR .* 31 2\]`) > 0 { // the other relay is in use
				s.Moves[0].Node = 2
				text = runOLSRWithNS2Draws(t, s, seed+1)
			}
			resumed = append(resumed, text.firstAfter(20.2, "r", " AGT "))
			lost = append(lost, 160-text.count(`\nr \S+ _3_ AGT`))
			drops, failed = append(drops, text.count(`\nD `)), append(failed, text.firstAfter(0, "D", "RTR  CBK"))
		}
		if feedback == "false" {
			expectOverSeeds(t, "resumes", resumed, 26.012, 24.51, 26.01)
			expectOverSeeds(t, "lost", lost, 23, 17, 23)
			expectOverSeeds(t, "drop lines", drops, 0, 0, 0)
			continue
		}
		expectOverSeeds(t, "resumes with feedback", resumed, 20.513, 20.51, 20.51)
		expectOverSeeds(t, "lost with feedback", lost, 1, 1, 1)
		expectOverSeeds(t, "drop lines with feedback", drops, 1, 1, 1)
		expectOverSeeds(t, "CBK", failed[:1], 20.285, 20.285, 20.285)
	}
}
