package cli

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
)

var mobileRun = []string{"replay", testdata + "ns2-runs/plain.tcl", "--duration", "20", "--protocol", "all", "--set", "energy.initial=1",
	// Without these, DSDV and OLSR would carry too little in 20 s for a node to die.
	"--set", "dsdv.settling_time=0", "--set", "olsr.hello_interval=1", "--set", "olsr.tc_interval=1"}

func TestEqualSeedsGiveEqualBytesForAnyJobs(t *testing.T) {
	outputs := func(jobs string) map[string]string {
		folder := t.TempDir()
		files := map[string]string{"stdout": succeed(t, slices.Concat(mobileRun,
			[]string{"--seeds", "2", "--jobs", jobs, "--format", "json", "--trace", folder + "/run.tr", "--plots", folder})...)}
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			content, _ := os.ReadFile(filepath.Join(folder, entry.Name()))
			files[entry.Name()] = strings.ReplaceAll(string(content), folder+"/run.tr", "") // the report shows --trace
		}
		return files
	}
	serial := outputs("1")
	if serial["run-aodv-1.tr"] == serial["run-aodv-2.tr"] || serial["nodes-alive.svg"] == "" {
		t.Error("expected a different trace for each seed, and figures")
	}
	if !reflect.DeepEqual(serial, outputs("4")) {
		t.Error("the output depends on --jobs")
	}
}

func TestAnalysingOurOwnTraceGivesTheReplaysNumbers(t *testing.T) {
	// What a trace rounds: energy to 1 µJ a node, and the time of a death to 1 µs.
	rounded := []analyze.Metric{analyze.EnergyFairness, analyze.EnergyConsumed, analyze.EnergyActive, analyze.EnergyAboveIdle, analyze.FirstDeath}
	untraced := resultsOf(t, mobileRun...).Runs
	for _, c := range []struct {
		name, flags string
		unrecorded  []analyze.Metric
	}{
		{".tr", "--trace-mac", []analyze.Metric{analyze.Offered}},
		{".tr.gz", "--trace-format=old", []analyze.Metric{analyze.Offered, analyze.Collisions, analyze.FramesSent}},
		{".tr.zst", "--trace-mac --trace-format=new", []analyze.Metric{analyze.Offered, analyze.EnergyActive, analyze.EnergyAboveIdle, analyze.EnergyUnbilled}},
	} {
		stem := filepath.Join(t.TempDir(), "run")
		traced := resultsOf(t, slices.Concat(mobileRun, strings.Fields(c.flags), []string{"--trace", stem + c.name})...).Runs
		if !reflect.DeepEqual(traced, untraced) {
			t.Errorf("%s changes the results", c.flags)
		}
		for _, replayed := range traced {
			read := resultsOf(t, "analyze", stem+"-"+replayed.Protocol+"-1"+c.name).Runs[0]
			if read.Protocol != replayed.Protocol || read.Seed != "1" || read.Trace.SkippedLines != 0 || replayed.Metrics[analyze.DeadNodes] == 0 {
				t.Errorf("%s: got %+v", c.flags, read)
			}
			for metric, want := range replayed.Metrics {
				got, known := read.Metrics[metric]
				if known == slices.Contains(c.unrecorded, metric) || known && got != want && (!slices.Contains(rounded, metric) || math.Abs(got-want) > 1e-5) {
					t.Errorf("%s %s: %s is %v (known %v), want %v", replayed.Protocol, c.flags, metric, got, known, want)
				}
			}
		}
	}
}

func TestReplayingOurOwnTraceRepeatsItsTraffic(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.tr")
	first := resultsOf(t, "replay", testdata+"chain.tcl", "--set", "mac.data_rate=2Mb", "--trace", path).Runs[0].Metrics
	if again := resultsOf(t, "replay", path); !reflect.DeepEqual(again.Runs[0].Metrics, first) {
		t.Errorf("got %v, want %v", again.Runs[0].Metrics, first)
	}
}

func TestDemoTraceIsSmallAndItsReplayLandsNearIt(t *testing.T) {
	got := resultsOf(t, "demo", "--out", t.TempDir())
	if len(demoTrace) >= 1e6 || got.Recorded[analyze.DeadNodes] == 0 || strings.Contains(strings.Join(got.Warnings, ""), "lands far") {
		t.Errorf("%d bytes, recorded %v, warnings %q", len(demoTrace), got.Recorded, got.Warnings)
	}
}
