package traffic

import (
	"fmt"
	"testing"

	"github.com/nsreplay/nsreplay/replay/internal/clock"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/trace"
)

func TestCBRSendsAsNS2Does(t *testing.T) {
	step := func(seconds float64, action trace.Action) trace.Step {
		return trace.Step{At: trace.Seconds(seconds), Action: action}
	}
	for want, flow := range map[string]trace.Flow{
		"1:100 2:100 3.5:100 4.5:100 ": {PacketSize: 100, Rate: 800, Steps: []trace.Step{step(1, trace.Start), step(3, trace.Stop), step(3.5, trace.Start)}},
		"1:100 2:100 4:100 ":           {PacketSize: 100, Rate: 800, MaxPackets: 2, Steps: []trace.Step{step(1, trace.Start), step(4, trace.Start)}},
		"4:1000 4:1000 4:500 ":         {PacketSize: 2500, Rate: 800, SegmentSize: 1000, Steps: []trace.Step{step(4, trace.Start)}},
		"1:100 2:50 4:50 ": {PacketSize: 100, Rate: 800,
			Steps: []trace.Step{step(1, trace.Start), {At: trace.Seconds(1.1), Action: trace.Change, PacketSize: 50, Rate: 200}}},
	} {
		c, got := clock.New(5*trace.Second), ""
		Start(&flow, c, nil, func(size, _ int32) { got += fmt.Sprintf("%v:%d ", c.Now().Seconds(), size) }, nil)
		if c.Run(100); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestJitterSpansHalfToOneAndAHalfGaps(t *testing.T) {
	c := clock.New(5000 * trace.Second)
	last, least, most := -trace.Second, trace.Never, trace.Time(0)
	Start(&trace.Flow{PacketSize: 100, Rate: 800, Jitter: true, Steps: []trace.Step{{}}}, c, random.Seeded(1, 1)(random.Traffic, 0), func(_, _ int32) {
		last, least, most = c.Now(), min(least, c.Now()-last), max(most, c.Now()-last)
	}, nil)
	c.Run(1e4)
	if got := fmt.Sprintf("%.2f %.2f", least.Seconds(), most.Seconds()); got != "0.50 1.50" {
		t.Errorf("gaps span %s", got)
	}
}
