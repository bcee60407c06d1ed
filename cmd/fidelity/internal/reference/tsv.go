package reference

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace"
)

// noValue stands in a table of results where a run does not have a metric.
const noValue = "NA"

// row is one line of a table, by the names of its columns.
type row struct {
	cells  map[string]string
	origin trace.Origin
}

// readTSV reads a table that must have the needed columns.
func readTSV(path string, needed ...string) ([]row, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	reader := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(text, []byte("\uFEFF"))))
	reader.Comma, reader.LazyQuotes = '\t', true
	header, err := reader.Read()
	if err != nil {
		return nil, trace.Origin{File: path}.Errorf("cannot read the header: %v", err)
	}
	for _, column := range needed {
		if !slices.Contains(header, column) {
			where := trace.Origin{File: path, Line: 1}
			return nil, where.Errorf("there is no column %q; tabs separate the columns", column)
		}
	}
	var rows []row
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		}
		if err != nil {
			return nil, trace.Origin{File: path}.Errorf("%v", err)
		}
		line, _ := reader.FieldPos(0)
		r := row{cells: map[string]string{}, origin: trace.Origin{File: path, Line: line}}
		for i, column := range header {
			r.cells[column] = strings.TrimSpace(cells[i])
		}
		rows = append(rows, r)
	}
}

// number returns the number in a column.
func (r row) number(column string) (float64, error) {
	value, err := strconv.ParseFloat(r.cells[column], 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, r.origin.Errorf("%s must be a number, but is %q", column, r.cells[column])
	}
	return value, nil
}

// metrics returns those of the named metrics that the row's run has.
func (r row) metrics(names []analyze.Metric) (analyze.Metrics, error) {
	run := analyze.Metrics{}
	for _, name := range names {
		if r.cells[string(name)] == noValue {
			continue
		}
		value, err := r.number(string(name))
		if err != nil {
			return nil, err
		}
		run[name] = value
	}
	return run, nil
}
