package papers

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace/load"
)

func TestEveryBuiltInPaperCanBeRun(t *testing.T) {
	got := ""
	for _, id := range BuiltIn() {
		full, quick := must(NewStudy(must(Open(id, false)), load.Options{})), must(NewStudy(must(Open(id, true)), load.Options{}))
		_, fullRuns := full.Plan.Runs()
		if _, quickRuns := quick.Plan.Runs(); quickRuns >= fullRuns || full.about.protocol != id || full.ID != id {
			t.Errorf("%s, of %s: %d quick runs, %d in full", full.ID, full.about.protocol, quickRuns, fullRuns)
		}
		got += fmt.Sprintf("%d/%d/%d ", len(full.claims), len(full.alts), len(full.figures))
	}
	if want := "4/3/3 10/2/5 7/6/5 5/3/3 9/4/4 "; got != want {
		t.Errorf("claims, alts and figures: got %s, want %s", got, want)
	}
}

func TestEveryFaultIsFoundBeforeAnyRun(t *testing.T) {
	const (
		figure = "[[figure]]\nname = 'f'\nmetric = 'sent'\n"
		alt    = "[[alt]]\nname = 'a'\n"
	)
	for text, want := range map[string]string{
		"[[claim]]\nmetric = 'energy'\ndirection = 'lower'\n":                `17: unknown metric "energy"; the nearest is`,
		"[[claim]]\ndirection = 'lower'\n":                                   "16: metric is missing",
		"[[claim]]\nmetric = 'sent'\ndirection = 'up'\n":                     `18: direction must be "higher" or "lower"`,
		"[[claim]]\nmetric = 'life_s'\ndirection = 'higher'\n":               "16: first = K",
		"[[claim]]\nmetric = 'dead_nodes'\ndirection = 'lower'\ntime = 21\n": "19: unknown point: the runs end at 20 s",
		"[[claim]]\nmetric = 'life_s'\ndirection = 'higher'\nfirst = 13\n":   "19: first is 13, and there are 12 nodes",
		"per = 'packets'\n":        `16: unknown metric "packets"`,
		"protocol = 'olsr'\n":      `16: unknown protocol "olsr"`,
		"baseline = 'dsr'\n":       "16: dsr is not among the experiment's protocols",
		"protocol = 'aodv'\n":      "13: this compares aodv with itself",
		"at = { pause = 3 }\n":     "16: unknown point: pause is never 3; under [vary] it is 0, 5",
		"versus = { speed = 3 }\n": `16: unknown point: "speed" is not under [vary], which has pause`,
		"at = { pause = [] }\n":    "16: this leaves no value of pause",
		"at = { pause = 0 }\n[quick]\nvary = { pause = [5] }\n": "16: this leaves no value of pause",
		"time = 10\n":             "16: only dead_nodes and nodes_alive are followed over time",
		"size = [30, 20]\n":       "16: size needs plain numbers from 0 up, in rising order",
		"size = '30%'\n":          "16: size needs plain numbers",
		"sise = 3\n":              `16: unknown key "sise" in claim; the nearest is size`,
		"says = ['a', 'b']\n":     "16: says takes one value",
		"relative_to = 'nodes'\n": "16: a change in energy_consumed_j cannot be relative to nodes",
		lessEnergy + "id = 1\n":   "19: two claims have the id 1",
		alt:                       "17: an alt needs a name, and something to change",
		alt + "claims = [7]\nbaseline = 'aodv'\n":                 "18: there is no claim 7",
		alt + "set = { queue.lenght = 3 }\n":                      `18: unknown setting "queue.lenght"`,
		alt + "set = { pl-aomdv-split.alpha = 3 }\n":              "18: pl-aomdv-split.alpha: 3 is out of range",
		figure + "x = 'time'\n":                                   "19: only dead_nodes and nodes_alive",
		figure + "x = 'nodes'\n":                                  `19: unknown point: "nodes"`,
		"[[figure]]\nname = '../f'\nmetric = 'sent'\nx = 'pause'": "17: a figure needs a name of its own",
		"[paper]\nid = '../p'\n":                                  `17: "../p" cannot name the paper's folder`,
		"[paper]\nstated = ['node']\n":                            `17: the experiment does not set "node"`,
	} {
		if _, err := studyOf(network+twoPauses+lessEnergy+text, true); err == nil || !strings.Contains(err.Error(), "p.toml:"+want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzPaper(f *testing.F) {
	f.Add(network + twoPauses + lessEnergy + "at = { pause = 5 }\n[[figure]]\nname = 'f'\nmetric = 'sent'\nx = 'pause'\n[quick]\nseeds = 2\n")
	f.Fuzz(func(t *testing.T, text string) {
		if paper, err := (Options{Quick: true}).parse("p.toml", text); err == nil && len(paper.claims) == 0 || err != nil && !strings.HasPrefix(err.Error(), "p.toml") {
			t.Errorf("got %v", err)
		}
	})
}
