package trace_test

import (
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
)

func TestImpossibleFlowsAreRefused(t *testing.T) {
	bursty := func(f *trace.Flow) {
		f.Kind, f.Rate, f.Bursts = trace.Pareto, 64e3, trace.Bursts{On: trace.Second, Off: trace.Second, Shape: 1.5}
	}
	for want, change := range map[string]func(*trace.Flow){
		"":                          bursty,
		"needs TCP":                 func(f *trace.Flow) { f.TCP = nil },
		`kind "telnet"`:             func(f *trace.Flow) { f.Kind = "telnet" },
		"cannot run over TCP":       func(f *trace.Flow) { f.Kind = trace.Recorded },
		"segment size is 0":         func(f *trace.Flow) { f.SegmentSize = 0 },
		"may send -1 packets":       func(f *trace.Flow) { f.MaxPackets = -1 },
		`variant "cubic"`:           func(f *trace.Flow) { f.TCP.Variant = "cubic" },
		"TCP's window is 0":         func(f *trace.Flow) { f.TCP.Window = 0 },
		"initial window is 0":       func(f *trace.Flow) { f.TCP.InitialWindow = 0 },
		"congestion window is -1":   func(f *trace.Flow) { f.TCP.MaxWindow = -1 },
		"delay of TCP's acks":       func(f *trace.Flow) { f.TCP.DelayedAck = -1 },
		"0 bytes are offered":       func(f *trace.Flow) { f.Steps[0].Action = trace.Offer },
		"out of order":              func(f *trace.Flow) { f.Steps = []trace.Step{{At: 2}, {At: 1}} },
		"the kind pareto can take":  func(f *trace.Flow) { bursty(f); f.Steps[0].Action = trace.Offer },
		"Pareto shape is 1":         func(f *trace.Flow) { bursty(f); f.Bursts.Shape = 1 },
		"the mean idle time -1 s":   func(f *trace.Flow) { bursty(f); f.Bursts.Off = -trace.Second },
		"the rate is 0":             func(f *trace.Flow) { bursty(f); f.Rate = 0 },
		"offers about 5e+09 packet": func(f *trace.Flow) { bursty(f); f.Rate = 80e6 },
		"offers about 2.5e+09":      func(f *trace.Flow) { f.SegmentSize = 10 },
	} {
		flow := trace.Flow{Kind: trace.FTP, PacketSize: 1000, SegmentSize: 1000, TCP: trace.DefaultTCP(), Steps: []trace.Step{{}}}
		change(&flow)
		s := trace.Scenario{Nodes: []trace.Node{{}}, Flows: []trace.Flow{flow}, Duration: 1e6 * trace.Second}
		if err := s.Validate(); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
