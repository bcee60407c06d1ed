package analyze_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

var unknown = math.NaN()

func wantWarning(t *testing.T, r analyze.Result, part string) {
	t.Helper()
	if !slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, part) }) {
		t.Errorf("no warning has %q: %q", part, r.Warnings)
	}
}

func without(layer string) func(fields []string) bool {
	return func(fields []string) bool { return !slices.Contains(fields, layer) }
}

// The counts are grep's and awk's, on traces of real ns-2.
func TestEachMACIsNamedAndMeasured(t *testing.T) {
	for name, c := range map[string]struct {
		mac                                               trace.MACType
		received, hops, collisions, discoveries, overhead float64
	}{
		"dcf-old":     {trace.IEEE80211, 65, 3, 10, 1, 276},
		"dcf-new":     {trace.IEEE80211, 65, 3, 10, 1, 276},
		"dsr-old":     {trace.IEEE80211, 26, 3, 27, 2, 792},
		"dsr-tagged":  {trace.IEEE80211, 26, 3, unknown, 2, 792},
		"ext-old":     {trace.IEEE80211Ext, 29, 1, unknown, 1, 188},
		"simple-old":  {trace.SimpleMAC, 15, 3, 10, 1, 276},
		"smac-old":    {trace.SMAC, 11, 3, 0, 2, 416},
		"smac-new":    {trace.SMAC, 11, 3, 0, 2, 416},
		"smac-tagged": {trace.SMAC, 11, 3, 0, 2, 416},
		"tdma-old":    {trace.TDMA, 26, 3, unknown, 1, 276},
		"wpan-old":    {trace.IEEE802154, 28, 3, 14, 1, 308},
	} {
		text := fixture(t, "macs/"+name+".tr.zst")
		wantSome(t, name, analyzeText(t, text).Metrics, analyze.Metrics{"received": c.received, "hops_mean": c.hops,
			"collisions": c.collisions, "route_discoveries": c.discoveries, "overhead_bytes": c.overhead})

		for lines, part := range map[string]string{
			"all lines":       text,
			"no MAC lines":    keepLines(text, without("MAC")),
			"only broadcasts": keepLines(text, func(f []string) bool { return slices.Contains(f, "(REQUEST)") }),
		} {
			if part == "" { // only AODV's old lines name their requests so
				continue
			}
			report, err := load.Events("-", strings.NewReader(part), nil)
			if err != nil || report.Run.MAC != c.mac || report.Skipped > 0 {
				t.Errorf("%s with %s: got %+v, %v", name, lines, report, err)
			}
		}
	}
}

func TestHopsAreUnknownIfNeitherTheMACNorTheRoutersCountThem(t *testing.T) {
	text := fixture(t, "faults/smac-hops.tr")
	wantSome(t, "with RTR lines", analyzeText(t, text).Flows[0].Metrics, analyze.Metrics{"hops_mean": 3})
	r := analyzeText(t, keepLines(text, without("RTR")))
	wantSome(t, "without", r.Metrics, analyze.Metrics{"hops_mean": unknown})
	wantWarning(t, r, "the MAC is S-MAC")
}

func TestSendingAgainIsNoFurtherHop(t *testing.T) {
	r := measureLines(analyze.Options{}, []line{sent(1, 0), routed(1, 0, 0), routed(2, 0, 1), routed(3, 0, 1), arrived(4, 0)})
	wantSome(t, "run", r.Metrics, analyze.Metrics{"hops_mean": 2})
}

func TestInterferenceCountsAsCollisions(t *testing.T) {
	wantSome(t, "run", analyzeText(t, fixture(t, "faults/wpan-collisions.tr.zst")).Metrics, analyze.Metrics{"collisions": 15})
}

func TestRoutingOnAnotherPort(t *testing.T) {
	text := fixture(t, "faults/control-other-port.tr")
	r := analyzeText(t, text)
	wantSome(t, "run", r.Metrics, analyze.Metrics{"control_packets": 2, "routing_load": 2, "route_requests": unknown})
	wantWarning(t, r, "BEACON do not use the routing port, but count as control")

	r = analyzeText(t, keepLines(text, without("AGT")))
	wantSome(t, "without AGT lines", r.Metrics, analyze.Metrics{"control_packets": unknown})
	wantSome(t, "its node", r.Nodes[0].Metrics, analyze.Metrics{"forwarded": unknown})
	wantWarning(t, r, "do not show whether they are data")

	// Data that a router gives its own type is still data.
	r = analyzeText(t, strings.Replace(text, "RTR  --- 2 cbr", "RTR  --- 2 WRAPPED", 1))
	wantSome(t, "wrapped", r.Metrics, analyze.Metrics{"control_packets": 2})
}

