package analyze_test

import (
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

// emptyingChain loses its middle node at 10 s, and the other two at 20 s. The first walks at 1 m/s.
func emptyingChain(absent string) *trace.Scenario {
	n := replaytest.Chain(30, 3).Set("nodes.absent=" + absent)
	n.Moves = []trace.Move{{Target: trace.Position{X: 120, Y: 500}, Speed: 1}}
	for i, node := range []trace.NodeID{1, 0, 2} {
		leave := trace.TimedChange{At: trace.Time(min(i+1, 2)) * 10 * trace.Second, What: trace.Leave}
		n.Changes = append(n.Changes, trace.NodeChange{Node: node, TimedChange: leave})
	}
	return &n.Scenario
}

func TestConnectivityCountsOnlyTheNodesThatAreOn(t *testing.T) {
	between := func(absent string, from trace.Time) analyze.Metrics {
		spans := analyze.Spans(from*trace.Second, (from+5)*trace.Second, 100*trace.Second)
		return analyze.MeasureConnectivityIn(emptyingChain(absent), 250, spans)[0].Metrics
	}
	const neighbors, partitions, pairs, changes = analyze.Neighbors, analyze.Partitions, analyze.ConnectedPairs, analyze.LinkChanges
	replaytest.Equal(t, "the ends alone", between("off", 12), analyze.Metrics{neighbors: 0, partitions: 2, pairs: 0, changes: 0})
	replaytest.Equal(t, "no node", between("off", 22), analyze.Metrics{partitions: 0, changes: 0})
	replaytest.Equal(t, "links lost", between("off", 8)[changes], 2)
	replaytest.Equal(t, "with relays", between("relay", 22)[pairs], 1)
}

func TestMeanSpeedIsOverTheTimeThatNodesAreOn(t *testing.T) {
	var result analyze.Result
	result.MeasureExtras(nil, emptyingChain("off"), 250, 0)
	replaytest.Near(t, "m/s", result.Extras[analyze.SpeedMean], 20.0/(20+10+20), 1e-9)
	result.MeasureExtras(nil, emptyingChain("off"), 250, 25*trace.Second)
	replaytest.Equal(t, "with no node", result.Extras, analyze.Metrics{})
}

func TestAMapLeavesOutAbsentNodes(t *testing.T) {
	for at, want := range map[trace.Time]struct {
		nodes, links int
		caption      string
	}{5: {3, 2, "within 250 m."}, 15: {2, 0, "(1) are left out."}, 25: {3, 0, "none has a link."}} {
		figure := analyze.MapFigure(emptyingChain("off"), at*trace.Second, 250, nil)
		field := figure.Panels[0].Field
		if len(field.Nodes) != want.nodes || len(field.Links) != want.links || !strings.HasSuffix(figure.Caption, want.caption) {
			t.Errorf("%d nodes and %d links: %s", len(field.Nodes), len(field.Links), figure.Caption)
		}
	}
}
