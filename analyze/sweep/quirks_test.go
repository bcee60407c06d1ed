package sweep

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/trace"
)

func TestQuirksAreAddedUpOverStoredRuns(t *testing.T) {
	stored := func(protocol string, quirk trace.Quirk, count int) (run results.Run) {
		collector := analyze.NewCollector()
		collector.Record(&trace.Event{Kind: trace.Quirked, Quirk: &trace.QuirkCount{Quirk: quirk, Count: count}})
		measured := collector.Result()
		text, err := json.Marshal(results.Of(&measured))
		if err != nil || json.Unmarshal(text, &run) != nil {
			t.Fatal(err, string(text))
		}
		run.Protocol = protocol
		run.Warnings = run.Warnings[:1] // the rest are about the lack of packets
		return run
	}
	bug, crash := trace.Quirk{Name: "bug", Effect: "it jams"}, trace.Quirk{Name: "crash", Effect: "it overflows", Fatal: true}
	got := CountWarnings([]results.Run{stored("aodv", bug, 3), stored("dsr", crash, 1), stored("aodv", bug, 4)})
	want := []string{
		"aodv: a bug of ns-2 acted 7 times in 2 runs: it jams (bug); ns2.quirks=false leaves it out",
		"dsr: ns-2 would have stopped, but the replay carries on: it overflows (crash, once)",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
