//go:build unix

package olsr_test

import (
	"math"
	"syscall"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/protocols/olsr"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/generate"
)

// BenchmarkAgainstAODV gives OLSR's processor time for each frame as a multiple of AODV's, with 50 moving nodes and
// every metric. The two take turns, and each counts its quickest run, so that other work moves the ratio little.
func BenchmarkAgainstAODV(b *testing.B) {
	for _, c := range []struct {
		name  string
		area  generate.Area
		flows int
	}{
		{"dense", generate.Area{Width: 670, Height: 670}, 20},
		{"strip", generate.Area{Width: 1500, Height: 300}, 20},
		{"square", generate.Area{Width: 1000, Height: 1000}, 10},
		{"light-load", generate.Area{Width: 1500, Height: 300}, 5},
	} {
		s, err := generate.Spec{
			Nodes: 50, Area: c.area, Duration: 100 * trace.Second,
			Movement: generate.Waypoint{MinSpeed: 1, MaxSpeed: 20},
			Traffic: generate.Traffic{
				Flows: c.flows, PacketSize: 512, PacketRate: 4, Jitter: true, LastStart: 10 * trace.Second,
			},
		}.Scenario(1)
		if err != nil {
			b.Fatal(err)
		}
		s.Settings = trace.Settings{"mac.data_rate": {Value: "2Mb"}}
		b.Run(c.name, func(b *testing.B) {
			ofAODV, ofOLSR := math.Inf(1), math.Inf(1)
			for b.Loop() {
				ofAODV = min(ofAODV, nanosecondsPerFrame(b, s, aodv.Protocol()))
				ofOLSR = min(ofOLSR, nanosecondsPerFrame(b, s, olsr.Protocol()))
			}
			b.ReportMetric(ofOLSR, "ns/frame")
			b.ReportMetric(ofOLSR/ofAODV, "times-aodv")
		})
	}
}

func nanosecondsPerFrame(b *testing.B, s *trace.Scenario, protocol protocols.Protocol) float64 {
	plan, err := replay.Prepare(s, protocol)
	if err != nil {
		b.Fatal(err)
	}
	collector, start := analyze.NewCollector(), processorNanoseconds(b)
	if err := plan.Run(b.Context(), replay.Options{Seed: 1}, collector); err != nil {
		b.Fatal(err)
	}
	return float64(processorNanoseconds(b)-start) / collector.Result().Metrics[analyze.FramesSent]
}

func processorNanoseconds(b *testing.B) int64 {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return usage.Utime.Nano() + usage.Stime.Nano()
}