func TestAFilteredTraceGivesNoZeros(t *testing.T) {
	text := fixture(t, "macs/dcf-old.tr.zst")
	r := analyzeText(t, keepLines(text, func(f []string) bool { return f[0] != "s" && f[0] != "f" || f[3] == "AGT" }))
	wantSome(t, "no sends", r.Metrics, analyze.Metrics{"control_packets": unknown, "frames_sent": unknown, "collisions": 10})

	text = fixture(t, "faults/who-dropped.tr")
	r = analyzeText(t, keepLines(text, without("RTR")))
	wantSome(t, "only AGT", r.Nodes[0].Metrics, analyze.Metrics{"sent": 4, "dropped": unknown})
}

func TestDropsAreLaidAtTheirNode(t *testing.T) {
	r := analyzeText(t, fixture(t, "faults/who-dropped.tr"))
	wantSome(t, "run", r.Metrics, analyze.Metrics{"packets_lost": 4, "loss_ratio": 1})
	wantSome(t, "node 0", r.Nodes[0].Metrics, analyze.Metrics{"dropped": 0})
	wantSome(t, "node 7", r.Nodes[1].Metrics, analyze.Metrics{"dropped": 4})

	r = measureLines(analyze.Options{}, []line{
		sent(1, 0), dropped(1, 0, trace.Router, trace.LinkFailure), arrived(2, 0), // only a copy was dropped
		sent(3, 1), dropped(3, 1, trace.Queue, trace.NoReason),
		sent(2000, 2), dropped(2001, 2, trace.Queue, trace.RunEnded), // by now, packet 1 is forgotten
	})
	wantSome(t, "node 0", r.Nodes[0].Metrics, analyze.Metrics{"dropped": 1})
}

func TestALostFrameIsAFateIfNothingFollows(t *testing.T) {
	const (
		start = `s 1.0 _0_ AGT  --- 0 cbr 80 [0.00 0 0] ------- [0:0 1:0 32 0] [0] 0 0
D 1.1 _1_ MAC  COL 0 cbr 100 [0.01 1 0] ------- [0:0 1:0 30 1] [0] 0 0
D 1.1 _2_ MAC  COL 0 cbr 100 [0.01 1 0] ------- [0:0 1:0 30 1] [0] 0 0
`
		retry = "s 1.2 _0_ MAC  --- 0 cbr 100 [0.01 1 0] ------- [0:0 1:0 30 1] [0] 0 0\n"
	)
	wantSome(t, "the next hop", analyzeText(t, start).Nodes[1].Metrics, analyze.Metrics{"dropped": 1})
	wantSome(t, "after a retry", analyzeText(t, start+retry).Nodes[1].Metrics, analyze.Metrics{"dropped": 0})
}

func TestDroppedBroadcastsAreCounted(t *testing.T) {
	r := analyzeText(t, fixture(t, "faults/broadcast-drops.tr.zst"))
	want := analyze.Fate{Class: analyze.BroadcastDropped, Layer: trace.MAC, Reason: trace.Collision, Count: 10}
	if !slices.Equal(r.BroadcastDrops, []analyze.Fate{want}) {
		t.Errorf("got %+v", r.BroadcastDrops)
	}
}

func TestOverheadCountsTheSourceRoutesOfAcks(t *testing.T) {
	const text = `s 1.0 _0_ AGT  --- 0 tcp 1040 [0 0 0 0] ------- [0:0 1:0 32 0] [1 0] 0 0
s 1.0 _0_ RTR  --- 0 tcp 1068 [0 0 0 0] ------- [0:0 1:0 32 1] [1 0] 0 0
s 1.1 _1_ AGT  --- 1 ack 40 [0 0 0 0] ------- [1:0 0:0 32 0] [1 0] 0 0
s 1.1 _1_ RTR  --- 1 ack 72 [0 0 0 0] ------- [1:0 0:0 32 0] [1 0] 0 0
`
	wantSome(t, "run", analyzeText(t, text).Metrics, analyze.Metrics{"control_bytes": 0, "overhead_bytes": 8 + 12})
	const withOptions = "s 1.2 _1_ AGT  --- 2 ack 48 [0 0 0 0] ------- [1:0 0:0 32 0] [1 0] 0 0\n"
	wantSome(t, "acks of two sizes", analyzeText(t, text+withOptions).Metrics, analyze.Metrics{"overhead_bytes": unknown})
}

func TestAReplayThatReceivesFarMoreIsADiscrepancy(t *testing.T) {
	replays := analyze.Group{Results: []analyze.Result{{Metrics: analyze.Metrics{"received": 900, "delivery_ratio": 1}}}}
	found := analyze.Discrepancies(analyze.Metrics{"received": 1, "delivery_ratio": 1}, replays)
	if want := (analyze.Discrepancy{Metric: analyze.Received, Recorded: 1, Replayed: 900}); len(found) != 1 || found[0] != want {
		t.Errorf("got %v", found)
	}
}
