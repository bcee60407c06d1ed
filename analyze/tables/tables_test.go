package tables_test

import (
	"os"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
)

func ExampleHeadline() {
	groups := []analyze.Group{
		{Label: "once", Results: []analyze.Result{{Metrics: analyze.Metrics{analyze.Sent: 120, analyze.DelayMean: 0.01234}}}},
		{Label: "thrice", Results: []analyze.Result{
			{Metrics: analyze.Metrics{analyze.Sent: 120, analyze.DelayMean: 0.02, analyze.HopsMean: 2}},
			{Metrics: analyze.Metrics{analyze.Sent: 120, analyze.DelayMean: 0.021}},
			{Metrics: analyze.Metrics{analyze.Sent: 120, analyze.DelayMean: 0.022}},
		}},
	}
	if err := tables.Headline(groups)[0].WriteText(os.Stdout); err != nil {
		panic(err)
	}
	// Output:
	//               Mean delay
	// Run     Sent        (ms)           Hops
	// ─────────────────────────────────────────
	// once     120  12.3           -
	// thrice   120  21.0 ± 2.5  2.00 (1 of 3)
}

func TestNamesStayText(t *testing.T) {
	table := tables.Table{Header: []string{"a", "b", "c"}, Rows: [][]string{{"=SUM(A1)", "-1.5", "\x1b[2Jx,y"}}}
	var csv, text strings.Builder
	if table.WriteCSV(&csv) != nil || csv.String() != "a,b,c,format_version\n'=SUM(A1),-1.5,\"\x1b[2Jx,y\",1\n" {
		t.Errorf("got %q", csv.String())
	}
	if table.WriteText(&text) != nil || strings.Contains(text.String(), "\x1b") {
		t.Errorf("got %q", text.String())
	}
}

func TestCompleteShowsEveryMetric(t *testing.T) {
	metrics, columns := analyze.Metrics{}, 0
	for _, d := range analyze.Definitions() {
		metrics[d.Metric] = 1
	}
	for _, table := range tables.Complete([]analyze.Group{{Results: []analyze.Result{{Metrics: metrics}}}}) {
		columns += len(table.Header) - 1
	}
	if columns != len(metrics) {
		t.Errorf("%d columns for %d metrics", columns, len(metrics))
	}
}
