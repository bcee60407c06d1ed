package ns2objects

import (
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

const telnetClass = "Application/Telnet"

// describeTelnet makes flow a Poisson stream of whole segments: bursts of one message, which take no time.
func (app *application) describeTelnet(flow *trace.Flow) {
	const instantly trace.BitRate = 1e12
	flow.PacketSize, flow.Rate, flow.PacketType = flow.SegmentSize, instantly, "tcp"
	flow.Bursts = trace.Bursts{Off: trace.Seconds(app.number("interval_"))}
}

// telnetGap names what is not modelled of a Telnet source, if it is one.
func (app *application) telnetGap() string {
	resized := func(change trace.TimedChange) bool { return change.What == trace.FlowSegmentSize }
	switch {
	case app.class != telnetClass:
		return ""
	case !app.agent.isTCP():
		return "Telnet over " + app.agent.class
	case app.number("interval_") <= 0:
		return "Telnet with an interval_ of 0"
	case slices.ContainsFunc(app.agent.changes, resized):
		return "a change of packetSize_ under Telnet"
	}
	return ""
}
