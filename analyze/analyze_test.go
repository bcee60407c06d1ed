package analyze_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

func Example() {
	collector := analyze.NewCollector()
	if _, err := load.Events("../testdata/chain-old.tr", nil, collector); err != nil {
		panic(err)
	}
	metrics := collector.Result().Metrics
	_, known := metrics[analyze.Collisions]
	fmt.Println(metrics[analyze.Sent], metrics[analyze.DeliveryRatio], known)
	// Output: 20 0.85 false
}

func measure(t *testing.T, text string) analyze.Result {
	t.Helper()
	collector := analyze.NewCollector()
	if _, err := load.Events("-", strings.NewReader(text), collector); err != nil {
		t.Fatal(err)
	}
	return collector.Result()
}

func wantMetrics(t *testing.T, got, want analyze.Metrics) {
	t.Helper()
	for _, d := range analyze.Definitions() {
		value, known := got[d.Metric]
		if wanted, expected := want[d.Metric]; known != expected || math.Abs(value-wanted) > 1e-9 {
			t.Errorf("%s: got %v (known %v), want %v (known %v)", d.Metric, value, known, wanted, expected)
		}
	}
}

// Two flows with equal sequence numbers, control packets that share id 0 with data, a
// packet that is dropped and yet arrives, one that arrives twice, an ack and a broadcast.
const everything = `s 1.0 _0_ AGT  --- 0 cbr 500 [0 0 0 0] [energy 10.000000 ei 0.000 es 0.000 et 0.000 er 0.000] ------- [0:0 2:0 32 0] [0] 0 0
s 1.0 _0_ RTR  --- 0 AODV 48 [0 0 0 0] ------- [0:255 -1:255 30 0] [0x2 1 1 [2 0] [0 4]] (REQUEST)
s 1.0 _0_ MAC  --- 0 AODV 106 [0 ffffffff 0 800] ------- [0:255 -1:255 30 0] [0x2 1 1 [2 0] [0 4]] (REQUEST)
r 1.0 _1_ RTR  --- 0 AODV 48 [0 ffffffff 0 800] ------- [0:255 -1:255 30 0] [0x2 1 1 [2 0] [0 4]] (REQUEST)
f 1.0 _1_ RTR  --- 0 AODV 44 [13a 1 2 800] ------- [2:255 0:255 29 0] [0x4 2 [2 4] 10.000000] (REPLY)
s 1.0 _1_ MAC  --- 0 RTS 44 [436 2 1 0]
D 1.0 _2_ MAC  COL 0 RTS 44 [436 2 1 0]
r 1.1 _1_ RTR  --- 0 cbr 520 [13a 1 0 800] ------- [0:0 2:0 30 1] [0] 1 0
r 1.4 _2_ AGT  --- 0 cbr 520 [13a 2 1 800] ------- [0:0 2:0 29 2] [0] 2 0
s 2.0 _0_ AGT  --- 1 cbr 500 [0 0 0 0] ------- [0:0 2:0 32 0] [1] 0 0
s 2.0 _1_ AGT  --- 2 tcp 1040 [0 0 0 0] ------- [1:0 2:1 32 0] [1 0] 0 0
D 2.0 _1_ RTR  CBK 1 cbr 520 [13a 2 1 800] ------- [0:0 2:0 29 2] [1] 1 0
r 2.1 _2_ AGT  --- 1 cbr 520 [13a 2 1 800] ------- [0:0 2:0 29 2] [1] 3 0
r 2.2 _2_ AGT  --- 1 cbr 520 [13a 2 1 800] ------- [0:0 2:0 29 2] [1] 3 0
r 3.0 _2_ AGT  --- 2 tcp 1040 [13a 2 1 800] ------- [1:0 2:1 30 2] [1 0] 1 0
s 3.0 _2_ AGT  --- 3 ack 40 [0 0 0 0] ------- [2:1 1:0 32 0] [1 0] 0 0
s 3.0 _2_ AGT  --- 4 cbr 99 [0 0 0 0] ------- [2:2 -1:2 32 0] [0] 0 0
s 4.0 _0_ AGT  --- 5 cbr 500 [0 0 0 0] ------- [0:0 2:0 32 0] [2] 0 0
N -t 4.5 -n 0 -e 0 
N -t 4.6 -n 0 -e 0 
`

func TestEveryMetricOnATraceSmallEnoughToCheckByEye(t *testing.T) {
	r := measure(t, everything)
	wantMetrics(t, r.Metrics, analyze.Metrics{
		"sent": 4, "received": 3, "delivery_ratio": 0.75, "delay_mean_s": 0.5, "delay_p50_s": 0.4, "delay_p95_s": 1, "jitter_mean_s": 0.3,
		"throughput_bps": 8 * 2000 / 2, "hops_mean": 2, "control_packets": 2, "control_bytes": 92, "route_requests": 1, "routing_load": 2.0 / 3,
		"collisions": 1, "frames_sent": 2, "dead_nodes": 1, "first_death_s": 4.5,
		"energy_consumed_j": 10, "energy_active_j": 10, "energy_above_idle_j": 10, "energy_unbilled_j": 0,
		"energy_fairness": 1, "broadcasts_sent": 1, "broadcasts_received": 0,
		"packets_lost": 1, "loss_ratio": 0.25, "route_discoveries": 1, "overhead_bytes": 92,
	})
	if want := (map[string]analyze.AgentCount{"cbr": {4, 3}, "tcp": {1, 1}, "ack": {1, 0}}); !reflect.DeepEqual(r.AgentPackets, want) {
		t.Errorf("got %v", r.AgentPackets)
	}
	if len(r.Warnings) != 2 {
		t.Errorf("want warnings of the broadcast and the repeat, got %q", r.Warnings)
	}
}

