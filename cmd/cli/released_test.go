package cli

import (
	"bytes"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/papers"
	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/trace/load"
)

// These tests open what the first release stored.

func inReleasedFiles(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS(testdata+"released")); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
}

func savedRuns(t *testing.T, path string) []results.Run {
	t.Helper()
	runs, warnings, err := results.ReadFiles(path)
	if err != nil || warnings != nil {
		t.Fatal(err, warnings)
	}
	return runs
}

// checkHas fails unless each run has the metrics of its saved one. Later releases may have more.
func checkHas(t *testing.T, what string, got, saved []results.Run) {
	t.Helper()
	if len(got) != len(saved) {
		t.Fatalf("%s: %d runs, want %d", what, len(got), len(saved))
	}
	for i, run := range saved {
		if got[i].Protocol != run.Protocol || got[i].Seed != run.Seed || run.Metrics[analyze.Sent] == 0 {
			t.Errorf("%s: got %+v, want %+v", what, got[i], run)
		}
		for metric, want := range run.Metrics {
			if value, known := got[i].Metrics[metric]; !known || math.Abs(value-want) > 1e-9*want {
				t.Errorf("%s, run %d: %s is %g, want %g", what, i, metric, value, want)
			}
		}
	}
}

func TestAReleasedScenarioAndTracesGiveTheSameResults(t *testing.T) {
	inReleasedFiles(t)
	checkHas(t, "the scenario", resultsOf(t, "replay", "scenario.toml").Runs, savedRuns(t, "replay.json"))
	checkHas(t, "the traces", resultsOf(t, "analyze", "old.tr.zst", "new.tr.zst").Runs, savedRuns(t, "analyze.json"))
}

func TestReleasedResultsAreDrawnAsTheyWere(t *testing.T) {
	inReleasedFiles(t)
	checkHas(t, "the CSV", savedRuns(t, "sweep/results.csv"), savedRuns(t, "results.json"))
	for _, args := range [][]string{{"sweep"}, {"sweep", "--metric=delivery_ratio"}, {"sweep/results.csv", "--metric=delivery_ratio"}, {"results.json", "--metric=delivery_ratio"}} {
		out := t.TempDir()
		succeed(t, append([]string{"plot", "--out", out}, args...)...)
		if !bytes.Equal(check(os.ReadFile(out+"/delivery_ratio-by-pause.csv")), check(os.ReadFile("figure.csv"))) {
			t.Errorf("%q: the figure's numbers differ", args)
		}
	}
}

func TestAReleasedSweepIsRedoneAndKept(t *testing.T) {
	inReleasedFiles(t)
	log, saved := check(os.ReadFile("sweep/runs/first.log")), savedRuns(t, "results.json")
	store := check(sweep.OpenStore("sweep"))
	stored := check(store.All())
	if store.Damaged != 0 || len(stored) != len(saved) || stored[0].Metrics[analyze.Sent] == 0 || len(stored[0].Deaths) != int(stored[0].Metrics[analyze.DeadNodes]) {
		t.Errorf("%d lines are damaged, and the runs are %+v", store.Damaged, stored)
	}

	_, stderr, exitCode := invoke(t, "sweep", "experiment.toml", "--out", "sweep")
	if exitCode != 0 || !strings.Contains(stderr, "8 runs to be done again: an earlier release made them") {
		t.Errorf("exit %d: %s", exitCode, stderr)
	}
	if !bytes.Equal(check(os.ReadFile("sweep/runs/first.log")), log) {
		t.Error("the old runs were changed")
	}
	checkHas(t, "the sweep", savedRuns(t, "sweep/results.csv"), saved)
}

func TestAReleasedPaperHasTheSameRuns(t *testing.T) {
	study := check(papers.NewStudy(check(papers.Open(testdata+"released/paper.toml", false)), load.Options{}))
	if _, runs := study.Plan.Runs(); runs != 1000 {
		t.Errorf("it has %d runs", runs)
	}
}
