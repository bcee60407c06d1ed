package cli

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
)

const glomosimCases = testdata + "glomosim/"

func TestGloMoSimTotals(t *testing.T) {
	text, err := os.ReadFile(glomosimCases + "expected.tsv")
	if err != nil {
		t.Fatal(err)
	}
	metrics := []analyze.Metric{analyze.Sent, analyze.Received, analyze.DeliveryRatio, analyze.DelayMean, analyze.RouteRequests, analyze.Collisions, analyze.EnergyConsumed}
	for _, row := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		cells := strings.Split(row, "\t")
		got := resultsOf(t, "analyze", glomosimCases+cells[0]).Runs[0].Metrics
		got[analyze.EnergyConsumed] /= 3.6
		for i, metric := range metrics {
			if want, err := strconv.ParseFloat(cells[2+i], 64); err != nil || math.Abs(got[metric]-want) > 1e-6*want {
				t.Errorf("%s: %s is %v, want %v", cells[0], metric, got[metric], cells[2+i])
			}
		}
		if flows := strings.Count(succeed(t, "analyze", glomosimCases+cells[0], "--by", "flow", "--format", "csv"), "\n") - 1; strconv.Itoa(flows) != cells[1] {
			t.Errorf("%s: %d flows, want %s", cells[0], flows, cells[1])
		}
	}
}

func TestTheEventTraceAndTheStatisticsCountTheSameFrames(t *testing.T) {
	var out struct {
		Runs []struct {
			Nodes []struct{ Metrics analyze.Metrics }
		}
	}
	text := succeed(t, "analyze", glomosimCases+"chain-aodv", glomosimCases+"chain-aodv/stdout.trace", "--by", "node", "--format", "json")
	if err := json.Unmarshal([]byte(text), &out); err != nil || len(out.Runs[1].Nodes) != 5 {
		t.Fatal(err, text)
	}
	for i, node := range out.Runs[1].Nodes {
		if want := out.Runs[0].Nodes[i].Metrics[analyze.FramesSent]; want == 0 || len(node.Metrics) != 1 || node.Metrics[analyze.FramesSent] != want {
			t.Errorf("node %d: got %v, want only %v frames", i, node.Metrics, want)
		}
	}
}

// The bounds are real GloMoSim's results, or its own spread over seeds.
func TestGloMoSimReplays(t *testing.T) {
	type bounds map[analyze.Metric][2]float64
	for inputs, want := range map[string]bounds{
		"chain-aodv": {analyze.Received: {10, 10}, analyze.RouteRequests: {8, 8}, analyze.FramesSent: {184, 184}, analyze.DelayMean: {0.047, 0.050}},
		"trace-aodv": {analyze.Sent: {188, 188}, analyze.Received: {125, 125}, analyze.ControlPackets: {23, 23}, analyze.FramesSent: {1043, 1043},
			analyze.EnergyConsumed: {100.034 * 3.6, 100.038 * 3.6}},
		"trace-aodv trace-aodv/stdout.trace": {analyze.Sent: {188, 188}, analyze.DeliveryRatio: {0.615, 0.715}},
		"rwp40-aodv rwp40-aodv/recovered-mobility.in rwp40-aodv/recovered-nodes.input": {analyze.Sent: {4615, 4615}, analyze.DeliveryRatio: {0.95, 1},
			analyze.DelayMean: {0.010, 0.0145}, analyze.RouteRequests: {1500, 3100}, analyze.Collisions: {550, 1600}},
	} {
		args := []string{"replay", "--seeds", "9"}
		for input := range strings.FieldsSeq(inputs) {
			args = append(args, glomosimCases+input)
		}
		runs := resultsOf(t, args...).Runs
		for metric, limits := range want {
			var values []float64
			for _, run := range runs {
				values = append(values, run.Metrics[metric])
			}
			if slices.Sort(values); values[4] < limits[0] || values[4] > limits[1] {
				t.Errorf("%s: the median %s is %v, want %v", inputs, metric, values[4], limits)
			}
		}
	}
}

func TestEachSeedDrawsItsOwnMovement(t *testing.T) {
	args := []string{"replay", glomosimCases + "rwp40-aodv", "--duration", "30"}
	both, second := resultsOf(t, append(args, "--seeds", "2")...).Runs, resultsOf(t, append(args, "--seed", "2")...).Runs
	if hops := both[1].Metrics[analyze.HopsMean]; hops != second[0].Metrics[analyze.HopsMean] || math.Abs(hops-both[0].Metrics[analyze.HopsMean]) < 0.05 {
		t.Errorf("got %v and %v, and for seed 2 alone %v", both[0].Metrics, both[1].Metrics, second[0].Metrics)
	}
}
