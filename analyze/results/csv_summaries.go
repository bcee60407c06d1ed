package results

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// summaryWords is a cell such as "Mean", "AODV average", "Std. dev." or "95% CI".
var summaryWords = regexp.MustCompile(`(?i)(^|[\s(])(means?|averages?|avg|median|totals?|subtotal|sum|overall|count|` +
	`std|stdev|stddev|sd|deviation|variance|var|sem|ci|ci95|confidence|min|max|minimum|maximum)($|[\s.:)])`)

// summaryWord returns the cell that marks a row as the mean, total or the like of other rows, or nothing.
func (t *csvTable) summaryWord(row csvRow, above []Run) string {
	if t.isWrittenByUs(row) {
		return ""
	}
	parameter := 0
	for i, c := range t.columns[:min(len(t.columns), len(row.cells))] {
		mayMark := true
		switch {
		case c.isParameter(): // min or max may well be one of its values
			mayMark = len(above) > 0 && isNumber(above[0].Parameters[parameter].Value)
			parameter++
		case c.label == inputColumn: // or a part of a file's name
			mayMark = !strings.ContainsAny(row.cells[i], "./")
		}
		if mayMark && summaryWords.MatchString(row.cells[i]) {
			return row.cells[i]
		}
	}
	return ""
}

// isWrittenByUs reports whether a row has the source that nsreplay gives every run, and a number or nothing as seed.
func (t *csvTable) isWrittenByUs(row csvRow) bool {
	hasSource := false
	for i, c := range t.columns[:min(len(t.columns), len(row.cells))] {
		switch cell := row.cells[i]; c.label {
		case sourceColumn:
			hasSource = cell == recordedSource || cell == replayedSource
		case seedColumn:
			if cell != "" && !isNumber(cell) {
				return false
			}
		}
	}
	return hasSource
}

func isNumber(cell string) bool {
	_, err := strconv.ParseFloat(cell, 64)
	return err == nil
}

// checkNoneIsUnnamed refuses a row that lacks the protocol or seed which the others have. In a spreadsheet, that is
// a row of means.
func checkNoneIsUnnamed(runs []Run) error {
	anyProtocol, seeded := false, map[string]bool{}
	for _, run := range runs {
		anyProtocol = anyProtocol || run.Protocol != ""
		if run.Seed != "" {
			seeded[strings.ToLower(run.Protocol)] = true
		}
	}
	for _, run := range runs {
		lacking := ""
		switch {
		case run.Recorded && run.Input != "": // a trace need not tell either
		case anyProtocol && run.Protocol == "":
			lacking = protocolColumn
		case seeded[strings.ToLower(run.Protocol)] && run.Seed == "":
			lacking = seedColumn
		}
		if lacking != "" {
			return run.Origin.Errorf("this row has no %s, though others have: "+
				"fill it in or, if the row sums up others, remove the row", lacking)
		}
	}
	return nil
}

// doubtfulParameters warns of a column that is taken for a parameter, but looks like something measured.
func (t *csvTable) doubtfulParameters(header trace.Origin, runs []Run) (warnings []string) {
	const fewestToTell = 3
	if len(runs) < fewestToTell || t.has(versionColumn) {
		return nil
	}
	for i, parameter := range runs[0].Parameters {
		values := map[string]bool{}
		for _, run := range runs {
			values[run.Parameters[i].Value] = true
		}
		if len(values) == len(runs) {
			warnings = append(warnings, header.Sprintf("the column %q is not a metric, so it is taken for something that was varied. "+
				"It differs in every row, so no runs are pooled: remove it if it is a result, or name it seed", parameter.Name))
		}
	}
	return warnings
}
