package report

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/plots"
	"github.com/nsreplay/nsreplay/trace"
)

const savedFigures = `{"commands": [], "figures": [
{"name": "a", "panels": [{"kind": "curves", "y": {"log": true, "max": 7}, "series": [{"points": [{"x": 1, "n": 2, "mean": 3, "margin": 4}]}]}]},
`

var badResults = map[string]string{
	"":                            "r:1: there is no column named protocol",
	"protocol,sent\n":             "r:1: this holds no runs",
	"title\nprotocol,x\na,1":      "r:2: no column is a metric",
	"protocol,sent,sent\n":        `r:1: two columns are named "sent"`,
	"protocol,sent\na,1\n\na,NaN": `r:4: sent is "NaN"`,
	"protocol\tsent\thops_mean\na\t1,142\t2.5": `r:2: sent is "1,142"`,
	"protocol,sent\na,1,5":                     "r:2: this row has 3 cells, but the header has 2",
	"protocol,sent\na,1\n\"a,1":                "r:3: extraneous or missing",
	"protocol,seed,sent\na,1,5\na,1,6":         "r:3: this repeats the run on line 2",
	"protocol,sent,format_version\na,1,2":      `r:2: format_version is "2"`,
	"{\n\"runs\": [\n":                         "r:2: this is not whole, valid JSON",
	`{"nodes": 3}`:                             "r:1: this JSON has no runs",
	"{\n\"format_version\":2,\"runs\":[]}":     "r:2: format_version is 2",
	"{\"runs\": [\n{\"metrics\": {}},\n{\"metrics\": {\n\"sent\": \"x\"}}]}":                                `r:4: a value in "metrics" cannot be a JSON string`,
	savedFigures + `{"name": "../b", "panels": []}]}`:                                                       `r:3: the figure "../b" cannot be drawn: it needs a name`,
	savedFigures + `{"name": "b", "panels": [{"kind": "map", "field": {"nodes":[{}], "links":[[0,1]]}}]}]}`: "r:3: the figure \"b\" cannot be drawn: the link [0 1]",
}

func read(name string, source io.Reader) (*Opened, error) {
	text, err := results.ReadText(name, source)
	if err != nil {
		return nil, err
	}
	return open(text)
}

func TestBadResultsGetTheirLineAndCause(t *testing.T) {
	for text, want := range badResults {
		if _, err := read("r", strings.NewReader(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

// FuzzResults checks that whatever is read can be drawn or refused.
func FuzzResults(f *testing.F) {
	for text := range badResults {
		f.Add(text)
	}
	f.Add("protocol;seed;n;rate;delivery_ratio\na;1;2;x;0,5\na;2;2;x;1e-9\nb;1;1e9;y;\n")
	f.Add(`{"recorded": {"delivery_ratio": 1}, "runs": [{"protocol": "a", "parameters": {"n": "1"}, "metrics": {"delivery_ratio": 0.5}}]}`)
	f.Add(savedFigures + `{"name": "b", "panels": [{"kind": "map", "x": {"min": 5}, "field": {"nodes":[{"x": 1e9, "energy_j": 1}]}}]}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		all, err := read("r", strings.NewReader(text))
		if err != nil {
			if bad, ok := errors.AsType[*trace.InputError](err); !ok || bad.Origin.Line == 0 {
				t.Fatalf("no line in %v", err)
			}
			return
		}
		for _, figure := range append(all.Figures, analyze.MetricFigures(all.Groups, analyze.Choice{})...) {
			if drawing, err := plots.Lay(figure, plots.Slide); err == nil {
				if warnings := drawing.Warnings(); tables.Figure(figure).WriteCSV(io.Discard) != nil {
					t.Fatal("no CSV for a figure with the warnings", warnings)
				}
			}
		}
	})
}
