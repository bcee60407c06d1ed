package recorded_test

import (
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

var (
	layoutCount = flag.Int("layouts", 0, "how many networks the study of estimated layouts runs on real ns-2")
	firstLayout = flag.Int("first-layout", 1, "the seed of the first of them")
	layoutSeeds = flag.Int("layout-seeds", 20, "the replays of each network, from its trace and from its script")
	keptLayouts = flag.String("keep-layouts", "", "a folder in which to leave each script and trace")
)

// How close an estimate must come.
const (
	lengthTolerance   = 1 // metres
	deliveryTolerance = 0.03
	hopsTolerance     = 0.06 // of the true mean
)

// outcome compares a trace, given alone, with the script that made it.
type outcome struct {
	links, closeLinks int
	// Means over the seeds: from the trace, and from the script.
	delivery, hops [2]float64
	inferred       string
}

func (o outcome) replaysAlike() bool {
	return math.Abs(o.delivery[0]-o.delivery[1]) <= deliveryTolerance && math.Abs(o.hops[0]-o.hops[1]) <= hopsTolerance*o.hops[1]
}

func (o outcome) String() string {
	return fmt.Sprintf("%d of %d links; delivery %.3f, truly %.3f; hops %.2f, truly %.2f;%s",
		o.closeLinks, o.links, o.delivery[0], o.delivery[1], o.hops[0], o.hops[1], o.inferred)
}

// TestLayoutStudy is the study in docs/positions.md.
func TestLayoutStudy(t *testing.T) {
	if *layoutCount == 0 {
		t.Skip("it runs real ns-2, and needs -layouts N")
	}
	var links, closeLinks, alike int
	for seed := *firstLayout; seed < *firstLayout+*layoutCount; seed++ {
		n, folder := drawNetwork(seed), t.TempDir()
		if *keptLayouts != "" {
			folder = filepath.Join(*keptLayouts, fmt.Sprint(seed))
		}
		ns := exec.CommandContext(t.Context(), "ns", filepath.Base(writeScript(t, n, folder)))
		ns.Dir = folder
		if printed, err := ns.CombinedOutput(); err != nil {
			t.Fatalf("seed %d: ns: %v\n%s", seed, err, printed)
		}
		o, err := compare(t, filepath.Join(folder, "out.tr"), filepath.Join(folder, "run.tcl"), *layoutSeeds)
		switch {
		case err != nil:
			t.Logf("%d (%v): REFUSED: %v", seed, n, err)
		case o.replaysAlike():
			alike++
			t.Logf("%d (%v): %v", seed, n, o)
		default:
			t.Logf("%d (%v): FAR OFF: %v", seed, n, o)
		}
		links, closeLinks = links+o.links, closeLinks+o.closeLinks
	}
	t.Logf("%d of %d links are within %d m; %d of %d networks replay alike", closeLinks, links, lengthTolerance, alike, *layoutCount)
	if 100*closeLinks < 95*links || 10*alike < 9**layoutCount {
		t.Error("95% of the links should be that close, and nine in ten networks should replay alike")
	}
}

func TestStoredTracesReplayAsTheirScriptsDo(t *testing.T) {
	for _, seed := range []int{6, 23, 24, 41} { // one for each protocol
		n, path := drawNetwork(seed), fmt.Sprintf("../../testdata/layouts/drawn-%d.tr.zst", seed)
		o, err := compare(t, path, writeScript(t, n, t.TempDir()), 10)
		if err != nil || o.links == 0 || o.closeLinks < o.links || !o.replaysAlike() {
			t.Errorf("%s (%v): %v, error %v", path, n, o, err)
		}
	}
}

func writeScript(t *testing.T, n *network, folder string) string {
	t.Helper()
	path := filepath.Join(folder, "run.tcl")
	if err := os.MkdirAll(folder, 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(n.text.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// compare returns the error with which the trace is refused, if it is. None of its links then counts as close.
func compare(t *testing.T, tracePath, scriptPath string, seeds int) (o outcome, err error) {
	t.Helper()
	truth, _, err := load.Scenario([]string{scriptPath}, load.Options{})
	if err != nil {
		t.Fatal(err)
	}
	firstHeard := map[[2]trace.NodeID]trace.Time{}
	listener := trace.SinkFunc(func(e *trace.Event) {
		link := [2]trace.NodeID{min(e.Node, e.Link.Transmitter), max(e.Node, e.Link.Transmitter)}
		if e.Kind == trace.Receive && e.Link.EtherType != 0 && firstHeard[link] == 0 {
			firstHeard[link] = e.Time
		}
	})
	in, err := load.Read([]string{tracePath}, load.Options{Seed: 1, Recorded: listener})
	if err != nil {
		return outcome{links: len(firstHeard)}, err
	}
	o.links, o.closeLinks = compareLinks(firstHeard, in, truth)
	for _, key := range []string{"radio.range", "radio.sense_range", "mac.data_rate", "queue.length"} {
		if inferred, found := in.Scenario.Settings[key]; found {
			o.inferred += " " + key + "=" + inferred.Value
		}
	}
	for seed := int64(1); seed <= int64(seeds); seed++ {
		drawn, err := in.Draw(seed)
		if err != nil {
			t.Fatal(err)
		}
		for i, s := range []*trace.Scenario{drawn, truth} {
			metrics := replayOnce(t, s, seed)
			o.delivery[i] += metrics[analyze.DeliveryRatio] / float64(seeds)
			o.hops[i] += metrics[analyze.HopsMean] / float64(seeds)
		}
	}
	return o, nil
}

// compareLinks counts the links with an estimated end, and those among them that have their true length.
func compareLinks(firstHeard map[[2]trace.NodeID]trace.Time, in *load.Inputs, truth *trace.Scenario) (links, closeLinks int) {
	for link, at := range firstHeard {
		if !slices.Contains(in.Estimated, link[0]) && !slices.Contains(in.Estimated, link[1]) {
			continue
		}
		length := func(s *trace.Scenario) float64 {
			positions := s.PositionsAt(at)
			return positions[link[0]].Distance(positions[link[1]])
		}
		links++
		if math.Abs(length(in.Scenario)-length(truth)) <= lengthTolerance {
			closeLinks++
		}
	}
	return links, closeLinks
}

func replayOnce(t *testing.T, s *trace.Scenario, seed int64) analyze.Metrics {
	t.Helper()
	protocol, err := registry.Set().Own(s)
	if err != nil {
		t.Fatal(err)
	}
	plan, err := replay.Prepare(s, protocol)
	if err != nil {
		t.Fatal(err)
	}
	collector := analyze.NewCollector()
	if err := plan.Run(t.Context(), replay.Options{Seed: seed}, collector); err != nil {
		t.Fatal(err)
	}
	return collector.Result().Metrics
}
