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
		ranges = "[unstated]\n"
		fact   = ranges + "queue.length = [5, 9]\n[[fact]]\nmetric = 'sent'\n"
		claim  = "[[claim]]\nmetric = 'delivery_ratio'\n"
	)
	for text, want := range map[string]string{
		"[[claim]]\nmetric = 'energy'\ndirection = 'lower'\n":                `17: unknown metric "energy"; the nearest is`,
		"[[claim]]\ndirection = 'lower'\n":                                   "16: metric is missing",
		"[[claim]]\nmetric = 'sent'\ndirection = 'up'\n":                     `18: direction must be "higher" or "lower"`,
		"[[claim]]\nmetric = 'life_s'\ndirection = 'higher'\n":               "16: first = K",
		"[[claim]]\nmetric = 'dead_nodes'\ndirection = 'lower'\ntime = 21\n": "19: unknown point: the runs end at 20 s",
		"[[claim]]\nmetric = 'life_s'\ndirection = 'higher'\nfirst = 13\n":   "19: first is 13, and there are 12 nodes",
		"per = 'packets'\n":        `16: unknown metric "packets"`,
		"protocol = 'tora'\n":      `16: unknown protocol "tora"`,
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

		ranges:                       "16: [unstated] has no range",
		ranges + "queue.length = []": "17: the list of queue.length is empty",
		ranges + "queue.length = { from = 9, to = 5 }":                "17: the range of queue.length is reversed: it runs from 9 down to 5",
		ranges + "queue.length = { from = 5, to = 5 }":                "17: the range of queue.length is empty",
		ranges + "queue.length = { from = 5 }":                        "17: the range of queue.length needs both from and to",
		ranges + "queue.length = { from = 0, to = 5, scale = 'log' }": "17: the range of queue.length starts at 0",
		ranges + "queue.length = { from = 1, to = 5, scale = 'ln' }":  `17: the scale of queue.length is "ln"`,
		ranges + "queue.length = { from = 1, to = 5, step = 1 }":      `17: unknown key "step"`,
		ranges + "queue.length = { from = -3, to = 50 }":              "17: queue.length: -3 is out of range",
		ranges + "queue.lenght = { from = 1, to = 5 }":                `17: unknown setting "queue.lenght"; the nearest is queue.length`,
		ranges + "mac.data_rate = ['1Mb', 'fast']":                    "17: mac.data_rate: ",
		ranges + "generate.pause = [1, 2]":                            "17: generate.pause is under [vary], so it cannot be drawn too",
		ranges + "generate.height = { with = 'width' }":               `17: generate.height is tied to "width", which has no range`,
		fact:                      "18: a fact needs between",
		fact + "between = [5, 2]": "20: between is reversed",
		"[[fact]]\nmetric = 'sent'\nbetween = [1, 2]":                       "16: a fact screens the draws from [unstated]",
		claim + "above = 95":                                                "18: delivery_ratio is a share from 0 to 1",
		claim + "above = [0.1, 0.2, 0.3]":                                   "18: above has 3 values",
		claim + "above = 0.5\ndirection = 'higher'":                         "19: a claim of a level takes no direction",
		claim + "direction = 'same'\nsize = 3":                              "19: a claim that two things are about the same takes no size",
		claim + "direction = 'lower'\ntrend = 'pause'\nat = { pause = 0 }":  "19: a trend needs at least two values of pause",
		claim + "direction = 'lower'\ntrend = 'pause'\ncrossover = 'pause'": "20: a claim takes only one of trend and crossover",
		claim + "direction = 'lower'\nranking = ['aodv', 'AODV']":           "19: AODV is in the ranking twice",
		"[[reading]]\nof = 3\nmetric = 'sent'\ndirection = 'lower'":         `17: a reading needs of = the id of a claim`,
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
