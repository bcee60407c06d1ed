package glomodcf_test

import (
	"slices"
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	. "github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

// longWaits makes room for a whole frame in the wait for a CTS. The idle wait is then 2005.
const longWaits = "mac.slot_time=1ms"

func TestControlOvertakesDataBetweenItsRetries(t *testing.T) {
	s := newScript()
	s.sendData(absent, 1000, 1)
	s.send(0, everyone, 1100)
	want := slices.Concat([]string{"RTS", "script"}, slices.Repeat([]string{"RTS"}, 7))
	events := s.run(t)
	Equal(t, "frames", sentTypes(events), want)

	// The window belongs to the node, so the broadcast both uses it and leaves it wide.
	times, drawn := sendTimes(events), backoffs(63, 63)
	const gap = idleWait + turnaround
	Equal(t, "the broadcast", times[1], times[0]+rtsTime+sifs+ctsTime+slot+gap+drawn[0])
	Equal(t, "the second RTS", times[2], times[1]+packetTime+gap+drawn[1])
}

func TestThePacketBeingSentTakesUpAPlaceInTheQueue(t *testing.T) {
	s := newScript("queue.length=1")
	to := s.add(300)
	s.sendData(to, 1000, 1)
	s.sendData(to, 2000, 1)
	Equal(t, "delivered", len(s.run(t).Delivered()), 1)
}

func TestTakingBackQueuedPacketsSparesTheFirst(t *testing.T) {
	s := newScript()
	s.sendData(absent, 1000, 4)
	s.onFailure = func(node protocols.Node, _ *protocols.Packet) {
		node.TakeQueued(absent, func(p *protocols.Packet) { node.Drop(p, trace.NoRoute) })
	}
	events := s.run(t)
	Equal(t, "tried", seqs(events.Dropped(trace.LinkFailure)), []int64{0, 1})
	Equal(t, "taken back", seqs(events.Dropped(trace.NoRoute)), []int64{2, 3})
}

func TestABroadcastIsDiscardedInTheWaitForACTS(t *testing.T) {
	s := newScript(longWaits, "mac.short_retry_limit=1")
	s.send(0, absent, 1000) // its RTS ends at 3282
	from := s.addDeaf(300)
	s.send(from, everyone, 1400)
	events := s.run(t)
	Equal(t, "received", len(frames(events, trace.Receive)), 0)
	Equal(t, "why not", frames(events, trace.Drop)[0].Reason, trace.Busy)
}

func TestAnOverheardFrameEndsAWaitAndCountsNoRetry(t *testing.T) {
	s := newScript(longWaits, "mac.short_retry_limit=1")
	s.send(0, absent, 1000)
	s.send(s.addDeaf(300), absent, 1400)
	Equal(t, "frames", sentTypes(s.run(t)), []string{"RTS", "RTS"})
}

func TestTheWaitForDATA(t *testing.T) {
	const ctsEnd = 1050 + 1 + rtsTime + sifs + ctsTime
	const waitEnd = ctsEnd + sifs + packetTime + slot
	resumed := idleWait + backoffs(31)[0] + turnaround
	for what, c := range map[string]struct {
		arrange func(*script)
		want    float64
	}{
		"runs out":            {func(*script) {}, waitEnd + resumed},
		"ignores an RTS":      {func(s *script) { s.send(s.addDeaf(-300), 0, ctsEnd) }, waitEnd + resumed},
		"ends on a broadcast": {func(s *script) { s.shout(-300, ctsEnd+9, 400) }, ctsEnd + 10 + 400 + resumed},
	} {
		s := newScript("mac.short_retry_limit=1")
		s.send(s.addDeaf(300), 0, 1000) // it misses the CTS
		s.send(0, everyone, ctsEnd)
		c.arrange(s)
		Equal(t, what, sendTimes(s.run(t)), []float64{ctsEnd - ctsTime, c.want})
	}
}

func TestAfterAPacketThatArrivedButWasGivenUpTheNextIsDiscarded(t *testing.T) {
	s := newScript("mac.rts_threshold=3000", "mac.short_retry_limit=1")
	from := s.add(300)
	s.Flow(trace.NodeID(from), 0, 0.001, 0.1, 3)
	s.shout(600, 3450, packetTime) // spoils the first ACK
	events := s.run(t)
	Equal(t, "given up", seqs(events.Dropped(trace.LinkFailure)), []int64{0})
	Equal(t, "acknowledged", sentTypes(events), []string{"ACK", "ACK", "ACK"})
	Equal(t, "delivered", seqs(events.Delivered()), []int64{0, 2})
}

func TestAPacketThatComesAfterALaterOneIsNotCounted(t *testing.T) {
	for setting, want := range map[string][]int64{"radio.model=glomosim": {1, 2}, "traffic.count_late=true": {1, 0, 2}} {
		s := newScript(setting)
		s.Flow(0, trace.NodeID(s.add(300)), 0.001, 0.1, 3)
		s.onOriginate = func(node protocols.Node, p *protocols.Packet) {
			node.Send(*p, p.Destination, map[int32]trace.Time{0: 150 * trace.Millisecond}[p.Seq])
		}
		Equal(t, setting, seqs(s.run(t).Delivered()), want)
	}
}
