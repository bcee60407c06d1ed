package dsr

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

const (
	// newsLife is how long an error may ride on the requests of the node that it was for.
	newsLife       = trace.Second
	maxBrokenLinks = 3
)

func (r *router) forget(from, to protocols.Address) {
	r.cache.primary.cut(from, to)
	r.cache.secondary.cut(from, to)
	r.endFlows(from, to)
}

// heed acts on the errors in p. If it passes one on, that grows by addedBytes.
func (r *router) heed(p *protocols.Packet, addedBytes int32) {
	broken := headerOf(p).broken
	for _, link := range broken {
		r.forget(link.From, link.To)
	}
	last := len(broken) - 1
	if last < 0 || broken[last].Tell != r.self {
		return
	}
	// ns-2 leaves Tell at 0 in a request, so that node 0 takes all such news for its own.
	r.news, r.newsUntil = []protocols.BrokenLink{{From: broken[last].From, To: broken[last].To}}, r.node.Now()+newsLife
	if !r.quirks {
		r.news[0].Tell = protocols.Nobody
	}
	if last > 0 && broken[last-1].Tell != r.self { // an earlier error met this break on its way
		rest := *p
		rest.Source, rest.Destination, rest.TTL, rest.Size = r.self, broken[last-1].Tell, controlTTL, p.Size+addedBytes
		rest.Header.Extension = &header{broken: broken[:last]}
		if !r.quirks { // sending adds the new header
			rest.Size = protocols.IPHeaderSize
		}
		r.sendOrKeep(&rest)
	}
}

func (r *router) LinkFailed(p *protocols.Packet) {
	h, place := headerOf(p), p.Header.Hops-1
	route := h.route
	if route == nil { // as in ns-2, a newer flow than the packet's own may get the blame
		f := r.findFlow(flowKey{ends{p.Source, p.Destination}, h.flow})
		if f.place == 0 && f.expires < r.node.Now() { // ns-2 loses it without a line
			r.node.Drop(p, trace.LinkFailure)
			return
		}
		route, place = f.setup.route, f.place
	}
	link := protocols.BrokenLink{From: r.self, To: route[place+1], Tell: route[0]}
	r.forget(link.From, link.To)

	provedWrong := linkIndex(h.returned, link.To, link.From) >= 0 || linkIndex(h.returned, link.From, link.To) >= 0
	if provedWrong && p.Source != r.self && r.cache.find(p.Destination, false) != nil {
		r.node.Drop(p, trace.LinkFailure) // a reply that has just proved wrong is not salvaged, though it may be buffered
	} else {
		r.reroute(p, route)
	}
	r.node.TakeQueued(link.To, func(queued *protocols.Packet) { r.reroute(queued, headerOf(queued).route) })

	if link.Tell != r.self && len(h.broken) < maxBrokenLinks {
		report := &header{route: reversed(route[:place+1]), broken: append(slices.Clip(h.broken), link)}
		packet := r.newControl(link.Tell, trace.RouteError, p.Header.ID, report)
		r.launch(&packet, report, report.route[1], 0)
	}
}

// reroute finds another way for a packet that cannot go on by its old route, which is nil if unknown.
func (r *router) reroute(p *protocols.Packet, old path) {
	came := headerOf(p)
	h := &header{route: old, returned: came.returned, broken: came.broken, unknown: came.unknown}
	p.Size, p.Header.Extension = p.Size-came.size()+h.size(), h
	switch {
	case p.Source == r.self:
		p.Size -= h.size()
		r.sendOrKeep(p)
	case int(p.Salvages) >= r.maxSalvages:
		r.node.Drop(p, trace.SalvageLimit)
	default:
		if route := r.cache.find(p.Destination, false); route != nil {
			p.Salvages++
			p.Size -= h.size()
			r.send(p, route, 0)
			return
		}
		if !r.quirks { // ns-2 keeps the size of the old header
			p.Size -= h.size()
		}
		r.keep(p)
	}
}
