package results

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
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

var (
	// csvHeader finds the line that names the columns, and its separator, below any title.
	csvHeader = regexp.MustCompile(`(?im)^(?:[^\r\n]*([,;\t]))?[ "]*(?:routing[ _])?protocol[ "]*(?:([,;\t])|\r?$)`)
	// madeInert is a name to which WriteCSV added a quote, to keep a spreadsheet from running it.
	madeInert    = regexp.MustCompile(`^'[=+@\t\r-]`)
	decimalPoint = regexp.MustCompile(`(?m)(^|[;\t])[ "]*-?\d+\.\d+[ "%]*([;\t\r]|$)`)
	decimalComma = regexp.MustCompile(`^-?\d+,\d+([eE][+-]?\d+)?\s*%?$`)
)

// csvRow is the cells of one line.
type csvRow struct {
	origin trace.Origin
	cells  []string
}

// csvTable is a table of runs, also as a spreadsheet saves it.
type csvTable struct {
	columns []column
	commas  bool // are decimal: they separate no cells, and no number has a point
}

func (t *Text) parseCSV() (*Document, error) {
	text := t.Content
	if !bytes.Contains(text, []byte("\n")) {
		text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	}
	start, separator := findHeader(text)
	if separator == 0 {
		return nil, trace.Origin{File: t.Name, Line: 1}.Errorf("there is no column named protocol: %s", whatRunsAre)
	}
	rows, err := splitRows(trace.Origin{File: t.Name, Line: lineEnds(text[:start])}, text[start:], separator)
	if err != nil {
		return nil, err
	}
	header := rows[0]
	table := csvTable{commas: separator != ',' && !decimalPoint.Match(text)}
	if table.columns, err = readHeader(header.origin, header.cells); err != nil {
		return nil, err
	}
	d := NewDocument()
	for _, row := range rows[1:] {
		if slices.EqualFunc(row.cells, header.cells, strings.EqualFold) { // as where files were joined
			continue
		}
		if word := table.summaryWord(row, d.Runs); word != "" {
			t.Warnings = append(t.Warnings, row.origin.Sprintf("the row %q sums up others, so it is left out", word))
			continue
		}
		run, err := table.run(row)
		if err != nil {
			return nil, row.origin.Errorf("%v", err)
		}
		d.Runs = append(d.Runs, run)
	}
	t.Warnings = append(t.Warnings, table.doubtfulParameters(header.origin, d.Runs)...)
	return d, checkNoneIsUnnamed(d.Runs)
}

// findHeader returns where the header starts, and the separator of its cells; 0 if there is none.
func findHeader(text []byte) (start int, separator rune) {
	for _, found := range csvHeader.FindAllSubmatchIndex(text, 2) { // the first may be a title
		if at := max(found[2], found[4]); at >= 0 {
			return found[0], rune(text[at])
		}
	}
	return 0, 0
}

// splitRows returns the rows that hold anything. The text starts after the line of above.
func splitRows(above trace.Origin, text []byte, separator rune) ([]csvRow, error) {
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comma = separator
	reader.FieldsPerRecord = -1
	reader.TrimLeadingSpace = separator != '\t'
	var rows []csvRow
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		}
		if bad, ok := errors.AsType[*csv.ParseError](err); ok {
			return nil, trace.Origin{File: above.File, Line: above.Line + bad.Line}.Errorf("%v", bad.Err)
		}
		for i, cell := range cells {
			cells[i] = strings.TrimSpace(cell)
			if madeInert.MatchString(cells[i]) {
				cells[i] = cells[i][1:]
			}
		}
		if strings.Join(cells, "") != "" {
			line, _ := reader.FieldPos(0)
			rows = append(rows, csvRow{trace.Origin{File: above.File, Line: above.Line + line}, cells})
		}
	}
}

func (t *csvTable) run(row csvRow) (Run, error) {
	run := Run{Origin: row.origin, Metrics: analyze.Metrics{}}
	named := len(t.columns)
	for t.columns[named-1].heading == "" {
		named--
	}
	if len(row.cells) < named || strings.Join(row.cells[named:], "") != "" {
		return run, fmt.Errorf("this row has %d cells, but the header has %d", len(row.cells), named)
	}
	for i, c := range t.columns[:named] {
		var err error
		switch cell := row.cells[i]; {
		case c.label != "":
			err = t.readLabel(&run, c.label, cell)
		case c.isParameter():
			run.Parameters = append(run.Parameters, analyze.Parameter{Name: c.heading, Value: t.withPoint(cell)})
		case c.metric != "" && cell != "":
			run.Metrics[c.metric], err = t.value(c, cell)
		} // a column without a heading holds such as the row numbers that pandas adds
		if err != nil {
			return run, err
		}
	}
	sent, counted := run.Metrics[analyze.Sent]
	if received := run.Metrics[analyze.Received]; counted && received > sent && !t.has(versionColumn) {
		return run, fmt.Errorf("%g packets are received, but only %g sent", received, sent)
	}
	return run, nil
}

func (t *csvTable) has(label string) bool {
	return slices.ContainsFunc(t.columns, func(c column) bool { return c.label == label })
}

func (t *csvTable) withPoint(cell string) string {
	if t.commas && decimalComma.MatchString(cell) {
		return strings.Replace(cell, ",", ".", 1)
	}
	return cell
}

func (t *csvTable) readLabel(run *Run, label, cell string) error {
	switch label {
	case inputColumn:
		run.Input = cell
	case protocolColumn:
		run.Protocol = cell
	case seedColumn:
		run.Seed = Seed(strings.TrimSuffix(t.withPoint(cell), ".0")) // as pandas writes a column that has gaps
	case sourceColumn:
		run.Recorded = strings.EqualFold(cell, recordedSource)
		if !run.Recorded && !strings.EqualFold(cell, replayedSource) {
			return fmt.Errorf("source is %q, and must be recorded or replayed", cell)
		}
	case versionColumn:
		if version, err := strconv.ParseFloat(t.withPoint(cell), 64); err != nil || version != tables.CSVVersion {
			return fmt.Errorf("format_version is %q, and this nsreplay reads version %d", cell, tables.CSVVersion)
		}
	}
	return nil
}

// value returns a cell in its metric's own unit.
func (t *csvTable) value(c column, cell string) (float64, error) {
	number, per := t.withPoint(cell), c.per
	if bare, inPerCent := strings.CutSuffix(number, "%"); inPerCent && isShare(c.metric.Definition()) {
		number, per = strings.TrimSpace(bare), 100
	}
	value, err := strconv.ParseFloat(number, 64)
	if err != nil || !(math.Abs(value) <= largestMetric) {
		return 0, fmt.Errorf("%s is %q, which is not a plain number: "+
			"write it like 1234.5, or leave the cell empty if it is unknown", c.metric, cell)
	}
	return value / per, checkPossible(c.metric, value/per)
}
