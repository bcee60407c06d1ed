package analyze_test

import (
	"fmt"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

// fixture returns a file of testdata as plain text.
func fixture(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("../testdata/" + name)
	if err == nil && strings.HasSuffix(name, ".zst") {
		text, err = zstd.DecodeTo(nil, text)
	}
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// analyzeText returns the result of a trace, with the reader's warnings among its own.
func analyzeText(t *testing.T, text string) analyze.Result {
	t.Helper()
	collector := analyze.NewCollector()
	report, err := load.Events("-", strings.NewReader(text), collector)
	if err != nil {
		t.Fatal(err)
	}
	r := collector.Result()
	r.Warnings = append(r.Warnings, report.Warnings...)
	return r
}

func keepLines(text string, keep func(fields []string) bool) string {
	var kept strings.Builder
	for line := range strings.Lines(text) {
		if keep(strings.Fields(line)) {
			kept.WriteString(line)
		}
	}
	return kept.String()
}

func eachFlow(r analyze.Result, metric analyze.Metric) (values []float64) {
	for _, flow := range r.Flows {
		value, known := flow.Metrics[metric]
		if !known {
			value = -1
		}
		values = append(values, value)
	}
	return values
}

func TestEveryFormatGivesWhatTheAgentsCounted(t *testing.T) {
	for network, c := range map[string]struct {
		formats   string
		hops      []float64 // by flow, as the script lays out the nodes
		forwarded []float64 // by node
	}{
		"wired":        {"old tagged", []float64{2, 1}, []float64{0, 20, 0, 0}},
		"lan":          {"old tagged", []float64{2, 2}, []float64{0, 10, 0, 0}},
		"mixed":        {"old new tagged", []float64{4, 1, 2, 1, 4}, []float64{0, 14, 11, 11, 0}},
		"flat":         {"old tagged", []float64{3, 1}, []float64{0, 11, 11, 0}},
		"hierarchical": {"old new tagged", []float64{3, 1}, []float64{0, 7, 3, 0}},
	} {
		old := analyzeText(t, fixture(t, "ns2-formats/"+network+"-old.tr.zst"))
		for format := range strings.FieldsSeq(c.formats) {
			r := analyzeText(t, fixture(t, "ns2-formats/"+network+"-"+format+".tr.zst"))
			var counts string
			for _, flow := range r.Flows {
				counts += fmt.Sprintln(flow.Source.Node, flow.Destination.Node, flow.Metrics[analyze.Sent], flow.Metrics[analyze.Received])
			}
			var forwarded []float64
			for _, node := range r.Nodes {
				forwarded = append(forwarded, node.Metrics[analyze.Forwarded])
			}
			if want := fixture(t, "ns2-formats/"+network+".flows"); counts != want {
				t.Errorf("%s, %s: got flows\n%swant\n%s", network, format, counts, want)
			}
			if hops := eachFlow(r, analyze.HopsMean); !reflect.DeepEqual(hops, c.hops) || !reflect.DeepEqual(forwarded, c.forwarded) {
				t.Errorf("%s, %s: got hops %v and forwarded %v", network, format, hops, forwarded)
			}
			for _, metric := range []analyze.Metric{analyze.DelayMean, analyze.Throughput, analyze.ControlBytes, analyze.RouteRequests, analyze.FramesSent} {
				if got, want := r.Metrics[metric], old.Metrics[metric]; math.Abs(got-want) > 1e-6*want {
					t.Errorf("%s, %s: %s is %v, but %v in the old format", network, format, metric, got, want)
				}
			}
		}
	}
}

func TestWiredDelayIsAirtimePlusLatency(t *testing.T) {
	// 500 bytes at 1 Mb/s, over a link of 5 ms.
	if got := eachFlow(analyzeText(t, fixture(t, "ns2-formats/wired-old.tr.zst")), analyze.DelayMean)[1]; math.Abs(got-0.009) > 1e-12 {
		t.Errorf("got %v s", got)
	}
}

func TestOnlyTheSendersDropOnALinkIsOne(t *testing.T) {
	for network, want := range map[string]int{"wired": 12, "lan": 0} {
		drops := 0
		_, err := load.Events("../testdata/ns2-formats/"+network+"-old.tr.zst", nil, trace.SinkFunc(func(e *trace.Event) {
			if e.Kind == trace.Drop && e.Node == 1 && e.Reason == trace.Unrecorded || e.Kind == trace.Drop && want == 0 {
				drops++
			}
		}))
		if err != nil || drops != want {
			t.Errorf("%s: got %d drops, %v", network, drops, err)
		}
	}
}

func TestWhatAFormatCannotTellIsUnknown(t *testing.T) {
	mixed := fixture(t, "ns2-formats/mixed-old.tr.zst")
	r := analyzeText(t, keepLines(mixed, func(f []string) bool { return f[3] != "RTR" }))
	if _, known := r.Metrics[analyze.ControlPackets]; known || r.Metrics[analyze.Received] != 20 {
		t.Errorf("without RTR lines: got %v", r.Metrics)
	}
	if hops := eachFlow(r, analyze.HopsMean); !reflect.DeepEqual(hops, []float64{4, 1, 2, 1, -1}) {
		t.Errorf("without RTR lines, the hops from the air to a wire are unknown: got %v", hops)
	}

	r = analyzeText(t, keepLines(mixed, func(f []string) bool { return f[3] != "AGT" }))
	if got := eachFlow(r, analyze.Received); !reflect.DeepEqual(got, []float64{4, 3}) || !strings.Contains(fmt.Sprint(r.Warnings), "11 data packets on wired links are left out") {
		t.Errorf("without AGT lines, only flows from wire to wire show: got %v, %q", got, r.Warnings)
	}

	r = analyzeText(t, keepLines(fixture(t, "ns2-formats/wired-old.tr.zst"), func(f []string) bool { return f[2] == "0" }))
	if _, known := r.Metrics[analyze.DeliveryRatio]; known || !strings.Contains(fmt.Sprint(r.Warnings), "20 data packets on wired links are left out") {
		t.Errorf("with one link traced: got %v, %q", r.Metrics, r.Warnings)
	}

	r = analyzeText(t, "+ 1 0 1 cbr 210 ------- 0 0.1 -2147483648.0 0 7\n+ 1 0 2 cbr 210 ------- 0 0.1 -2147483648.0 0 7\n")
	if _, known := r.Metrics[analyze.BroadcastsReceived]; known || r.Metrics[analyze.BroadcastsSent] != 1 {
		t.Errorf("multicast on wires: got %v", r.Metrics)
	}

	r = analyzeText(t, fixture(t, "ns2-formats/flat-tagged.tr.zst")+
		"d 3 -s 2 -d -1 -p MAC -k MAC -i 0 -N:loc {500.00 101.00 0.00} -N:en -1.000000 -M:dur 52e -M:s 3 -M:d 2 -M:t 0 \n")
	if _, known := r.Metrics[analyze.Collisions]; known || r.Metrics[analyze.FramesSent] == 0 {
		t.Errorf("a tagged drop may or may not be a collision: got %v", r.Metrics)
	}
}

func TestAnAddressIsNamedByALineFarAhead(t *testing.T) {
	var text strings.Builder
	const packets = 10_000
	for uid := range packets {
		fmt.Fprintf(&text, "s %d.0 _7_ AGT  --- %d cbr 512 [0 0 0 0] ------- [1:0 2:0 32 0] [0] 0 0\n", uid, uid)
	}
	fmt.Fprintf(&text, "s %d.0 _7_ AGT  --- %[1]d cbr 512 [0 0 0 0] ------- [1:0 4194305:0 32 0] [0] 0 0\n", packets)
	fmt.Fprintf(&text, "r %d.0 _1_ AGT  --- %d cbr 532 [0 0 0 0] ------- [1:0 2:0 32 0] [0] 1 0\n", packets, packets-1)
	r := analyzeText(t, text.String())
	if len(r.Flows) != 2 || r.Flows[0].Source.Node != 7 || r.Flows[0].Destination.Node != 1 || r.Flows[0].Metrics[analyze.Sent] != packets ||
		!strings.Contains(fmt.Sprint(r.Warnings), "1.0.1 is called 4194305") {
		t.Errorf("got %+v, %q", r.Flows, r.Warnings)
	}
}

func TestForgettingUnderPressureKeepsCountsAndIsSaid(t *testing.T) {
	const packets = 450_000
	c := analyze.NewCollector()
	e := trace.Event{Kind: trace.Send, Layer: trace.Agent, Packet: trace.Packet{Class: trace.Data, Type: "cbr", Destination: trace.Endpoint{Node: 1}}}
	for uid := range int64(packets) {
		e.Time, e.Packet.UID = trace.Time(uid), uid
		c.Record(&e)
	}
	for _, e.Packet.UID = range []int64{0, packets / 2, packets - 1} {
		e.Kind, e.Node = trace.Receive, 1
		c.Record(&e)
	}
	r, ended := c.Result(), 0
	for _, fate := range r.Fates {
		ended += fate.Count
	}
	if ended != packets || r.Metrics[analyze.Received] != 2 || !strings.Contains(fmt.Sprint(r.Warnings), "the oldest were forgotten") {
		t.Errorf("got %v, %q", r.Fates, r.Warnings)
	}
}

func TestReadingsInBulkChangeNoResult(t *testing.T) {
	for _, options := range []analyze.Options{{}, {Start: 10 * trace.Second, End: 30 * trace.Second}} {
		inBulk, singly := analyze.NewCollectorWith(options), analyze.NewCollectorWith(options)
		var reports []*load.Report
		for _, sink := range []trace.Sink{inBulk, trace.SinkFunc(singly.Record)} {
			report, err := load.Events("../testdata/ns2-runs/batteries-aomdv.tr.zst", nil, sink)
			if err != nil {
				t.Fatal(err)
			}
			reports = append(reports, report)
		}
		got, want := inBulk.Result(), singly.Result()
		if !reflect.DeepEqual(got, want) || !reflect.DeepEqual(reports[0], reports[1]) || want.Metrics[analyze.EnergyConsumed] == 0 {
			t.Errorf("got  %v %v\nwant %v %v", got.Metrics, reports[0], want.Metrics, reports[1])
		}
	}
}
