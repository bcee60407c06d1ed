package analyze_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

// witnesses is a HistoryCollector beside plain collectors that each stop at another time.
type witnesses struct {
	*analyze.HistoryCollector
	ends  []trace.Time
	plain []*analyze.Collector
}

func newWitnesses(part analyze.Options, ends ...trace.Time) *witnesses {
	w := &witnesses{HistoryCollector: analyze.NewHistoryCollector(part), ends: append(ends, trace.Never)}
	for _, end := range ends {
		w.plain = append(w.plain, analyze.NewCollectorWith(analyze.Options{Start: part.Start, End: end}))
	}
	w.plain = append(w.plain, analyze.NewCollectorWith(part))
	return w
}

func (w *witnesses) Record(e *trace.Event) {
	w.HistoryCollector.Record(e)
	for _, c := range w.plain {
		c.Record(e)
	}
}

func (w *witnesses) RecordReadings(readings []trace.Reading) {
	w.HistoryCollector.RecordReadings(readings)
	for _, c := range w.plain {
		c.RecordReadings(readings)
	}
}

func valueAt(curve analyze.Curve, at trace.Time) float64 {
	value := math.NaN()
	for _, change := range curve {
		if change.At <= at {
			value = change.Value
		}
	}
	return value
}

// agree checks the history's curves against each plain collector, and returns the history.
func (w *witnesses) agree(t *testing.T) *analyze.History {
	t.Helper()
	h := w.History()
	for i, end := range w.ends {
		if end != trace.Never && end%h.Step != 0 {
			t.Fatalf("%v is no multiple of the step, %v", end, h.Step)
		}
		want := w.plain[i].Result()
		same := func(what string, curves analyze.CurveSet, values analyze.Metrics, metrics ...analyze.Metric) {
			t.Helper()
			for _, metric := range metrics {
				got := valueAt(curves[metric], end)
				if value, known := values[metric]; known == math.IsNaN(got) || math.Abs(got-value) > 1e-9*max(1, value) {
					t.Errorf("until %v, %s has %s %v, want %v (known: %v)", end, what, metric, got, value, known)
				}
			}
		}
		delivery := []analyze.Metric{analyze.Sent, analyze.Received, analyze.DeliveryRatio, analyze.DelayMean, analyze.HopsMean}
		costs := []analyze.Metric{analyze.ControlPackets, analyze.RouteRequests, analyze.EnergyConsumed}
		same("the run", h.Totals, want.Metrics, slices.Concat(delivery, costs)...)
		same("the run", h.Totals, want.Metrics, analyze.PacketsLost, analyze.BroadcastsSent, analyze.BroadcastsReceived)
		if alive := h.Totals[analyze.Alive]; alive != nil || want.Metrics[analyze.DeadNodes] > 0 {
			spans := want.OverTime()
			same("the run", h.Totals, spans[len(spans)-1].Metrics, analyze.Alive)
		}
		for _, node := range want.Nodes {
			own := h.Nodes[slices.IndexFunc(h.Result.Nodes, func(n analyze.NodeResult) bool { return n.Node == node.Node })]
			same(fmt.Sprint("node ", node.Node), own.Curves, node.Metrics,
				append(costs, analyze.Sent, analyze.Received, analyze.Forwarded, analyze.DroppedHere, analyze.Death)...)
		}
		for _, flow := range want.Flows {
			place := slices.IndexFunc(h.Result.Flows, func(f analyze.FlowResult) bool {
				return f.Source == flow.Source && f.Destination == flow.Destination
			})
			same(fmt.Sprint("the flow from ", flow.Source), h.Flows[place], flow.Metrics, delivery...)
		}
		for _, fate := range want.Fates {
			place := slices.IndexFunc(h.Result.Fates, func(f analyze.Fate) bool { f.Count = fate.Count; return f == fate })
			if got := valueAt(h.Fates[place], end); got != float64(fate.Count) {
				t.Errorf("until %v, %v packets are %q, want %d", end, got, fate.Label(), fate.Count)
			}
		}
	}
	return h
}

