package cli

import (
	"context"
	"flag"
	"io"
	"testing"
)

var largeTrace = flag.String("input", "", "the trace that BenchmarkAnalyze reads")

func BenchmarkAnalyze(b *testing.B) {
	if *largeTrace == "" {
		b.Skip("give a large trace with -input")
	}
	for b.Loop() {
		if run(context.Background(), []string{"analyze", *largeTrace, "--format", "json"}, testConsole(io.Discard, io.Discard)) != 0 {
			b.Fatal("the trace was refused")
		}
	}
}
