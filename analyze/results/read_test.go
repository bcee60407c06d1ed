package results

import (
	"bytes"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
)

func read(text string) (runs []Run, warnings []string, err error) {
	t, err := ReadText("r", strings.NewReader(text))
	if err != nil {
		return nil, nil, err
	}
	d, err := t.Document()
	if err != nil {
		return nil, nil, err
	}
	return d.AllRuns(), t.Warnings, nil
}

func TestARecordComesBackFromEachFormat(t *testing.T) {
	d := NewDocument()
	d.Runs = []Run{
		{Input: "a <b>", Protocol: "aodv", Seed: SeedOf(7), Parameters: Parameters{{Name: "nodes", Value: "20"}},
			Metrics: analyze.Metrics{analyze.Sent: 10, analyze.DelayMean: 0.1234567890123}, Mechanisms: map[string]int{"m": 2}, Deaths: []float64{1.5}},
		{Input: "=b", Protocol: "dsr", Seed: SeedOf(-1), Parameters: Parameters{{Name: "nodes", Value: "40"}}, Metrics: analyze.Metrics{}, Failure: "why"},
	}
	for _, format := range []tables.Format{tables.JSON, tables.CSV} {
		var text bytes.Buffer
		if err := (&Output{Document: d}).Write(&text, format); err != nil {
			t.Fatal(err)
		}
		runs, warnings, err := read(text.String())
		if err != nil || warnings != nil || len(runs) != 2 {
			t.Fatal(format, err, warnings)
		}
		for i, got := range runs {
			want := d.Runs[i]
			want.Origin, want.Warnings = got.Origin, got.Warnings
			if format == tables.CSV { // which has no columns for these
				want.Mechanisms, want.Deaths, want.Failure = nil, nil, ""
			}
			if !reflect.DeepEqual(got, want) {
				t.Errorf("%s: got  %+v\nwant %+v", format, got, want)
			}
		}
	}
}

func TestASpreadsheetGivesTheCleanResult(t *testing.T) {
	const want = "[aodv 1 map[delay_mean_s:0.02 delivery_ratio:0.9]][aodv 2 map[delay_mean_s:0.04 delivery_ratio:0.75]]"
	const head, rows = "protocol,seed,delivery_ratio,delay_mean_s\n", "aodv,1,0.9,0.02\naodv,2,0.75,0.04\n"
	for text, warning := range map[string]string{
		head + rows: "",
		"Protocol,SEED,Delivery_Ratio,DELAY_MEAN_S\n" + rows:                                 "",
		"Routing Protocol,Seed,Delivery Ratio,Mean delay (s)\n" + rows:                       "",
		"protocol,seed,PDR (%),Average end-to-end delay [ms]\naodv,1,90,20\naodv,2,75,40\n":  "",
		"protocol,seed,Delivery %,delay_ms\naodv,1,90,20\naodv,2,75,40\n":                    "",
		"seed;Delivery;Delay in ms;Protocol\n1;90%;20,0;aodv\n2;75,0 %;40;aodv\n":            "",
		"Protocol,Seed,Delivery Ratio,Delay Mean S\naodv,1.0,0.9,0.02\naodv,2.0,0.75,0.04\n": "",
		head + "AODV,1,0.9,0.02\nAodv,2,0.75,0.04\n":                                         "",
		head + rows + "Average,,0.825,0.03\n":                                                `r:4: the row "Average" sums up others`,
		head + rows + "aodv,mean,0.825,0.03\n":                                               `r:4: the row "mean"`,
		head + rows + "AODV Total,,1.65\n":                                                   `r:4: the row "AODV Total"`,
		head + "aodv,1,0.9,0.02\nStd. dev.,,0.1,0.01\naodv,2,0.75,0.04\n":                    `r:3: the row "Std. dev."`,
		"," + head + "0,aodv,1,0.9,0.02\n1,aodv,2,0.75,0.04\nmean,,1.5,0.825,0.03\n":         `r:4: the row "mean"`,
	} {
		runs, warnings, err := read(text)
		got := ""
		for _, r := range runs {
			got += fmt.Sprint([]any{r.Protocol, r.Seed, r.Metrics})
			if r.Parameters != nil {
				t.Errorf("%q has the parameters %v", text, r.Parameters)
			}
		}
		if said := strings.Join(warnings, "\n"); err != nil || got != want || !strings.HasPrefix(said, warning) || warning == "" && said != "" {
			t.Errorf("%q: got %s, %q, %v", text, got, warnings, err)
		}
	}
}

func TestWhatAMetricCannotHaveIsRefusedWithItsLine(t *testing.T) {
	for text, want := range map[string]string{
		"protocol,delivery_ratio\na,0.5\na,92":           "r:3: delivery_ratio is 92, but cannot be above 1",
		"protocol,Delivery (%)\na,120":                   "r:2: delivery_ratio is 1.2, but cannot be above 1",
		"protocol,energy_fairness\na,1.5":                "r:2: energy_fairness is 1.5",
		"protocol,delay_mean_s\na,-1":                    "r:2: delay_mean_s is -1, but cannot be below 0",
		"protocol,sent\na,4.533":                         "r:2: sent is 4.533, but is a whole number",
		"protocol,sent,received\na,4,5":                  "r:2: 5 packets are received, but only 4 sent",
		"protocol,sent\na,5%":                            `r:2: sent is "5%"`,
		"protocol,Delay\na,5":                            `r:1: the unit of the column "Delay" is not clear`,
		"protocol,Throughput (kB/s)\na,5":                `r:1: the unit of the column "Throughput (kB/s)" is not clear`,
		"protocol,Throughput (packets)\na,5":             `r:1: the unit of the column`,
		"protocol,PDR,delivery_ratio\na,1,1":             `r:1: the columns "PDR" and "delivery_ratio" mean the same`,
		"protocol,sent\na,4\na,6\n,5":                    "r:4: this row has no protocol",
		"protocol,seed,sent\na,1,4\na,2,6\na,,5":         "r:4: this row has no seed",
		`{"runs": [{"metrics": {"delivery_ratio": 2}}]}`: "r:1: delivery_ratio is 2",
	} {
		if _, _, err := read(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestOurOwnParametersAreNeverTakenForMetricsOrSummaries(t *testing.T) {
	runs, warnings, err := read("input,source,protocol,seed,hops,rule,hops_mean,format_version\n" +
		"mean,recorded,max,1,3,7,2.5,1\nmax,recorded,max,2,3,min,2.5,1\n")
	if err != nil || warnings != nil || len(runs) != 2 || fmt.Sprint(runs[1].Parameters) != "[{hops 3} {rule min}]" {
		t.Errorf("got %+v, %q, %v", runs, warnings, err)
	}
}

func TestAResultThatIsNoMetricIsWarnedOf(t *testing.T) {
	_, warnings, err := read("protocol,sent,Lifetime\na,1,10.5\na,1,12\na,1,9")
	if err != nil || len(warnings) != 1 || !strings.HasPrefix(warnings[0], `r:1: the column "Lifetime" is not a metric`) {
		t.Errorf("got %q, %v", warnings, err)
	}
}
