package reference

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/sync/errgroup"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace/outfile"
)

// Recorder runs cases on real ns-2, and replaces their recorded results.
type Recorder struct {
	Root  string
	Seeds int // 0 is the usual number for each part
	Say   func(message string)
}

// Record records each case that stock ns-2 can run, and says which it leaves as they are.
func (r Recorder) Record(ctx context.Context, cases []*Case) error {
	if _, err := exec.LookPath("ns"); err != nil {
		return fmt.Errorf("recording needs ns-2.35: %w", err)
	}
	for _, c := range cases {
		if c.part == glomosim || strings.HasPrefix(c.protocol, "olsr") {
			r.Say(fmt.Sprintf("%s is left as it is, since stock ns-2 cannot run it", c))
			continue
		}
		if err := r.recordCase(ctx, c); err != nil {
			return fmt.Errorf("%s: %w", c, err)
		}
	}
	return nil
}

// ns2Run is what one seed gave.
type ns2Run struct {
	metrics analyze.Metrics
	trace   []byte // only if nsreplay is to be given it
	failure error
}

func (r Recorder) recordCase(ctx context.Context, c *Case) error {
	runs := make([]ns2Run, cmp.Or(r.Seeds, c.part.seeds))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range runs {
		group.Go(func() error {
			runs[i].metrics, runs[i].trace, runs[i].failure = r.run(ctx, c, i+1)
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}

	var rows [][]string
	for i, run := range runs {
		if run.failure != nil { // ns-2 crashes or hangs on some seeds
			r.Say(fmt.Sprintf("%s: seed %d is left out: %v", c, i+1, run.failure))
			continue
		}
		rows = append(rows, c.resultRow(i+1, run.metrics))
	}
	if len(rows) < fewestRuns {
		return fmt.Errorf("at least %d runs must succeed, but %d did", fewestRuns, len(rows))
	}
	if c.replaysTrace() {
		if err := saveTrace(c.inputs[0], runs[0]); err != nil {
			return err
		}
	}
	if err := c.replaceResults(rows); err != nil {
		return err
	}
	r.Say(fmt.Sprintf("%s: recorded %d runs", c, len(rows)))
	return nil
}

func (c *Case) replaysTrace() bool { return c.part == scripts && c.inputs[0] != c.script }

func (r Recorder) run(ctx context.Context, c *Case, seed int) (metrics analyze.Metrics, trace []byte, err error) {
	arguments, err := c.ns2Arguments(r.Root, seed)
	if err != nil {
		return nil, nil, err
	}
	scratch, err := os.MkdirTemp("", "fidelity")
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	printed, err := runNS2(ctx, scratch, arguments)
	if err != nil {
		return nil, nil, err
	}
	metrics, err = c.measure(scratch, printed)
	if err == nil && seed == 1 && c.replaysTrace() {
		trace, err = os.ReadFile(filepath.Join(scratch, traceName))
	}
	return metrics, trace, err
}

func saveTrace(path string, first ns2Run) error {
	if first.failure != nil {
		return fmt.Errorf("there is no trace of seed 1: %w", first.failure)
	}
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedBestCompression))
	if err != nil {
		return err
	}
	return outfile.Write(path, nil, outfile.Bytes(encoder.EncodeAll(first.trace, nil)))
}

func (c *Case) resultRow(seed int, run analyze.Metrics) []string {
	cells := append(c.key(), strconv.Itoa(seed))
	for _, metric := range c.part.metrics {
		cell := noValue
		if value, known := run[metric]; known {
			cell = strconv.FormatFloat(value, 'g', 7, 64)
		}
		cells = append(cells, cell)
	}
	return cells
}

// replaceResults puts rows in place of the case's old ones, or at the table's end if it had none.
func (c *Case) replaceResults(rows [][]string) error {
	columns := c.part.columns()
	old, err := readTSV(c.results, columns...)
	if err != nil {
		return err
	}
	var table [][]string
	for _, r := range slices.DeleteFunc(slices.Clone(old), c.owns) {
		cells := make([]string, len(columns))
		for i, column := range columns {
			cells[i] = r.cells[column]
		}
		table = append(table, cells)
	}
	place := slices.IndexFunc(old, c.owns)
	if place < 0 {
		place = len(table)
	}
	table = slices.Insert(table, place, rows...)

	var text strings.Builder
	for _, cells := range slices.Insert(table, 0, columns) {
		text.WriteString(strings.Join(cells, "\t") + "\n")
	}
	return outfile.Write(c.results, nil, outfile.Bytes([]byte(text.String())))
}
