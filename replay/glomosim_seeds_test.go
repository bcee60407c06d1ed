package replay_test

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

const (
	glomosimRuns = "../testdata/glomosim/"
	// udpDelay is what GloMoSim's UDP adds at each end, and ours does not.
	udpDelay = trace.Microsecond
)

func prepareGloMoSim(t *testing.T, folder string) *replay.Plan {
	t.Helper()
	scenario, _, err := load.Scenario([]string{glomosimRuns + folder + "/config.in"}, load.Options{})
	if err != nil {
		t.Fatal(err)
	}
	plan, err := replay.Prepare(scenario, aodv.Protocol())
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func linesOfGloMoSim(t *testing.T, file string) []string {
	t.Helper()
	text, err := os.ReadFile(glomosimRuns + file)
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(string(text)), "\n")
}

// One event out of place changes every count, so this holds all the rules of the radio, the MAC and AODV together.
func TestStillNodesRepeatGloMoSimSeedForSeed(t *testing.T) {
	// docs/glomosim.md gives the seeds that differ.
	for folder, wantOthers := range map[string][]int64{"still100-floods": nil, "mesh40-nonoise": {1, 5, 16}} {
		plan := prepareGloMoSim(t, "seeds/"+folder)
		rows := linesOfGloMoSim(t, "seeds/"+folder+"/results.tsv")[1:]
		var others []int64
		for _, row := range rows {
			var seed int64
			var sent, received, delay, requests, collisions float64
			if _, err := fmt.Sscan(row, &seed, &sent, &received, &delay, &requests, &collisions); err != nil {
				t.Fatal(err)
			}
			collector := analyze.NewCollector()
			if err := plan.Run(t.Context(), replay.Options{Seed: seed}, collector); err != nil {
				t.Fatal(err)
			}
			got := collector.Result().Metrics
			counts := [4]float64{got[analyze.Sent], got[analyze.Received], got[analyze.RouteRequests], got[analyze.Collisions]}
			delayError := math.Abs(got[analyze.DelayMean] + 2*udpDelay.Seconds() - delay) // the file has 6 decimals
			if counts != [4]float64{sent, received, requests, collisions} || delayError > 1e-6 {
				others = append(others, seed)
				t.Logf("%s: got %v and a delay of %.6f for the row %s", folder, counts, got[analyze.DelayMean], row)
			}
		}
		if len(rows) != 20 || !slices.Equal(others, wantOthers) {
			t.Errorf("%s: of %d seeds, %v differ; want %v", folder, len(rows), others, wantOthers)
		}
	}
}

func TestAChainRepeatsGloMoSimToTheNanosecond(t *testing.T) {
	const hop = 833 * trace.Nanosecond // 250 m
	type frame struct {
		start  trace.Time
		sender trace.NodeID
	}
	var want, got []frame
	for _, line := range linesOfGloMoSim(t, "chain-aodv/stdout.trace") {
		var arrival, from, to int64
		_, err := fmt.Sscanf(line, "5 %d %d %d", &arrival, &from, &to)
		if err == nil && (to == from+1 || to == from-1) {
			want = append(want, frame{trace.Time(arrival) - hop - udpDelay, trace.NodeID(from)})
		}
	}
	want = slices.Compact(want)
	run(t, prepareGloMoSim(t, "chain-aodv"), replay.Options{Seed: 1, Detail: replay.Frames}, func(e *trace.Event) {
		if e.Layer == trace.MAC && e.Kind == trace.Send {
			got = append(got, frame{e.Time, e.Node})
		}
	})
	if len(want) != 184 || !slices.Equal(got, want) {
		t.Errorf("got %d frames %v,\nwant %d %v", len(got), got, len(want), want)
	}
}