func TestMissingLayersGiveNullsAndWarnings(t *testing.T) {
	r := measure(t, "D 2.0 _1_ RTR  CBK 1 cbr 520 [13a 2 1 800] ------- [0:0 2:0 29 2] [1] 1 0\n")
	if len(r.Metrics) != 0 || len(r.Warnings) != 3 {
		t.Errorf("got %v, %q", r.Metrics, r.Warnings)
	}
	r = measure(t, "s 1.0 _0_ AGT  --- 0 cbr 500 [0 0 0 0] ------- [0:0 2:0 32 0] [0] 0 0\n")
	wantMetrics(t, r.Metrics, analyze.Metrics{"sent": 1, "offered": 1, "received": 0, "delivery_ratio": 0, "packets_lost": 1, "loss_ratio": 1,
		"broadcasts_sent": 0, "broadcasts_received": 0})

	text, err := json.Marshal(r.Metrics)
	var back analyze.Metrics
	if err != nil || json.Unmarshal(text, &back) != nil || !strings.Contains(string(text), `"delay_mean_s":null`) || !reflect.DeepEqual(back, r.Metrics) {
		t.Errorf("got %s and %v, %v", text, back, err)
	}
}

func TestHopsOfTypesWithoutACountComeFromRouterLines(t *testing.T) {
	line := func(start string) string { return start + " --- 0 exp 210 [0 0 0 0] ------- [0:0 2:0 32 0] \n" }
	if got := measure(t, line("s 1 _0_ AGT")+line("s 1 _0_ RTR")+line("f 2 _1_ RTR")+line("r 3 _2_ AGT")).Metrics[analyze.HopsMean]; got != 2 {
		t.Errorf("got %v hops", got)
	}
	if got, known := measure(t, line("s 1 _0_ AGT")+line("r 3 _2_ AGT")).Metrics[analyze.HopsMean]; known {
		t.Errorf("got %v hops with no router line", got)
	}
}

func deliver(c *analyze.Collector, uid int, sent, delay trace.Time) {
	e := trace.Event{Time: sent, Kind: trace.Send, Layer: trace.Agent, Packet: trace.Packet{Class: trace.Data, UID: int64(uid)}}
	c.Record(&e)
	if e.Time, e.Kind = sent+delay, trace.Receive; delay >= 0 {
		c.Record(&e)
	}
}

func TestPercentilesAreWithinOnePercent(t *testing.T) {
	c, random := analyze.NewCollector(), rand.New(rand.NewPCG(1, 2))
	var delays []float64
	for i := range 20000 {
		delay := trace.Seconds(0.01 * math.Exp(2*random.NormFloat64()))
		delays = append(delays, delay.Seconds())
		deliver(c, i, 0, delay)
	}
	slices.Sort(delays)
	for metric, want := range map[analyze.Metric]float64{analyze.DelayP50: delays[9999], analyze.DelayP95: delays[18999]} {
		if got := c.Result().Metrics[metric]; math.Abs(got/want-1) > 0.01 {
			t.Errorf("%s: got %v, want %v", metric, got, want)
		}
	}
}

func group(metric analyze.Metric, values ...float64) analyze.Group {
	g := analyze.Group{Results: []analyze.Result{{}}} // with one run that lacks the metric
	for _, value := range values {
		g.Results = append(g.Results, analyze.Result{Metrics: analyze.Metrics{metric: value}})
	}
	return g
}

func TestIntervalIsStudents(t *testing.T) {
	// The deviation is √2.5, and t for 4 degrees of freedom is 2.776445.
	if e := group(analyze.Sent, 1, 2, 3, 4, 5).Estimate(analyze.Sent); e.N != 5 || e.Mean != 3 || math.Abs(e.Margin-1.963243) > 1e-6 {
		t.Errorf("got %+v", e)
	}
	if e := group(analyze.Sent, 0.1, 0.1, 0.1).Estimate(analyze.Sent); e != (analyze.Estimate{N: 3, Mean: 0.1}) {
		t.Errorf("got %+v", e)
	}
}

func TestDiscrepancyMustExceedFloorAndSpread(t *testing.T) {
	for want, values := range map[int][]float64{0: {0.86, 0.87}, 1: {0.70, 0.72}} {
		if got := analyze.Discrepancies(analyze.Metrics{analyze.DeliveryRatio: 0.9}, group(analyze.DeliveryRatio, values...)); len(got) != want {
			t.Errorf("%v gave %v", values, got)
		}
	}
	if got := analyze.Discrepancies(analyze.Metrics{analyze.DeliveryRatio: 0.9}, group(analyze.DeliveryRatio, 0.5, 0.95)); got != nil {
		t.Errorf("widely spread replays gave %v", got)
	}
}

func TestFiguresOverTime(t *testing.T) {
	c := analyze.NewCollector()
	for second := range 5000 {
		delay := trace.Second / 2
		if second >= 1000 && second < 1100 {
			delay = -1
		}
		deliver(c, second, trace.Time(second)*trace.Second, delay)
	}
	for node, left := range []trace.Joules{1, 0} {
		c.Record(&trace.Event{Time: 30 * trace.Second, Kind: trace.Metered, Node: trace.NodeID(node), Energy: trace.Energy{Level: trace.LeftOnly, Left: left}})
	}
	figures := analyze.Figures([]analyze.Group{{Results: []analyze.Result{c.Result()}}})
	got := fmt.Sprint(figures[1].Panels[0].Series[0].Points[4:7], figures[2].Panels[0].Series[0].Points[:3])
	if want := "[{900 {1 100 0}} {1100 {1 50 0}} {1300 {1 100 0}}] [{0 {1 2 0}} {20 {1 2 0}} {40 {1 1 0}}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
