// Package olsr is Optimized Link State Routing as the UM-OLSR 1.0 patch for ns-2.35 runs it.
//
// Each node learns its neighbours, and theirs, from HELLOs. It picks some neighbours as multipoint relays (MPRs),
// which together reach every node two hops away, and is then a selector of each. A node floods the list of its
// selectors in topology control (TC) messages, which only MPRs relay. Routes come from these lists.
//
// These traits of the patch move results, so they are kept:
//   - Data without a route is dropped at once.
//   - A failure at the MAC changes nothing, unless olsr.link_feedback is on.
//   - What a message says lasts for a fixed time, whatever the intervals are.
//   - Every list keeps its order of creation, and that order breaks ties.
//
// The package uses only what nsreplay exports, as a user's own protocol would.
package olsr

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// The settings in which one node may differ from the others.
const (
	linkFeedbackKey  = "olsr.link_feedback"
	helloIntervalKey = "olsr.hello_interval"
	tcIntervalKey    = "olsr.tc_interval"
	willingnessKey   = "olsr.willingness"
)

// The ends of the scale of willingness to relay.
const (
	willNever  = 0
	willAlways = 7
)

type params struct {
	linkFeedback, quirks                      bool
	willingness                               int
	helloInterval, tcInterval, maxJitter      trace.Time
	neighborHold, topologyHold, duplicateHold trace.Time
}

// Protocol returns OLSR.
func Protocol() protocols.Protocol {
	return protocols.Protocol{
		Name:       "olsr",
		Summary:    "link state, flooded through multipoint relays; as in the UM-OLSR patch for ns-2",
		PacketType: "OLSR",
		Configure: func(r *setting.Reader) protocols.Factory {
			p := readParams(r)
			return func(node protocols.Node) protocols.Router { return newRouter(node, p) }
		},
	}
}

func readParams(r *setting.Reader) params {
	spec := func(key, value, help string) setting.Spec {
		return setting.Spec{Key: key, Default: value, Source: "UM-OLSR", Help: help}
	}
	span := func(key, value, help string) trace.Time {
		return r.Time(spec(key, value, help), 10*trace.Millisecond, trace.MaxDuration)
	}
	p := params{
		linkFeedback:  r.Bool(spec(linkFeedbackKey, "false", "learn of broken links from the MAC (use_mac_)")),
		helloInterval: span(helloIntervalKey, "2", "longest time between HELLOs (hello_ival_)"),
		tcInterval:    span(tcIntervalKey, "5", "longest time between TCs (tc_ival_)"),
		willingness: r.Int(spec(willingnessKey, "3", "to relay, from 0 (never) to 7 (always) (willingness_)"),
			willNever, willAlways),
		maxJitter: r.Time(spec("olsr.max_jitter", "0.5", "longest wait of a message, and most taken off an interval"),
			0, trace.Second),
		neighborHold:  span("olsr.neighbor_hold", "6", "life of what a HELLO says"),
		topologyHold:  span("olsr.topology_hold", "15", "life of what a TC says"),
		duplicateHold: span("olsr.duplicate_hold", "30", "time for which a TC is remembered"),
		quirks:        r.Quirks(),
	}
	p.checkInterval(r, helloIntervalKey, p.helloInterval, "olsr.neighbor_hold", p.neighborHold)
	p.checkInterval(r, tcIntervalKey, p.tcInterval, "olsr.topology_hold", p.topologyHold)
	return p
}

func (p *params) checkInterval(r *setting.Reader, key string, interval trace.Time, holdKey string, hold trace.Time) {
	switch {
	case interval < p.maxJitter:
		r.Refuse(key, "%v is less than olsr.max_jitter, %v, which is taken off it: lower that too", interval, p.maxJitter)
	case interval > hold:
		r.Warnf("%s is %v, but what a message says lasts only %v, so routes lapse between messages: "+
			"raise %s to avoid that", key, interval, hold, holdKey)
	}
}
