// Package traffic decides when each flow's application has something to send.
package traffic

import (
	"github.com/nsreplay/nsreplay/replay/internal/clock"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/trace"
)

// Send takes a packet from a flow.
type Send func(size, seq int32)

// Stream is a transport that takes data now and sends it when it can.
type Stream interface {
	Write(bytes int)
	// Open supplies that many segments in all, or endless ones for 0.
	Open(segments int)
	Close()
}

// Changed takes each of a flow's timed changes, at its time.
type Changed func(trace.TimedChange)

// Start schedules a flow over UDP.
func Start(flow *trace.Flow, c *clock.Clock, draws random.Stream, send Send, changed Changed) {
	if flow.Kind == trace.Recorded {
		scheduleChanges(flow, c, changed)
		startRecorded(flow.Packets, c, send)
		return
	}
	var seq int32
	segmentSize := flow.SegmentSize
	split := func(left int) {
		for ; left > 0; seq++ {
			size := left
			if segmentSize > 0 {
				size = min(left, segmentSize)
			}
			send(int32(size), seq)
			left -= size
		}
	}
	startPaced(flow, c, draws, split, func(change trace.TimedChange) {
		if change.What == trace.FlowSegmentSize {
			segmentSize = int(change.Value)
		}
		changed(change)
	})
}

// scheduleChanges must come before the flow's steps are scheduled, so that a change precedes the steps of its time.
func scheduleChanges(flow *trace.Flow, c *clock.Clock, changed Changed) {
	for _, change := range flow.Changes {
		c.At(change.At, func() { changed(change) })
	}
}

// StartStream schedules a flow over TCP.
func StartStream(flow *trace.Flow, c *clock.Clock, draws random.Stream, stream Stream, changed Changed) {
	if flow.Kind != trace.FTP {
		startPaced(flow, c, draws, stream.Write, changed)
		return
	}
	scheduleChanges(flow, c, changed)
	// Only the next step is in the queue of events: a flow from a trace may have one for each segment.
	steps := flow.Steps
	var obeyDue func()
	obeyDue = func() {
		for ; len(steps) > 0 && steps[0].At <= c.Now(); steps = steps[1:] {
			switch steps[0].Action {
			case trace.Start:
				stream.Open(flow.MaxPackets)
			case trace.Stop:
				stream.Close()
			default:
				stream.Write(steps[0].PacketSize)
			}
		}
		if len(steps) > 0 {
			c.At(steps[0].At, obeyDue)
		}
	}
	if len(steps) > 0 {
		c.At(steps[0].At, obeyDue)
	}
}

func startRecorded(packets []trace.RecordedPacket, c *clock.Clock, send Send) {
	var sendNext func()
	schedule := func() {
		if len(packets) > 0 {
			c.At(packets[0].At, sendNext)
		}
	}
	sendNext = func() {
		for ; len(packets) > 0 && packets[0].At <= c.Now(); packets = packets[1:] { // the pieces of one message go together
			send(packets[0].Size, packets[0].Seq)
		}
		schedule()
	}
	schedule()
}
