package main

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/papers"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

// judgeRecorded returns the papers that the runs of --results bear on. One that the user has named must be among them.
func (v *verifyCommand) judgeRecorded(c console, all []*verification) (judged []*verification, err error) {
	recorded, err := readRecorded(v.Results)
	if err != nil {
		return nil, err
	}
	var unfit []error
	for _, paper := range all {
		paper.outcome, err = paper.study.JudgeRecorded(recorded)
		if _, hasNone := errors.AsType[*papers.NoRunsError](err); hasNone {
			unfit = append(unfit, trace.Origin{File: v.Results[0]}.Errorf("%v", err))
		} else if judged = append(judged, paper); err != nil {
			return nil, err
		}
	}
	if len(judged) == 0 || len(v.Papers) > 0 && len(unfit) > 0 {
		return nil, errors.Join(unfit...)
	}
	for _, err := range unfit {
		c.say("warning", err.Error())
	}
	return judged, nil
}

func readRecorded(paths []string) (all []papers.Recorded, err error) {
	var runs []savedRun
	deaths := map[string][]float64{} // by input
	for _, path := range paths {
		text, err := load.Text(path)
		if err != nil {
			return nil, err
		}
		var more []savedRun
		if strings.HasPrefix(text, "input,node,") {
			err = readDeaths(path, text, deaths)
		} else {
			more, err = parseCSVRuns(path, []byte(text))
		}
		if runs = append(runs, more...); err != nil {
			return nil, err
		}
	}
	for _, run := range runs {
		slices.Sort(deaths[run.input])
		if dead, counted := run.metrics[analyze.DeadNodes]; counted && deaths[run.input] != nil && int(dead) != len(deaths[run.input]) {
			return nil, run.origin.Errorf("this run has %g dead nodes, but the rows by node give it %d", dead, len(deaths[run.input]))
		}
		all = append(all, papers.Recorded{Origin: run.origin, Protocol: run.protocol, Seed: run.seed, Parameters: run.parameters, Metrics: run.metrics, Deaths: deaths[run.input]})
	}
	return all, nil
}

// readDeaths takes the CSV of analyze --by node.
func readDeaths(path, text string, deaths map[string][]float64) error {
	reader, column := csv.NewReader(strings.NewReader(text)), -1
	for {
		cells, err := reader.Read()
		if bad, placed := errors.AsType[*csv.ParseError](err); placed {
			return trace.Origin{File: path, Line: bad.Line}.Errorf("%v", bad.Err)
		} else if errors.Is(err, io.EOF) {
			return nil
		}
		line, _ := reader.FieldPos(0)
		if column < 0 {
			if column = slices.Index(cells, string(analyze.Death)); column < 0 {
				return trace.Origin{File: path, Line: line}.Errorf("no column is named %s", analyze.Death)
			}
		} else if cell := cells[column]; cell != "" {
			death, err := strconv.ParseFloat(cell, 64)
			if err != nil || !(death >= 0 && death <= trace.MaxDuration.Seconds()) {
				return trace.Origin{File: path, Line: line}.Errorf("%s is %q, which is not a time in seconds", analyze.Death, cell)
			}
			deaths[cells[0]] = append(deaths[cells[0]], death)
		}
	}
}
