package analyze_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace"
)

func figureNamed(t *testing.T, figures []analyze.Figure, name string) analyze.Figure {
	t.Helper()
	at := slices.IndexFunc(figures, func(f analyze.Figure) bool { return f.Name == name })
	if at < 0 {
		t.Fatalf("there is no figure %s", name)
	}
	return figures[at]
}

func TestTheDelayCDFIsTheMeanOfEachRunsOwn(t *testing.T) {
	runs := [][]float64{{1.1, 3.3, 3.3, 900}, {7.7, 55}} // in ms
	var g analyze.Group
	for _, delays := range runs {
		c := analyze.NewCollector()
		for i, delay := range delays {
			deliver(c, i, trace.Time(i)*trace.Second, trace.Seconds(delay/1000))
		}
		g.Results = append(g.Results, c.Result())
	}
	points := figureNamed(t, analyze.Figures([]analyze.Group{g}), "delay-cdf").Panels[0].Series[0].Points
	for _, p := range points {
		want := 0.0
		for _, delays := range runs {
			below, _ := slices.BinarySearch(delays, p.X)
			want += 50 * float64(below) / float64(len(delays))
		}
		if math.Abs(p.Mean-want) > 1e-9 || p.N != 2 {
			t.Fatalf("at %g ms: got %v, want %g", p.X, p.Estimate, want)
		}
	}
	if first, last := points[0], points[len(points)-1]; first.Mean != 0 || last.Mean != 100 || first.X < 1.05 || last.X > 950 {
		t.Errorf("it runs from %v to %v", first, last)
	}
}

func TestDropReasonsAddUpToWhatWasLost(t *testing.T) {
	many := []analyze.Fate{{Class: analyze.Delivered, Count: 55}}
	for i := range 9 {
		many = append(many, analyze.Fate{Class: analyze.Dropped, Layer: trace.Router, Reason: trace.Reason(fmt.Sprint("R", i)), Count: 9 - i})
	}
	g := analyze.Group{Results: []analyze.Result{{Fates: many}, {Fates: []analyze.Fate{{Class: analyze.Delivered, Count: 7}}}, {}}}
	panel := figureNamed(t, analyze.Figures([]analyze.Group{g}), "drop-reasons").Panels[0]
	s := panel.Series[0]
	got := fmt.Sprintln(panel.X.Categories[0], s.Points[0].Mean, panel.X.Categories[7], s.Points[7].Mean, s.Total.N, s.Total.Mean)
	if want := "routing: reason R0 4.5 other 1.5 2 22.5\n"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestUnlikeRunsNeverShareASeries(t *testing.T) {
	var groups []analyze.Group
	for i := range 8 { // its hops tell which group a point is
		groups = append(groups, analyze.Group{Label: []string{"aodv", "dsr"}[i/4], Results: []analyze.Result{{Metrics: analyze.Metrics{analyze.HopsMean: float64(i)}}},
			Parameters: []analyze.Parameter{{Name: "nodes", Value: []string{"100", "20"}[i/2%2]}, {Name: "../rate", Value: []string{"1Mb", "2Mb"}[i%2]}}})
	}
	for _, c := range []struct {
		groups    []analyze.Group
		x, series string
		want      string
	}{
		{groups, "nodes", "", "hops_mean-by-nodes curves [../rate = 1Mb] aodv 20:2 100:0 dsr 20:6 100:4 curves [../rate = 2Mb] aodv 20:3 100:1 dsr 20:7 100:5"},
		{groups[:4], "../rate", "", "hops_mean-by-.._rate grouped-bars [] nodes = 100 0:0 1:1 nodes = 20 0:2 1:3"},
		{groups, "nodes", "../rate", "hops_mean-by-nodes curves [aodv] ../rate = 1Mb 20:2 100:0 ../rate = 2Mb 20:3 100:1 curves [dsr] ../rate = 1Mb 20:6 100:4 ../rate = 2Mb 20:7 100:5"},
		{groups[:2], "", "../rate", "hops_mean-by-protocol grouped-bars [] ../rate = 1Mb 0:0 ../rate = 2Mb 0:1"},
		{[]analyze.Group{groups[0], groups[4]}, "", "", "comparison bars [] aodv 0:0 dsr 0:4"},
	} {
		var words []string
		for _, figure := range analyze.MetricFigures(c.groups, analyze.Choice{Metrics: []analyze.Metric{analyze.HopsMean}, X: c.x, Series: c.series}) {
			words = append(words, figure.Name)
			for _, panel := range figure.Panels {
				words = append(words, string(panel.Kind), "["+panel.Title+"]")
				for _, s := range panel.Series {
					words = append(words, s.Label)
					for _, p := range s.Points {
						words = append(words, fmt.Sprintf("%g:%g", p.X, p.Mean))
					}
				}
			}
		}
		if got := strings.Join(words, " "); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}

func TestTheMapLinksTheLivingAndBreaksATrackAtAJump(t *testing.T) {
	s := &trace.Scenario{Duration: 100 * trace.Second,
		Nodes: []trace.Node{{ID: 3, Name: "sink"}, {ID: 5, Start: trace.Position{X: 250}}, {ID: 7, Start: trace.Position{X: 100}}, {ID: 9, Start: trace.Position{X: 900}}},
		Moves: []trace.Move{
			{Node: 9, Target: trace.Position{X: 800}, Speed: 50},
			{At: 5 * trace.Second, Node: 9, Target: trace.Position{X: 600}, Jump: true},
			{At: 5 * trace.Second, Node: 9, Target: trace.Position{}, Speed: 20},
		}}
	results := []analyze.NodeResult{{Node: 5, Metrics: analyze.Metrics{analyze.EnergyConsumed: 2}}, {Node: 7, Metrics: analyze.Metrics{analyze.Death: 4}}}
	field := analyze.MapFigure(s, 10*trace.Second, 250, results).Panels[0].Field
	nodes := field.Nodes
	got := fmt.Sprintln(nodes[0].Name, nodes[0].Energy, nodes[1].Name, *nodes[1].Energy, nodes[2].Dead, field.Links, nodes[3].Track, field.TrackLabel)
	if want := "sink <nil> 5 2 true [[0 1] [1 3]] [[{900 0} {800 0}] [{600 0} {500 0}]] Track (last 10 s)\n"; got != want {
		t.Errorf("got  %swant %s", got, want)
	}
}
