// Package dsdv is Destination-Sequenced Distance Vector routing as ns-2.35 runs it.
//
// These traits move results, so they are kept:
//   - A changed route is left out of every update for twice its settling time, so news spreads slowly at first.
//   - A higher sequence number triggers no update, even if it announces a break.
//   - A failure at the MAC only drops the packet. A neighbour is lost after three silent periods.
//   - A source's packet that has waited for a route gains a second IP header.
//
// One departure: ns-2 hangs if a node that holds its own packets for a broken
// route hears outdated news of that route. Here they go on waiting.
package dsdv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

type params struct {
	period, startWithin, triggerGap, firstSettling trace.Time
	silentPeriods, bufferLength                    int
	settlingWeight                                 float64
	quirks                                         bool
}

// Protocol returns DSDV.
func Protocol() protocols.Protocol {
	return protocols.Protocol{
		Name:            "dsdv",
		Summary:         "a table of every destination, kept up by periodic updates; as in ns-2.35",
		PacketType:      "message",
		BroadcastJitter: 10 * trace.Millisecond,
		Configure: func(r *setting.Reader) protocols.Factory {
			s := ondemand.Section{Reader: r, Name: "dsdv", Source: setting.NS2}
			p := &params{
				period:         s.Span("update_period", "15", "longest time between full updates (perup_)"),
				startWithin:    s.Span("start_within", "2", "latest time of the first update"),
				triggerGap:     s.Span("trigger_gap", "1", "least time from any update to a triggered one"),
				silentPeriods:  r.Int(s.Spec("silent_periods", "3", "", "periods before a neighbour is lost (min_update_periods_)"), 1, 100),
				firstSettling:  r.Time(s.Spec("settling_time", "6", "", "first guess of how long a route takes to settle (wst0_)"), 0, trace.MaxDuration),
				settlingWeight: s.Number("settling_weight", "0.875", "", "share of that guess which each new sample leaves (alpha_)", 0, 1),
				bufferLength:   r.Int(s.Spec("buffer_length", "5", "packets", "data kept for each destination without a route"), 1, 1e5),
				quirks:         r.Quirks(),
			}
			return func(node protocols.Node) protocols.Router { return newRouter(node, p) }
		},
	}
}
