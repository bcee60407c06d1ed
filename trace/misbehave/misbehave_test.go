package misbehave_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/misbehave"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// scenario has nodes 0, 10, ... 90 for 100 s, with flows from 0 to 10 and from 20 to 10. Keys lack "misbehave.".
func scenario(settings ...string) *trace.Scenario {
	s := &trace.Scenario{Duration: 100 * trace.Second, Settings: trace.Settings{}}
	for i := range trace.NodeID(10) {
		s.Nodes = append(s.Nodes, trace.Node{ID: 10 * i})
	}
	for _, source := range []trace.NodeID{0, 20} {
		s.Flows = append(s.Flows, trace.Flow{Source: trace.Endpoint{Node: source}, Destination: trace.Endpoint{Node: 10}})
	}
	for _, pair := range settings {
		key, value, _ := strings.Cut(pair, "=")
		s.Settings["misbehave."+key] = trace.Setting{Value: value, Origin: trace.Origin{File: "a.toml", Line: 4}}
	}
	return s
}

func drawn(t *testing.T, count string, seed int64) (nodes []trace.NodeID) {
	t.Helper()
	spans, err := misbehave.Spans(scenario("count="+count), seed)
	if err != nil {
		t.Fatal(err)
	}
	for _, span := range spans {
		nodes = append(nodes, span.Node)
	}
	return nodes
}

func TestDrawsAreFairAndNestedAndSpareTheEndpoints(t *testing.T) {
	const seeds = 700
	times := map[trace.NodeID]int{}
	for seed := range int64(seeds) {
		one, three := drawn(t, "1", seed), drawn(t, "3", seed)
		if len(one) != 1 || len(slices.Compact(three)) != 3 || !slices.Contains(three, one[0]) {
			t.Fatalf("seed %d draws %v, and then %v", seed, one, three)
		}
		times[one[0]]++
	}
	for node, count := range times { // each of seven relays expects 100, with a deviation of 9
		if node < 30 || count < 65 || count > 135 {
			t.Errorf("node %d is drawn %d times", node, count)
		}
	}
	if all, none := drawn(t, "7", 1), drawn(t, "0", 1); len(all) != 7 || len(times) != 7 || none != nil {
		t.Errorf("7 draws %v, and 0 draws %v", all, none)
	}
}

// A stored run names its seed and not its nodes, so the draw must never change.
func TestASeedKeepsItsNodes(t *testing.T) {
	if got := drawn(t, "3", 1); !slices.Equal(got, []trace.NodeID{50, 60, 70}) {
		t.Errorf("seed 1 draws %v", got)
	}
}

func TestANodeMayHaveValuesOfItsOwn(t *testing.T) {
	s := scenario("kind=Selfish", "share=0.25", "from=5", "nodes=40@30, 0 30:black-hole,40:drop:0.5@1.5..20s,50@100")
	got, err := misbehave.Spans(s, 1)
	want := []misbehave.Span{
		{Node: 0, Kind: misbehave.Selfish, Share: 0.25, From: 5 * trace.Second, Until: trace.Never},
		{Node: 30, Kind: misbehave.BlackHole, Share: 0.25, From: 5 * trace.Second, Until: trace.Never},
		{Node: 40, Kind: misbehave.Drop, Share: 0.5, From: 1500 * trace.Millisecond, Until: 20 * trace.Second},
		{Node: 40, Kind: misbehave.Selfish, Share: 0.25, From: 30 * trace.Second, Until: trace.Never},
	}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestBadSettingsAreRefusedByName(t *testing.T) {
	for settings, want := range map[string]string{
		"nodes=30,35":          "misbehave.nodes: node 35 does not exist; the 10 nodes run from 0 to 90",
		"nodes=35@200":         "misbehave.nodes: node 35 does not exist",
		"count=8":              "misbehave.count: 8 is more than there are relays: 7 of the 10 nodes",
		"count=-1":             "misbehave.count: -1 is out of range",
		"count=1.5":            `misbehave.count: "1.5" is not a whole number`,
		"count=1 share=1.5":    "misbehave.share: 1.5 is out of range: it must be from 0 to 1",
		"count=1 share=-0.1":   "misbehave.share: -0.1 is out of range",
		"count=1 from=soon":    `misbehave.from: "soon" is not a time`,
		"count=1 kind=worm":    `misbehave.kind: "worm" is not one of drop, black-hole, selfish`,
		"count=1 nodes=30":     "misbehave.count: nodes are either drawn or named",
		"nodes=30,30":          "misbehave.nodes: node 30 is named twice",
		"nodes=30@1..9,30@8":   "misbehave.nodes: node 30 is named twice for the time from 8 s",
		"nodes=3-7":            `misbehave.nodes: "3-7" is not the number of a node`,
		"nodes=-1":             `misbehave.nodes: "-1" is not the number of a node`,
		"nodes=30:worm":        `misbehave.nodes: in "30:worm", the kind must be`,
		"nodes=30:drop:NaN":    `misbehave.nodes: in "30:drop:NaN", the share must be a number from 0 to 1`,
		"nodes=30@9..2":        `misbehave.nodes: in "30@9..2", the node must start before it stops`,
		"nodes=30@":            `misbehave.nodes: in "30@", "" is not a time`,
		"count=1 forgery=best": `misbehave.forgery: "best" is not one of`,
	} {
		_, err := misbehave.Spans(scenario(strings.Fields(settings)...), 1)
		if err == nil || !strings.HasPrefix(err.Error(), "a.toml:4: "+want) {
			t.Errorf("%s: got %v, want %s", settings, err, want)
		}
	}
}

func TestWhatChangesLessThanExpectedIsWarnedOf(t *testing.T) {
	for settings, want := range map[string]string{
		"":                                  "",
		"kind=black-hole count=0":           "",
		"kind=drop nodes=none":              "",
		"nodes=30:drop":                     "",
		"kind=black-hole":                   "no node misbehaves",
		"nodes=30":                          "misbehave.kind is not set",
		"kind=drop count=2 from=100":        "misbehaviour that begins at 100 s has no effect",
		"kind=black-hole count=2 share=0.5": "a black hole seldom has the route",
		"kind=drop count=2 forgery=mild":    "misbehave.forgery has no effect",
	} {
		s := scenario(strings.Fields(settings)...)
		r := setting.NewReader(s.Settings)
		misbehave.Read(r).Check(s, r)
		got := strings.Join(r.Warnings(), "\n")
		if r.Err() != nil || len(r.Warnings()) != min(1, len(want)) || !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %q and %v, want %q", settings, got, r.Err(), want)
		}
	}
}
