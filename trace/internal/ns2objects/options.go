package ns2objects

import (
	"cmp"
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// stockTTL is ttl_ as ns-2 leaves it.
const stockTTL = 32

// followsTTL reports whether the agent's ttl_ is modelled, or the agent sends nothing that could have it.
func (in *instance) followsTTL() bool {
	return slices.ContainsFunc([]string{"TCP", "TCPSink", "UDP", "CBR", "RTP", "Null", "LossMonitor"},
		func(class string) bool { return in.is("Agent/" + class) })
}

// ignoresTTL reports whether a ttl_ from its class would change what the agent does, and is not modelled.
// A router's packets end before 32 hops, so it makes no difference to them if they are given more.
func (in *instance) ignoresTTL() bool {
	ttl := in.number("ttl_")
	return in.is("Agent") && !in.followsTTL() && (ttl < stockTTL || ttl > stockTTL && (in.is(pingClass) || in.is(pbcClass)))
}

// openingChanges gives the flows from a to sink, which may be nil, the values that only a change can express.
func (a *agent) openingChanges(sink *agent) (changes []trace.TimedChange) {
	add := func(what string, value, stock float64) {
		if value != stock {
			changes = append(changes, trace.TimedChange{What: what, Value: value, Origin: a.origin})
		}
	}
	add(trace.FlowTTL, a.number("ttl_"), stockTTL)
	if a.isTCP() && sink != nil {
		add(trace.TCPAckTTL, sink.number("ttl_"), stockTTL)
		add(trace.TCPMaxBurst, wholeSegments(a.number("maxburst_")), 0)
		add(trace.TCPOverhead, a.number("overhead_"), 0)
		add(trace.TCPTimestamps, min(1, math.Abs(a.number("timestamps_"))), 0)
		add(trace.TCPHighestSent, float64(a.takenAsSent-1), -1)
	}
	return changes
}

// reset does what "$agent reset" does. Only the ends of a TCP connection have anything to forget.
func (a *agent) reset(b *Builder) {
	switch {
	case b.queue.ended:
	case a.is("Agent/TCPSink") && a.inUse():
		a.change(b, trace.ResetSink, 0)
	case !a.isTCP():
	case a.inUse():
		a.change(b, trace.ResetSource, 0)
	case a.later["rtxcur_init_"].given:
		b.LeaveOut("the reset of a TCP sender with an rtxcur_init_ of its own")
	default: // it takes its own window for the end of slow start, as on a wired node
		a.threshold, a.takenAsSent = int(max(1, wholeSegments(a.number("window_")))), 0
	}
}

// checkResets names what is not modelled of a sender's reset: all but its falling silent.
func (a *agent) checkResets(b *Builder, flow *trace.Flow) {
	const closingTime = 20 * trace.Millisecond // in which scripts reset their agents just to tidy up
	for _, reset := range a.changes {
		if reset.What != trace.ResetSource || reset.At >= cmp.Or(b.Until, b.scenario.Duration, trace.MaxDuration)-closingTime {
			continue
		}
		suppliesMore := false
		for _, step := range flow.Steps {
			switch {
			case step.Action == trace.Change:
			case step.At >= reset.At:
				suppliesMore = suppliesMore || step.Action != trace.Stop
			default:
				suppliesMore = flow.Kind != trace.FTP && step.Action == trace.Start
			}
		}
		if suppliesMore {
			b.addGap(reset.Origin, "a TCP sender that is given more data after its reset", leaveOutKey, leaveOutValue)
		} else if a.is("Agent/TCP/Vegas") {
			b.addGap(reset.Origin, "the reset of a Vegas sender during the run", leaveOutKey, leaveOutValue)
		}
	}
}

// padForRTP makes each of flow's messages a whole number of packets, as Agent/RTP does, and keeps their times.
func padForRTP(flow *trace.Flow) {
	pad := func(size *int, rate *trace.BitRate) {
		if *size > 0 && flow.SegmentSize > 0 {
			padded := (*size + flow.SegmentSize - 1) / flow.SegmentSize * flow.SegmentSize
			*size, *rate = padded, *rate*trace.BitRate(padded)/trace.BitRate(*size)
		}
	}
	pad(&flow.PacketSize, &flow.Rate)
	flow.Steps = slices.Clone(flow.Steps)
	for i := range flow.Steps {
		pad(&flow.Steps[i].PacketSize, &flow.Steps[i].Rate)
	}
}
