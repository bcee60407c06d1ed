package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/trace"
)

const (
	largestResults = 1 << 30
	largestMetric  = 1e50
	whatPlotTakes  = "plot takes a folder that --plots wrote, or the JSON or CSV of analyze or replay with a row for each run"
)

// readResults returns what a file or folder holds, and the path of the file that held it. Saved runs come without figures.
func readResults(path string, c console) (*savedPlots, string, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		candidates := []string{filepath.Join(path, savedPlotsName), filepath.Join(path, "results.csv")}
		found := slices.IndexFunc(candidates, func(name string) bool { _, err := os.Stat(name); return err == nil })
		if found < 0 {
			return nil, "", trace.Origin{File: path}.Errorf("this folder has neither %s nor results.csv: %s", savedPlotsName, whatPlotTakes)
		}
		path = candidates[found]
	}
	source := c.stdin
	if path == "-" {
		path = "stdin"
	} else {
		file, err := os.Open(path)
		if err != nil {
			return nil, "", trace.Origin{File: path}.Errorf("cannot be read: %v", errors.Unwrap(err))
		}
		defer func() { _ = file.Close() }() // it was only read
		source = file
	}
	all, err := parseResults(path, source)
	if err == nil {
		c.warn(all.unsaid)
	}
	return all, path, err
}

func parseResults(name string, source io.Reader) (*savedPlots, error) {
	const glance = 1 << 16 // enough to refuse a trace of gigabytes without reading it
	var text bytes.Buffer
	source = transform.NewReader(source, unicode.BOMOverride(transform.Nop))
	_, err := text.ReadFrom(io.LimitReader(source, glance))
	isJSON := bytes.HasPrefix(bytes.TrimSpace(text.Bytes()), []byte("{"))
	if err == nil && (isJSON || csvHeader.Match(text.Bytes())) {
		_, err = text.ReadFrom(io.LimitReader(source, largestResults))
	}
	switch {
	case err != nil:
		return nil, trace.Origin{File: name}.Errorf("cannot be read: %v", err)
	case text.Len() > largestResults:
		return nil, trace.Origin{File: name}.Errorf("this is larger than the limit of 1 GiB")
	case isJSON:
		return parseJSONResults(name, text.Bytes())
	}
	content := text.Bytes()
	var warnings []string
	if !utf8.Valid(content) {
		content, _ = charmap.Windows1252.NewDecoder().Bytes(content) // it takes every byte
		warnings = append(warnings, name+": this is not UTF-8, and is read as Windows-1252: if names look wrong, save it as CSV UTF-8")
	}
	runs, err := parseCSVRuns(name, content)
	if err != nil {
		return nil, err
	}
	return plotsOfRuns(name, runs, warnings)
}

// savedRun is a row of saved results.
type savedRun struct {
	origin                trace.Origin
	input, protocol, seed string
	recorded              bool
	parameters            []analyze.Parameter
	metrics               analyze.Metrics
}

// plotsOfRuns groups runs as the command that saved them did.
func plotsOfRuns(name string, runs []savedRun, warnings []string) (*savedPlots, error) {
	if len(runs) == 0 {
		return nil, trace.Origin{File: name, Line: 1}.Errorf("this holds no runs: %s", whatPlotTakes)
	}
	hasReplays := slices.ContainsFunc(runs, func(r savedRun) bool { return !r.recorded })
	byFile := !hasReplays && !differInSeedAlone(runs)
	var groups []analyze.Group
	var firstInputs []string
	places, seen := map[string]int{}, map[[3]string]trace.Origin{}
	for _, run := range runs {
		g := analyze.Group{Label: cmp.Or(run.protocol, "unknown"), Protocol: run.protocol, Recorded: run.recorded, Parameters: run.parameters}
		switch {
		case byFile:
			g.Label = run.input
		case run.recorded && hasReplays:
			g.Label = "recorded " + run.protocol
			if run.protocol == "" {
				g.Label = "recorded"
			}
		}
		key := fmt.Sprintf("%q %q", g.Label, g.Parameters)
		if earlier, repeated := seen[[3]string{key, run.input, run.seed}]; repeated && run.input+run.seed != "" {
			return nil, run.origin.Errorf("this repeats the run on line %d, which would make the intervals too narrow: remove one, "+
				"or add a column for what differs", earlier.Line)
		}
		seen[[3]string{key, run.input, run.seed}] = run.origin
		if _, known := places[key]; !known {
			places[key], groups, firstInputs = len(groups), append(groups, g), append(firstInputs, run.input)
		}
		place := places[key]
		groups[place].Results = append(groups[place].Results, analyze.Result{Metrics: run.metrics})
		if run.input != firstInputs[place] && run.parameters == nil {
			warnings = appendNew(warnings, fmt.Sprintf("%s: the runs of %s have different inputs, and are pooled as if they differed only in their seed", name, g.Label))
		}
	}
	if !hasReplays && !byFile {
		groups = analyze.Pool(groups) // for its order
	}
	all := &savedPlots{Warnings: warnings, unsaid: warnings, Notes: []string{fmt.Sprintf("From %s in %s.", plural(len(runs), "run"), filepath.Base(name))}}
	all.setResults(groups, tables.Complete(groups))
	return all, nil
}

// differInSeedAlone tells whether recorded runs were grouped: they have parameters, or each has a seed that is its own within its protocol.
func differInSeedAlone(runs []savedRun) bool {
	seen := map[[2]string]bool{}
	for _, run := range runs {
		key := [2]string{run.protocol, run.seed}
		if run.parameters == nil && (run.seed == "" || seen[key]) {
			return false
		}
		seen[key] = true
	}
	return true
}
