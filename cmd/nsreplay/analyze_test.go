package main

import (
	"context"
	"flag"
	"io"
	"testing"
)

var largeTrace = flag.String("trace", "", "the trace that BenchmarkAnalyze reads")

func BenchmarkAnalyze(b *testing.B) {
	if *largeTrace == "" {
		b.Skip("give a large trace with -trace")
	}
	for b.Loop() {
		if run(context.Background(), []string{"analyze", *largeTrace, "--format", "json"}, console{stdout: io.Discard, stderr: io.Discard}) != 0 {
			b.Fatal("the trace was refused")
		}
	}
}
