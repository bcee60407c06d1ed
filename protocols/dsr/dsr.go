// Package dsr is Dynamic Source Routing as ns-2.35 runs it.
//
// These traits move results, so they are kept:
//   - The cache holds whole paths, which never expire, and it learns from overheard packets.
//   - Each round of a search asks the neighbours first. Relays answer from their caches.
//   - Flow state is on: most data carries no route, and so teaches listeners nothing.
//   - A request gains a whole header at each relay, and so does data that a relay had to buffer.
//   - A relay salvages the packets that meet a break, or keeps them while it asks its neighbours.
package dsr

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

type params struct {
	primaryPaths, secondaryPaths, longestRoute int
	bufferLength, maxSalvages                  int
	bufferTimeout, scanPeriod                  trace.Time
	neighborWait, firstWait, longestWait       trace.Time
	flowTimeout, flowRefresh                   trace.Time
	flowState, overhears, scansWhenEmpty       bool
	quirks                                     bool
}

// Protocol returns DSR.
func Protocol() protocols.Protocol {
	return protocols.Protocol{
		Name:       "dsr",
		Summary:    "source routes from a cache, found on demand or overheard; as in ns-2.35",
		PacketType: "DSR",
		Queue:      "cmu",
		Configure: func(r *setting.Reader) protocols.Factory {
			p := readParams(r)
			if r.Value("radio.model") == "glomosim" {
				r.Warnf("dsr is ns-2's DSR, here on GloMoSim's radio: GloMoSim's own DSR is not modelled")
			}
			return func(node protocols.Node) protocols.Router {
				if p.overhears {
					return listener{newRouter(node, p)}
				}
				return newRouter(node, p)
			}
		},
	}
}

func readParams(r *setting.Reader) *params {
	s := ondemand.Section{Reader: r, Name: "dsr", Source: setting.NS2}
	return &params{
		primaryPaths:   r.Int(s.Spec("primary_cache", "30", "paths", "cache of the routes that a node asked for or used"), 1, 1e4),
		secondaryPaths: r.Int(s.Spec("secondary_cache", "64", "paths", "cache of the routes that it relayed or overheard"), 1, 1e4),
		longestRoute:   r.Int(s.Spec("longest_route", "16", "nodes", "room in a source route"), 2, 250),
		bufferLength:   r.Int(s.Spec("buffer_length", "64", "packets", "data kept while waiting for routes"), 1, 1e5),
		bufferTimeout:  s.Span("buffer_timeout", "30", "how long data is kept for"),
		scanPeriod:     s.Span("scan_period", "30ms", "least time between looks at that data; the most is twice this"),
		scansWhenEmpty: s.From(setting.Assumed).Switch("scan_when_empty", "false", "keep that timer running, as ns-2 does; this only changes the draws"),
		neighborWait:   s.Span("neighbor_wait", "30ms", "wait for the neighbours' answer before a flood"),
		firstWait:      s.Span("first_wait", "2", "time to a search's second round; it then grows fourfold"),
		longestWait:    s.Span("longest_wait", "10", "longest time between rounds"),
		maxSalvages:    r.Int(s.Spec("max_salvages", "15", "", "times that a packet may be moved to another path"), 0, 250),
		overhears:      s.Switch("overhear", "true", "learn from packets between other nodes"),
		flowState:      s.Switch("flow_state", "true", "leave the route out of data once the relays know it"),
		flowRefresh:    s.Span("flow_refresh", "5", "time after which a flow's route is sent again"),
		flowTimeout:    s.Span("flow_timeout", "60", "life of a flow after each use"),
		quirks:         r.Quirks(),
	}
}
