package sweep

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
)

func TestEachPartOfARangeIsDrawnOnce(t *testing.T) {
	e := must(ParseExperiment("e.toml", head+tiny+`[unstated]
draws = 12
generate.pause = { from = 0.0, to = 60.0 }
energy.initial = { from = 1.0, to = 4096.0, scale = "log" }
queue.length = { from = 5, to = 8 }
mac.data_rate = ["1Mb", "2Mb", "11Mb"]
generate.width = { from = 600, to = 1200 }
generate.height = { with = "width" }
generate.nodes = { with = "width", values = [10, 20] }
`))
	counts := map[string]int{}
	draws := e.Sample(0)
	for _, d := range draws {
		number := func(key string) float64 { return must(strconv.ParseFloat(d[key].Value, 64)) }
		counts[fmt.Sprint("pause ", int(number("generate.pause")/5))]++
		counts[fmt.Sprint("battery ", int(math.Log2(number("energy.initial"))))]++
		counts["queue "+d["queue.length"].Value]++
		counts[d["mac.data_rate"].Value]++
		if width := number("generate.width"); number("generate.height") != width || (number("generate.nodes") == 20) != (width >= 900) {
			t.Errorf("these are not tied: %v", d)
		}
	}
	if len(counts) != 12+12+4+3 || counts["queue 5"] != 3 || counts["queue 8"] != 3 || counts["11Mb"] != 4 {
		t.Errorf("got %v", counts)
	}
	if fmt.Sprint(e.Sample(0)) != fmt.Sprint(draws) || fmt.Sprint(e.Sample(1)) == fmt.Sprint(draws) {
		t.Error("a batch must always be the same, and differ from the next")
	}
}

func TestASweepRunsEachDraw(t *testing.T) {
	const text = head + tiny + "[unstated]\ndraws = 3\ngenerate.packet_rate = [10, 20, 40]\n"
	done, _, results := sweep(t, text, t.TempDir(), 2)
	for _, g := range results.Groups {
		rate := must(strconv.ParseFloat(g.Value("packet_rate"), 64))
		if perSecond := g.Estimate(analyze.Sent).Mean / 2 / 2.85; math.Abs(perSecond/rate-1) > 0.1 {
			t.Errorf("at %g packets a second, %g are sent", rate, perSecond)
		}
	}
	figures := must(planOf(t, text)).Summary(results).Figures
	if done != 3*2*2 || len(figures) != 1 || figures[0].Validate() != nil || len(figures[0].Panels[0].Series[1].Points) != 3 {
		t.Errorf("%d runs, and the figures %+v", done, figures)
	}
}

func TestTiedSettingsChangeTogether(t *testing.T) {
	plan := must(planOf(t, head+"[generate]\nflows = 1\n[vary]\ngenerate.nodes = [4, 9]\n"+
		"generate.width = { with = 'nodes', values = [200, 300] }\nqueue.length = { with = 'nodes' }\n"))
	var got []string
	for _, c := range plan.cases {
		got = append(got, c.settings["generate.nodes"].Value+"/"+c.settings["generate.width"].Value+"/"+c.settings["queue.length"].Value)
	}
	if !slices.Equal(got, []string{"4/200/4", "4/200/4", "9/300/9", "9/300/9"}) {
		t.Errorf("got %v", got)
	}
}
