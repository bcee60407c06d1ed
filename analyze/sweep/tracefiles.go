package sweep

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/ns2"
	"github.com/nsreplay/nsreplay/trace/outfile"
)

// TraceFiles asks for an ns-2 trace of each run.
type TraceFiles struct {
	// Path may end in .gz or .zst, which compresses the trace. With several runs, out.tr becomes out-PROTOCOL-SEED.tr.
	Path string
	ns2.WriterOptions
}

func (t *TraceFiles) pathOf(protocol string, seed int64) string {
	stem := strings.TrimSuffix(strings.TrimSuffix(t.Path, ".gz"), ".zst")
	stem = strings.TrimSuffix(stem, filepath.Ext(stem))
	return fmt.Sprintf("%s-%s-%d%s", stem, protocol, seed, t.Path[len(stem):])
}

// player returns what plays one of some runs, and passes its events both to a collector and to its trace.
func (t *TraceFiles) player(runs int, inputs []string) player {
	return func(ctx context.Context, c *Case, plan *replay.Plan, options replay.Options, collector *analyze.Collector) error {
		path := t.Path
		if runs > 1 {
			path = t.pathOf(c.protocol.Name, options.Seed)
		}
		options.Detail = replay.Packets
		if t.MAC {
			options.Detail = replay.Frames
		}
		return outfile.Write(path, inputs, func(file io.Writer) error {
			compressed, err := compressFor(path, file)
			if err != nil {
				return err
			}
			writer := ns2.NewWriter(compressed, t.WriterOptions)
			err = plan.Run(ctx, options, tee{collector, writer})
			return errors.Join(err, writer.Flush(), compressed.Close())
		})
	}
}

// tee keeps a collector's other methods, by which it asks for the batteries at the end of a warm-up.
type tee struct {
	*analyze.Collector
	writer *ns2.Writer
}

func (t tee) Record(e *trace.Event) {
	t.writer.Record(e)
	t.Collector.Record(e)
}

func compressFor(path string, w io.Writer) (io.WriteCloser, error) {
	switch filepath.Ext(path) {
	case ".gz":
		return gzip.NewWriter(w), nil
	case ".zst":
		return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1))
	}
	return uncompressed{w}, nil
}

type uncompressed struct{ io.Writer }

func (uncompressed) Close() error { return nil }
