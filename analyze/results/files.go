package results

import (
	"bytes"
	"errors"
	"io"
	"os"
	"slices"
	"strconv"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace"
)

// OpenText is [ReadText] for a path. The path "-" stands for stdin.
func OpenText(path string, stdin io.Reader) (*Text, error) {
	if path == "-" && stdin != nil {
		return ReadText("stdin", stdin)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, trace.Origin{File: path}.Errorf("cannot be read: %v", errors.Unwrap(err))
	}
	defer file.Close() //nolint:errcheck // it is only read
	return ReadText(path, file)
}

// ReadFiles returns the runs in several files. One may be the CSV of analyze --by node, which adds the times of death
// to the runs of the same input.
func ReadFiles(paths ...string) (runs []Run, warnings []string, err error) {
	deaths := map[string][]float64{} // by input
	for _, path := range paths {
		text, err := OpenText(path, nil)
		if err != nil {
			return nil, nil, err
		}
		d := NewDocument()
		if text.isByNode() {
			err = text.addDeaths(deaths)
		} else {
			d, err = text.Document()
		}
		if err != nil {
			return nil, nil, err
		}
		runs = append(runs, d.Runs...)
		warnings = append(warnings, text.Warnings...)
	}
	for i, run := range runs {
		times := deaths[run.Input]
		if times == nil {
			continue
		}
		if dead, counted := run.Metrics[analyze.DeadNodes]; counted && int(dead) != len(times) {
			return nil, nil, run.Origin.Errorf("this run has %g dead nodes, but the rows by node give it %d", dead, len(times))
		}
		runs[i].Deaths = slices.Sorted(slices.Values(times))
	}
	return runs, warnings, nil
}

func (t *Text) isByNode() bool { return bytes.HasPrefix(t.Content, []byte("input,node,")) }

func (t *Text) addDeaths(deaths map[string][]float64) error {
	rows, err := splitRows(trace.Origin{File: t.Name}, t.Content, ',')
	if err != nil {
		return err
	}
	header := rows[0]
	column := slices.Index(header.cells, string(analyze.Death))
	if column < 0 {
		return header.origin.Errorf("no column is named %s", analyze.Death)
	}
	for _, row := range rows[1:] {
		if len(row.cells) != len(header.cells) {
			return row.origin.Errorf("this row has %d cells, but the header has %d", len(row.cells), len(header.cells))
		}
		input, cell := row.cells[0], row.cells[column]
		if cell == "" {
			continue
		}
		death, err := strconv.ParseFloat(cell, 64)
		if err != nil || !(death >= 0 && death <= trace.MaxDuration.Seconds()) {
			return row.origin.Errorf("%s is %q, which is not a time in seconds", analyze.Death, cell)
		}
		deaths[input] = append(deaths[input], death)
	}
	return nil
}
