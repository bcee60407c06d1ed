package results

import (
	"bytes"
	"encoding/json"
	"errors"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/trace"
)

// Decode reads JSON of a version that this release knows into value. An error has its line.
func (t *Text) Decode(value any) error {
	var head struct {
		Version *int `json:"format_version"`
	}
	top := trace.Origin{File: t.Name, Line: 1}
	if err := decodeAt(top, t.Content, &head); err != nil {
		return err
	}
	if head.Version != nil && *head.Version != tables.JSONVersion {
		return t.Origins([]byte(`"format_version"`))[0].Errorf("format_version is %d, and this nsreplay reads version %d",
			*head.Version, tables.JSONVersion)
	}
	return decodeAt(top, t.Content, value)
}

// Origins returns the line on which each part starts. The parts must be in the order of the text.
func (t *Text) Origins(parts ...json.RawMessage) []trace.Origin {
	origins := make([]trace.Origin, len(parts))
	rest, line := t.Content, 1
	for i, part := range parts {
		if before, after, found := bytes.Cut(rest, part); found {
			line += lineEnds(before)
			origins[i] = trace.Origin{File: t.Name, Line: line}
			rest, line = after, line+lineEnds(part)
		} else {
			origins[i] = trace.Origin{File: t.Name, Line: 1}
		}
	}
	return origins
}

func lineEnds(text []byte) int { return bytes.Count(text, []byte("\n")) }

// decodeAt reads text, which starts at origin.
func decodeAt(origin trace.Origin, text []byte, value any) error {
	err := json.Unmarshal(text, value)
	if bad, ok := errors.AsType[*json.SyntaxError](err); ok {
		origin.Line += lineEnds(text[:max(0, bad.Offset-1)])
		return origin.Errorf("this is not whole, valid JSON: %v", bad)
	}
	if bad, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		// Within a value that decodes itself, the offset counts from its start, and so gives a line that is too early.
		origin.Line += lineEnds(text[:min(len(text), int(bad.Offset))])
		field := strings.TrimPrefix(strings.ToLower(bad.Field), "run.")
		return origin.Errorf("a value in %q cannot be a JSON %s", field, bad.Value)
	}
	if err != nil {
		return origin.Errorf("%v", err)
	}
	return nil
}

func (t *Text) parseJSON() (*Document, error) {
	var outline struct {
		Runs     []json.RawMessage
		Recorded analyze.Metrics
		Warnings []string
	}
	if err := t.Decode(&outline); err != nil {
		return nil, err
	}
	top := trace.Origin{File: t.Name, Line: 1}
	if outline.Runs == nil {
		return nil, top.Errorf("this JSON has no runs: %s", whatRunsAre)
	}
	d := NewDocument()
	d.Warn(outline.Warnings...)
	if outline.Recorded != nil {
		d.SetRecorded(Run{Origin: top, Recorded: true, Metrics: outline.Recorded})
	}
	for i, origin := range t.Origins(outline.Runs...) {
		run, err := parseJSONRun(origin, outline.Runs[i])
		if err != nil {
			return nil, err
		}
		d.Runs = append(d.Runs, run)
	}
	return d, nil
}

func parseJSONRun(origin trace.Origin, text []byte) (Run, error) {
	var fields struct {
		Run
		Metrics map[analyze.Metric]*float64 `json:"metrics"` // as a plain map, so that a fault's line is known
	}
	if err := decodeAt(origin, text, &fields); err != nil {
		return Run{}, err
	}
	if fields.Metrics == nil {
		return Run{}, origin.Errorf("this run has no metrics: %s", whatRunsAre)
	}
	run := fields.Run
	run.Origin, run.Recorded, run.Metrics, run.Parts = origin, run.Trace != nil, analyze.Metrics{}, Parts{}
	for _, metric := range analyze.RunMetrics() {
		if value := fields.Metrics[metric]; value != nil {
			if err := checkPossible(metric, *value); err != nil {
				return run, origin.Errorf("%v", err)
			}
			run.Metrics[metric] = *value
		}
	}
	return run, nil
}