// checkJourneys wants one for each packet, from its source to where its fate says.
func checkJourneys(t *testing.T, h *analyze.History) {
	t.Helper()
	if got, want := len(h.Delivered.Items), h.Result.Metrics[analyze.Received]; float64(got) != want {
		t.Errorf("%d journeys are delivered, want %v", got, want)
	}
	if got, want := len(h.Lost.Items), h.Result.Metrics[analyze.PacketsLost]; float64(got) != want {
		t.Errorf("%d journeys are lost, want %v", got, want)
	}
	for _, j := range slices.Concat(h.Delivered.Items, h.Lost.Items) {
		flow, first, last := h.Result.Flows[j.Flow], j.Lines[0], j.Lines[j.Last]
		ok := first.Node == flow.Source.Node && first.Kind == trace.Send && first.Layer == trace.Agent
		switch j.Fate.Class {
		case analyze.Delivered:
			ok = ok && last.Node == flow.Destination.Node && last.Kind == trace.Receive && last.Layer == trace.Agent
		case analyze.Dropped:
			ok = ok && last.Kind == trace.Drop && last.Layer == j.Fate.Layer && last.Reason == j.Fate.Reason
		}
		if !ok {
			t.Fatalf("in the flow from %v to %v: %+v", flow.Source, flow.Destination, j)
		}
	}
}

func TestTheHistoryOfATraceAgreesWithTheCollector(t *testing.T) {
	paths, _ := filepath.Glob("../testdata/macs/*.tr.zst")
	paths = append(paths, "../testdata/chain-new.tr", "../testdata/ns2-runs/batteries-aomdv.tr.zst", "../testdata/faults/who-dropped.tr",
		"../testdata/ns2-formats/hierarchical-tagged.tr.zst", "../testdata/faults/broadcast-drops.tr.zst")
	for i, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			w := newWitnesses(analyze.Options{Start: trace.Time(i%2) * 1005 * trace.Millisecond}, 2*trace.Second, 4500*trace.Millisecond)
			if _, err := load.Events(path, nil, w); err != nil {
				t.Fatal(err)
			}
			checkJourneys(t, w.agree(t))
		})
	}
}

func TestTheHistoryOfAReplayAgreesWithTheCollector(t *testing.T) {
	all := registry.Set().All()
	for seed := range int64(6) {
		protocol := all[int(seed)%len(all)]
		t.Run(fmt.Sprint(protocol.Name, seed), func(t *testing.T) {
			plan, err := replay.Prepare(&replaytest.Harsh(t, seed).Scenario, protocol)
			if err != nil {
				t.Fatal(err)
			}
			part := analyze.Options{}
			if seed%2 == 1 {
				part = analyze.Options{Start: 7250 * trace.Millisecond, End: 40*trace.Second + 1}
			}
			w := newWitnesses(part, 12300*trace.Millisecond, 31*trace.Second)
			if err := plan.Run(t.Context(), replay.Options{Seed: seed, Detail: replay.Packets}, w); err != nil {
				t.Fatal(err)
			}
			h := w.agree(t)
			checkJourneys(t, h)
			if got, want := len(h.Requests.Items), h.Result.Metrics[analyze.RouteRequests]; float64(got) != want {
				t.Errorf("%d requests, want %v", got, want)
			}
		})
	}
}

func TestAMeterThatRunsBetweenFramesIsReadAtEachStep(t *testing.T) {
	network := replaytest.Chain(10, 2).Flow(0, 1, 9, 1, 1).Set("radio.model=glomosim")
	plan, err := replay.Prepare(&network.Scenario, registry.Set().All()[0])
	collector := analyze.NewHistoryCollector(analyze.Options{})
	if err != nil || plan.Run(t.Context(), replay.Options{Detail: replay.Packets}, collector) != nil {
		t.Fatal(err)
	}
	used := collector.History().Totals[analyze.EnergyConsumed]
	if early, late := valueAt(used, 2*trace.Second), valueAt(used, 8*trace.Second); early == 0 || math.Abs(late-4*early) > 1e-6 {
		t.Errorf("idle nodes used %v J in 2 s, and %v J in 8 s", early, late)
	}
}

