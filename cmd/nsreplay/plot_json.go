package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace"
)

// figureName keeps a saved figure's files inside their folder.
var figureName = regexp.MustCompile(`^\w[\w.-]*$`)

// jsonFile finds the lines of a document's parts, which must be asked for in order.
type jsonFile struct {
	name         string
	text         []byte
	offset, line int // how far it has looked, and the line ends up to there
}

// find returns where part starts.
func (f *jsonFile) find(part json.RawMessage) trace.Origin {
	if at := bytes.Index(f.text[f.offset:], part); at >= 0 {
		f.line += bytes.Count(f.text[f.offset:][:at], []byte("\n"))
		origin := trace.Origin{File: f.name, Line: f.line + 1}
		f.offset, f.line = f.offset+at+len(part), f.line+bytes.Count(part, []byte("\n"))
		return origin
	}
	return trace.Origin{File: f.name, Line: 1}
}

// decodeJSON reads text, which starts at origin.
func decodeJSON(origin trace.Origin, text []byte, value any) error {
	err := json.Unmarshal(text, value)
	if bad, ok := errors.AsType[*json.SyntaxError](err); ok {
		origin.Line += bytes.Count(text[:max(0, bad.Offset-1)], []byte("\n"))
		return origin.Errorf("this is not whole, valid JSON: %v", bad)
	}
	if bad, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		// Within metrics, the offset counts from their start, and so gives a line that is too early.
		origin.Line += bytes.Count(text[:min(len(text), int(bad.Offset))], []byte("\n"))
		return origin.Errorf("a value in %q cannot be a JSON %s", strings.ToLower(bad.Field), bad.Value)
	}
	if err != nil {
		return origin.Errorf("%v", err)
	}
	return nil
}

func parseJSONResults(name string, text []byte) (*savedPlots, error) {
	file, top := &jsonFile{name: name, text: text}, trace.Origin{File: name, Line: 1}
	var outline struct {
		Version       *int `json:"format_version"`
		Runs, Figures []json.RawMessage
		Commands      []string
		Recorded      analyze.Metrics
		Warnings      []string
	}
	switch err := decodeJSON(top, text, &outline); {
	case err != nil:
		return nil, err
	case outline.Runs == nil && outline.Commands == nil:
		return nil, top.Errorf("this JSON has no runs: %s", whatPlotTakes)
	case outline.Version != nil && *outline.Version != jsonVersion:
		return nil, file.find([]byte(`"format_version"`)).Errorf("format_version is %d, and this nsreplay reads version %d", *outline.Version, jsonVersion)
	case outline.Runs == nil:
		return file.savedPlots(outline.Figures)
	}
	var runs []savedRun
	if outline.Recorded != nil {
		runs = append(runs, savedRun{origin: top, recorded: true, metrics: outline.Recorded})
	}
	for _, part := range outline.Runs {
		run, err := parseJSONRun(file.find(part), part)
		if err != nil {
			return nil, err
		}
		runs = append(runs, run)
	}
	all, err := plotsOfRuns(name, runs, nil)
	if err == nil {
		all.Warnings = append(outline.Warnings, all.Warnings...)
	}
	return all, err
}

func parseJSONRun(origin trace.Origin, text []byte) (savedRun, error) {
	var fields struct {
		Input, Protocol string
		Seed            json.Number
		Parameters      parameters
		Metrics         map[analyze.Metric]*float64
		Trace           *struct{}
	}
	if err := decodeJSON(origin, text, &fields); err != nil {
		return savedRun{}, err
	}
	if fields.Metrics == nil {
		return savedRun{}, origin.Errorf("this run has no metrics: %s", whatPlotTakes)
	}
	run := savedRun{origin, fields.Input, fields.Protocol, string(fields.Seed), fields.Trace != nil, fields.Parameters, analyze.Metrics{}}
	for _, metric := range analyze.RunMetrics() {
		if value := fields.Metrics[metric]; value != nil {
			if run.metrics[metric] = *value; math.Abs(*value) > largestMetric {
				return run, origin.Errorf("%s cannot be %g", metric, *value)
			}
		}
	}
	return run, nil
}

func (f *jsonFile) savedPlots(figures []json.RawMessage) (*savedPlots, error) {
	all := &savedPlots{}
	if err := decodeJSON(trace.Origin{File: f.name, Line: 1}, f.text, all); err != nil {
		return nil, err
	}
	for i, figure := range all.Figures {
		origin, err := f.find(figures[i]), figure.Validate()
		if !figureName.MatchString(figure.Name) || slices.ContainsFunc(all.Figures[:i], func(other analyze.Figure) bool { return other.Name == figure.Name }) {
			err = errors.New("it needs a name of its own, of letters, digits, _ and -")
		}
		if err != nil {
			return nil, origin.Errorf("the figure %q cannot be drawn: %v", figure.Name, err)
		}
	}
	return all, nil
}
