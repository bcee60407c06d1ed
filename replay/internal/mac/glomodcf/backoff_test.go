package glomodcf_test

import (
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	. "github.com/nsreplay/nsreplay/replay/replaytest"
)

func TestABackoffPausesToTheNanosecond(t *testing.T) {
	const run = 30.25 // of the backoff, before the second frame comes
	s := newScript()
	s.shout(300, 1000, packetTime)
	s.send(0, everyone, 1100)
	second := 1000 + packetTime + idleWait + run
	s.shout(300, second, packetTime)
	want := second + 1 + packetTime + idleWait + backoffs(31)[0] - run + turnaround
	Equal(t, "sent at", sendTimes(s.run(t)), []float64{want})
}

func TestANodeIsCommittedBeforeItsFrameReachesTheAir(t *testing.T) {
	for lead, defers := range map[float64]bool{5.5: true, 4.5: false} {
		s := newScript()
		s.send(0, everyone, 1000)
		s.shout(300, 1050-lead-1, packetTime)
		events := s.run(t)
		Equal(t, "deferred", sendTimes(events)[0] != 1050, defers)
	}

	s := newScript()
	s.send(s.add(300), 0, 1000)
	rtsEnd := 1050.0 + 1 + rtsTime
	s.shout(-300, rtsEnd+1, packetTime)
	Equal(t, "the CTS, in spite of a signal in its SIFS", sendTimes(s.run(t))[0], rtsEnd+sifs)
}

func TestOnlyAnIntactFrameClearsEIFS(t *testing.T) {
	for _, rate := range []string{"2Mb", "11Mb"} {
		s := newScript(pairs, "mac.data_rate="+rate)
		s.shout(600, 1000, packetTime) // too weak to decode
		s.send(0, everyone, 1e6)
		s.send(0, everyone, 2e6)
		s.shout(300, 2.1e6, packetTime)
		s.send(0, everyone, 2.2e6)
		want := []float64{1e6 + eifs + turnaround, 2e6 + eifs + turnaround, 2.2e6 + idleWait + turnaround}
		Equal(t, "sent at "+rate, sendTimes(s.run(t)), want)
	}
}

func TestWhichSignalsSetEIFS(t *testing.T) {
	// Node 0 sends from 1050 to 1562, and again at 1 s.
	for what, c := range map[string]struct {
		shouts [][3]float64
		wait   float64
	}{
		"one that starts while the node sends": {[][3]float64{{300, 1500, 512}}, idleWait},
		"one that then outlasts such a signal": {[][3]float64{{300, 1500, 512}, {-300, 1600, 512}}, eifs},
		"one that then ends within it":         {[][3]float64{{300, 1500, 1024}, {-300, 1600, 512}}, idleWait},
		"one too weak to sense":                {[][3]float64{{700, 2000, 512}}, idleWait},
	} {
		s := newScript(pairs)
		s.send(0, everyone, 1000)
		s.send(0, everyone, 1e6)
		for _, shout := range c.shouts {
			s.shout(shout[0], shout[1], int32(shout[2]))
		}
		Equal(t, what, sendTimes(s.run(t))[1], 1e6+c.wait+turnaround)
	}
}

func TestWhenABackoffIsDrawn(t *testing.T) {
	const gap = idleWait + turnaround
	const shoutEnd = 1000 + 1 + packetTime // of one from 300 m, at 1000
	drawn := backoffs(31)[0]
	answer := func(node protocols.Node, _ *protocols.Packet) {
		if node.Address() == 0 {
			control(node, everyone, 52)
		}
	}
	for what, c := range map[string]struct {
		arrange func(*script)
		last    float64 // node 0's last frame
	}{
		"not on an idle medium": {func(s *script) { s.send(0, everyone, 1000) }, 1000 + gap},
		"on a busy one": {func(s *script) {
			s.shout(600, 1000, packetTime)
			s.send(0, everyone, 1100)
		}, 1000 + 2 + packetTime + gap + drawn},
		"not if only the idle wait is interrupted": {func(s *script) {
			s.send(0, everyone, 990)
			s.shout(600, 1000, packetTime)
		}, 1000 + 2 + packetTime + gap},
		"but if a broadcast is taken in": {func(s *script) {
			s.send(0, everyone, 990)
			s.shout(300, 1000, packetTime)
		}, shoutEnd + gap + drawn},
		"for the answer to a broadcast": {func(s *script) {
			s.shout(300, 1000, packetTime)
			s.onReceive = answer
		}, shoutEnd + gap + drawn},
		"after an ACK": {func(s *script) {
			s.Set("mac.rts_threshold=3000").Add(XY{300, 0})
			s.send(2, 0, 1000-gap)
			s.onReceive = answer
		}, shoutEnd + sifs + ctsTime + gap + drawn},
		"after an own packet": {func(s *script) {
			s.send(0, everyone, 1000)
			s.send(0, everyone, 1000)
		}, 1000 + gap + packetTime + gap + drawn},
		"but not if the queue is then empty": {func(s *script) {
			s.send(0, everyone, 1000)
			s.send(0, everyone, 1600)
		}, 1600 + gap},
	} {
		s := newScript()
		c.arrange(s)
		times := sendTimes(s.run(t))
		Equal(t, what, times[len(times)-1], c.last)
	}
}