// The run is long enough for the step to lengthen and for dropped packets to be forgotten, and some ids come twice.
func TestAThinnedHistoryStillCountsEveryPacket(t *testing.T) {
	const packets, flows = 90_000, 4
	w := newWitnesses(analyze.Options{}, 1000*trace.Second)
	for i := range int64(packets) {
		source := trace.NodeID(i % flows)
		e := trace.Event{Time: trace.Time(i) * 50 * trace.Millisecond, Kind: trace.Send, Layer: trace.Agent, Node: source}
		e.Packet = trace.Packet{Class: trace.Data, Type: "cbr", UID: i, Hops: 1, Source: trace.Endpoint{Node: source}}
		e.Packet.Destination.Node = 9
		if i%1000 == 1 {
			e.Packet.UID--
		}
		w.Record(&e)
		e.Time += trace.Millisecond
		e.Kind, e.Node = trace.Receive, 9
		if i%5 == 0 {
			e.Kind, e.Layer, e.Node, e.Reason = trace.Drop, trace.Router, 8, trace.NoRoute
		}
		w.Record(&e)
	}
	h := w.agree(t)
	if h.Step != 5*trace.Second || h.Delivered.OneIn != 2 || h.Lost.OneIn != 1 || len(h.Lost.Items) != packets/5 {
		t.Errorf("steps of %v; 1 in %d delivered; 1 in %d lost, which are %d", h.Step, h.Delivered.OneIn, h.Lost.OneIn, len(h.Lost.Items))
	}
	kept := make([]int, flows)
	for _, j := range h.Delivered.Items {
		kept[j.Flow]++
	}
	if share := packets * 4 / 5 / flows / 2; slices.Min(kept) < share*9/10 || slices.Max(kept) > share*11/10 {
		t.Errorf("the flows keep %v journeys, want about %d each", kept, share)
	}
}

// The trace has every layer, so leaving some out shows what traces without them give.
func TestJourneysTakeTheirHopsFromTheRoutersOrTheMAC(t *testing.T) {
	hopsWithout := func(layers ...trace.Layer) (paths [][]trace.NodeID, h *analyze.History) {
		collector := analyze.NewHistoryCollector(analyze.Options{})
		_, err := load.Events("../testdata/ns2-runs/no-rts-aodv.tr.zst", nil, trace.SinkFunc(func(e *trace.Event) {
			if !slices.Contains(layers, e.Layer) {
				collector.Record(e)
			}
		}))
		if err != nil {
			t.Fatal(err)
		}
		h = collector.History()
		for _, j := range h.Delivered.Items {
			var path []trace.NodeID
			for _, line := range j.Lines {
				path = append(path, line.Node)
			}
			paths = append(paths, slices.Compact(path))
		}
		return paths, h
	}
	want, whole := hopsWithout()
	if !slices.ContainsFunc(want, func(path []trace.NodeID) bool { return len(path) > 2 }) || len(whole.Requests.Items) == 0 {
		t.Fatal("no packet is relayed, or no request sent")
	}
	for _, layer := range []trace.Layer{trace.MAC, trace.Router} {
		if got, h := hopsWithout(layer); !slices.EqualFunc(got, want, slices.Equal) || !h.HopsKnown || len(h.Requests.Items) == 0 {
			t.Errorf("without layer %d, the hops differ, or there is no request (%d)", layer, len(h.Requests.Items))
		}
	}
	if _, h := hopsWithout(trace.MAC, trace.Router); h.HopsKnown {
		t.Error("agents' lines alone are said to show the hops")
	}
}
