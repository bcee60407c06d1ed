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

// Start schedules a flow over UDP.
func Start(flow *trace.Flow, c *clock.Clock, draws random.Stream, send Send) {
	if flow.Kind == trace.Recorded {
		startRecorded(flow.Packets, c, send)
		return
	}
	var seq int32
	startPaced(flow, c, draws, func(left int) {
		for ; left > 0; seq++ {
			size := left
			if flow.SegmentSize > 0 {
				size = min(left, flow.SegmentSize)
			}
			send(int32(size), seq)
			left -= size
		}
	})
}

// StartStream schedules a flow over TCP.
func StartStream(flow *trace.Flow, c *clock.Clock, draws random.Stream, stream Stream) {
	if flow.Kind != trace.FTP {
		startPaced(flow, c, draws, stream.Write)
		return
	}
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
		send(packets[0].Size, packets[0].Seq)
		packets = packets[1:]
		schedule()
	}
	schedule()
}
