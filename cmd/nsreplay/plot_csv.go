package main

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/trace"
)

const whatRunsAre = "expected the results that analyze, replay or sweep save, with a row for each run"

var (
	// csvHeader finds the line that names the columns, and its separator, below any title.
	csvHeader = regexp.MustCompile(`(?im)^(?:[^\r\n]*[,;\t])?[ "]*protocol[ "]*([,;\t])`)
	// madeInert is a name to which WriteCSV added a quote, to keep a spreadsheet from running it.
	madeInert    = regexp.MustCompile(`^'[=+@\t\r-]`)
	decimalPoint = regexp.MustCompile(`(?m)(^|[;\t])[ "]*-?\d+\.\d+[ "]*([;\t\r]|$)`)
	decimalComma = regexp.MustCompile(`^-?\d+,\d+([eE][+-]?\d+)?$`)
)

// csvRuns reads a table of runs, also as a spreadsheet saves it. A column that is neither a run's label nor a metric is a parameter.
type csvRuns struct {
	header []string
	commas bool // are decimal: they separate no cells, and no number has a point
}

func parseCSVRuns(name string, text []byte) (runs []savedRun, err error) {
	if !bytes.Contains(text, []byte("\n")) {
		text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	}
	found := csvHeader.FindSubmatchIndex(text)
	if found == nil {
		return nil, trace.Origin{File: name, Line: 1}.Errorf("there is no column named protocol: %s", whatRunsAre)
	}
	above := bytes.Count(text[:found[0]], []byte("\n"))
	reader := csv.NewReader(bytes.NewReader(text[found[0]:]))
	reader.Comma, reader.FieldsPerRecord = rune(text[found[2]]), -1
	reader.TrimLeadingSpace = reader.Comma != '\t'
	table := csvRuns{commas: reader.Comma != ',' && !decimalPoint.Match(text)}
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return runs, nil
		}
		if bad, ok := errors.AsType[*csv.ParseError](err); ok {
			return nil, trace.Origin{File: name, Line: above + bad.Line}.Errorf("%v", bad.Err)
		}
		line, _ := reader.FieldPos(0)
		origin := trace.Origin{File: name, Line: above + line}
		for i, cell := range cells {
			if cells[i] = strings.TrimSpace(cell); madeInert.MatchString(cells[i]) {
				cells[i] = cells[i][1:]
			}
		}
		switch {
		case table.header == nil:
			err = table.setHeader(origin, cells)
		case strings.Join(cells, "") == "", slices.EqualFunc(cells, table.header, strings.EqualFold): // as where files were joined
		default:
			var run savedRun
			run, err = table.run(origin, cells)
			runs = append(runs, run)
		}
		if err != nil {
			return nil, err
		}
	}
}

func isRunMetric(column string) bool {
	return slices.Contains(analyze.RunMetrics(), analyze.Metric(column))
}

func (t *csvRuns) setHeader(origin trace.Origin, cells []string) error {
	for i, cell := range cells {
		if lower := strings.ToLower(cell); isRunMetric(lower) || slices.Contains([]string{"input", "source", "protocol", "seed", "format_version"}, lower) {
			cells[i] = lower
		}
		if cell != "" && slices.Contains(cells[:i], cells[i]) {
			return origin.Errorf("two columns are named %q", cell)
		}
	}
	if t.header = cells; !slices.ContainsFunc(cells, isRunMetric) {
		return origin.Errorf("no column is a metric, such as delivery_ratio: %s", whatRunsAre)
	}
	return nil
}

func (t *csvRuns) run(origin trace.Origin, cells []string) (savedRun, error) {
	run := savedRun{origin: origin, metrics: analyze.Metrics{}}
	named := len(t.header)
	for t.header[named-1] == "" {
		named--
	}
	if len(cells) < named || strings.Join(cells[named:], "") != "" {
		return run, origin.Errorf("this row has %d cells, but the header has %d", len(cells), named)
	}
	for i, column := range t.header[:named] {
		cell := cells[i]
		number := cell
		if t.commas && decimalComma.MatchString(cell) {
			number = strings.Replace(cell, ",", ".", 1)
		}
		switch {
		case column == "": // such as the row numbers that pandas adds
		case column == "input":
			run.input = cell
		case column == "protocol":
			run.protocol = cell
		case column == "seed":
			run.seed = cell
		case column == "source":
			if run.recorded = strings.EqualFold(cell, "recorded"); !run.recorded && !strings.EqualFold(cell, "replayed") {
				return run, origin.Errorf("source is %q, and must be recorded or replayed", cell)
			}
		case column == "format_version":
			if version, err := strconv.ParseFloat(number, 64); err != nil || version != tables.CSVVersion {
				return run, origin.Errorf("format_version is %q, and this nsreplay reads version %d", cell, tables.CSVVersion)
			}
		case !isRunMetric(column):
			run.parameters = append(run.parameters, analyze.Parameter{Name: column, Value: number})
		case cell != "":
			value, err := strconv.ParseFloat(number, 64)
			if err != nil || !(math.Abs(value) <= largestMetric) {
				return run, origin.Errorf("%s is %q, which is not a plain number: write it like 1234.5, or leave the cell empty if it is unknown", column, cell)
			}
			run.metrics[analyze.Metric(column)] = value
		}
	}
	return run, nil
}
