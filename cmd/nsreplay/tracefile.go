package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/ns2"
)

type traceFlags struct {
	Trace       string `placeholder:"FILE" help:"Write an ns-2 trace of each run; .gz or .zst compresses it. With several runs, out.tr becomes out-PROTOCOL-SEED.tr."`
	TraceFormat string `enum:"old,new" default:"old" help:"The trace's format: old or new."`
	TraceMAC    bool   `name:"trace-mac" help:"Add the MAC's lines to the trace."`
}

func (f *traceFlags) tracePath(protocol string, seed int64, runs int) string {
	if runs == 1 {
		return f.Trace
	}
	stem := strings.TrimSuffix(strings.TrimSuffix(f.Trace, ".gz"), ".zst")
	stem = strings.TrimSuffix(stem, filepath.Ext(stem))
	return fmt.Sprintf("%s-%s-%d%s", stem, protocol, seed, f.Trace[len(stem):])
}

// runTraced runs plan, and passes its events both to sink and to a trace at path.
func (f *traceFlags) runTraced(ctx context.Context, plan *replay.Plan, options replay.Options, sink trace.Sink, path string, inputs []string) error {
	if options.Detail = replay.Packets; f.TraceMAC {
		options.Detail = replay.Frames
	}
	return writeFile(path, inputs, func(file io.Writer) error {
		compressed, err := compressFor(path, file)
		if err != nil {
			return err
		}
		writer := ns2.NewWriter(compressed, ns2.WriterOptions{NewFormat: f.TraceFormat == "new", MAC: f.TraceMAC})
		err = plan.Run(ctx, options, trace.SinkFunc(func(e *trace.Event) {
			writer.Record(e)
			sink.Record(e)
		}))
		return errors.Join(err, writer.Flush(), compressed.Close())
	})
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
