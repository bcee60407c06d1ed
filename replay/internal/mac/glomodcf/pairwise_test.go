package glomodcf_test

import (
	"testing"

	. "github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

// Beyond 226 m, 10 dB is a factor of 1.78 in distance.
func TestThePairwiseReceiverTracksOneSignal(t *testing.T) {
	type shout struct {
		x, start float64
		lasts    int32
	}
	for what, c := range map[string]struct {
		shouts     []shout
		heard      []int // of the shouts
		collisions int
	}{
		"a signal below the sensitivity does not exist": {[]shout{{680, 0, 512}, {370, 100, 512}}, []int{1}, 0},
		"a weak signal holds the radio, uncounted":      {[]shout{{400, 0, 512}, {370, 100, 512}}, nil, 0},
		"a much stronger one takes over":                {[]shout{{370, 0, 512}, {100, 100, 512}}, []int{1}, 0},
		"a much weaker one is forgotten":                {[]shout{{100, 0, 512}, {370, 100, 2048}, {-370, 900, 512}}, []int{0, 2}, 0},
		"so is a displaced one":                         {[]shout{{370, 0, 2048}, {100, 100, 512}, {-370, 900, 512}}, []int{1, 2}, 0},
		"equals spoil each other, and count once":       {[]shout{{300, 0, 512}, {-300, 100, 512}, {310, 200, 512}}, nil, 1},
		"a spoilt frame is not counted again":           {[]shout{{300, 0, 2048}, {-300, 100, 512}, {310, 900, 512}}, nil, 1},
		"the one that ends later is tracked":            {[]shout{{300, 0, 512}, {-300, 100, 2048}, {310, 900, 512}}, nil, 1},
		"with its own power":                            {[]shout{{230, 0, 512}, {-400, 100, 2048}, {200, 900, 512}}, []int{2}, 1},
	} {
		s := newScript(pairs)
		for _, sh := range c.shouts {
			s.shout(sh.x, 1000+sh.start, sh.lasts)
		}
		events := s.run(t)
		heard := Column(frames(events, trace.Receive), func(e *trace.Event) int { return int(e.Link.Transmitter) - 2 })
		Equal(t, what+": heard", heard, c.heard)
		Equal(t, what+": collisions", len(frames(events, trace.Drop)), c.collisions)
	}
}

func TestAForgottenSignalLeavesTheMediumIdle(t *testing.T) {
	s := newScript(pairs)
	s.shout(100, 1000, packetTime)
	s.shout(370, 1100, 4096)
	s.send(0, everyone, 2000)
	Equal(t, "sent at", sendTimes(s.run(t)), []float64{2000 + idleWait + turnaround})
}

func TestASignalThatStartsWhileTheNodeSendsIsTrackedButSpoilt(t *testing.T) {
	s := newScript(pairs)
	s.send(0, everyone, 1000)
	s.send(0, everyone, 1000)
	s.shout(300, 1500, 2048)
	events := s.run(t)
	Equal(t, "received", len(frames(events, trace.Receive)), 0)
	Equal(t, "the next frame", sendTimes(events)[1], 1501+2048+idleWait+backoffs(31)[0]+turnaround)
}
