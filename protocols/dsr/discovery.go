package dsr

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace"
)

const waitGrowth = 4

// peer is what a node remembers of its search for another, and of that one's requests.
type peer struct {
	lastRequest uint32
	wait        trace.Time // between rounds; 0 if no search is on
	roundBegan  trace.Time
	floodIsDue  bool
	answered    bool // a search has had a reply
}

// roundIsDue reports whether a new round of requests may begin.
func (r *router) roundIsDue(target *peer, now trace.Time) bool {
	if target.wait == 0 { // after a reply, ns-2 counts its shortest wait from the start of the run
		return !target.answered || now >= r.firstWait/waitGrowth
	}
	return now-target.roundBegan >= target.wait
}

func (r *router) peer(address protocols.Address) *peer {
	if missing := int(address) + 1 - len(r.peers); missing > 0 {
		r.peers = append(r.peers, make([]peer, missing)...)
	}
	return &r.peers[address]
}

// search sends a request for the destination of p, if one is due. A relay asks only its
// neighbours, and only once: if a later round falls due, search drops p and reports false.
func (r *router) search(p *protocols.Packet) (stillWaits bool) {
	target, now, salvaged := r.peer(p.Destination), r.node.Now(), p.Source != r.self
	switch {
	case r.roundIsDue(target, now):
		again := target.wait != 0
		target.roundBegan, target.wait = now, min(max(r.firstWait, waitGrowth*target.wait), r.longestWait)
		if salvaged && again {
			r.node.NewUID()
			r.node.Drop(p, trace.NoRoute)
			return false
		}
		target.floodIsDue = true
		r.request(p.Destination, false)
	case target.floodIsDue && !salvaged && now-target.roundBegan > r.neighborWait:
		target.floodIsDue = false
		r.request(p.Destination, true)
	default:
		r.node.NewUID() // ns-2 numbers a request before it knows whether to send it
	}
	return true
}

func (r *router) request(target protocols.Address, floods bool) {
	h := &header{route: path{r.self}, request: true, floods: floods}
	if r.node.Now() < r.newsUntil {
		if h.broken = r.news; floods {
			r.newsUntil = 0
		}
	}
	r.lastRequest++
	p := r.newControl(target, trace.Request, r.lastRequest, h)
	p.TTL = requestTTL
	r.broadcast(&p, h)
}

// broadcast adds the whole size of h. ns-2 does not first take off the header that a relayed request has.
func (r *router) broadcast(p *protocols.Packet, h *header) {
	p.Size += h.size()
	p.Header.Extension = h
	r.node.Send(*p, protocols.Broadcast, ondemand.Jitter(r.node))
}

// admitRequest reports whether a request is new, and has room for this node. If so, it is no longer new.
func (r *router) admitRequest(p *protocols.Packet, h *header) bool {
	origin := r.peer(p.Source)
	if p.Header.ID <= origin.lastRequest || slices.Contains(h.route, r.self) || len(h.route) >= r.longestRoute {
		return false
	}
	origin.lastRequest = p.Header.ID
	return true
}

func (r *router) receiveRequest(p *protocols.Packet, h *header) {
	if r.admitRequest(p, h) && !r.answerFromCache(p, h) && h.floods {
		longer := *h
		longer.route = slices.Concat(h.route, path{r.self})
		if !r.quirks {
			p.Size -= h.size()
		}
		r.broadcast(p, &longer)
	}
}

// answer replies to one copy of a request for this node.
func (r *router) answer(p *protocols.Packet, h *header) {
	r.peer(p.Source).lastRequest = p.Header.ID
	if len(h.route) >= r.longestRoute {
		return
	}
	found := slices.Concat(h.route, path{r.self})
	answer := &header{route: reversed(found), returned: found}
	r.cache.primary.add(answer.route)
	reply := r.newControl(p.Source, trace.Reply, p.Header.ID, answer)
	reply.Size, reply.ReportFailure = reply.Size+answer.size(), true
	r.node.After(ondemand.Jitter(r.node), func() { r.relay(&reply, answer) })
}

func (r *router) answerFromCache(p *protocols.Packet, h *header) bool {
	rest := r.cache.find(p.Destination, false)
	if rest == nil || len(h.route)+len(rest) >= r.longestRoute {
		return false
	}
	found := withoutLoops(slices.Concat(h.route, rest))
	if !slices.Contains(found, r.self) {
		return false
	}
	r.reply(found, reversed(slices.Concat(h.route, path{r.self})), p.Header.ID)
	return true
}

// reply returns a route to its first node, along back.
func (r *router) reply(found, back path, id uint32) {
	r.cache.primary.add(back)
	h := &header{route: back, returned: found}
	reply := r.newControl(found[0], trace.Reply, id, h)
	r.launch(&reply, h, back[1], 0)
}

func (r *router) acceptReply(found path) {
	r.cache.primary.add(found)
	target := r.peer(found[len(found)-1])
	target.wait, target.answered = 0, true
	r.release()
}
