package dsdv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace"
)

const (
	advertSize = 12
	// A triggered update becomes a full one if it has more than this many entries, and over a third of the table.
	fewChanges = 3
)

// advert is one entry of an update.
type advert struct {
	destination protocols.Address
	metric      int32
	seq         protocols.SeqNo
}

func (rt *route) hasNews(now trace.Time) bool {
	return (rt.newSeq || rt.newMetric) && rt.quietUntil <= now
}

func (r *router) triggered(rt *route) {
	now := r.node.Now()
	if allowed := r.lastUpdate + r.triggerGap; now < allowed {
		for _, other := range r.routes { // one trigger stands in for all that would have to wait
			if other != nil && other.trigger.due < allowed {
				other.trigger.clear()
			}
		}
		rt.trigger.set(allowed)
		return
	}
	changes := 0
	for _, other := range r.routes {
		if other != nil && other.hasNews(now) {
			changes++
		}
	}
	if changes == 0 {
		r.node.NewUID() // ns-2 numbers the packet before it finds nothing to say
		return
	}
	full := changes > fewChanges && 3*changes > r.known
	if full {
		r.restartPeriod()
	}
	r.sendUpdate(full)
}

func (r *router) periodic() {
	r.sendUpdate(true)
	r.restartPeriod()
}

func (r *router) restartPeriod() { r.full.set(r.node.Now() + r.node.Uniform(r.period/4*3, r.period)) }

func (r *router) sendUpdate(full bool) {
	now := r.node.Now()
	if full {
		r.routes[r.self].seq += 2
	}
	adverts := make([]advert, 0, r.known)
	for _, rt := range r.routes {
		if rt == nil || rt.quietUntil > now {
			continue
		}
		if full || rt.hasNews(now) {
			adverts = append(adverts, rt.advert)
			rt.lastAdvertised, rt.newSeq, rt.newMetric = rt.metric, false, rt.newMetric && !full
		}
	}
	p := ondemand.NewControl(r.node, protocols.Broadcast, protocols.IPHeaderSize+advertSize*int32(len(adverts)), ttl, protocols.Header{Extension: adverts})
	p.UID, r.lastUpdate = r.node.NewUID(), now
	r.node.Send(p, protocols.Broadcast, ondemand.Jitter(r.node))
}

func (r *router) receiveUpdate(p *protocols.Packet) {
	now := r.node.Now()
	adverts, _ := p.Header.Extension.([]advert)
	for _, offer := range adverts {
		if offer.metric != infinity {
			offer.metric++
		}
		rt := r.consider(offer, p.Source, now)
		if offer.metric != infinity && len(rt.waiting) > 0 {
			r.release(rt)
		}
		if offer.metric == infinity && offer.destination == r.self {
			r.full.set(now)
		}
	}
	neighbor := r.find(p.Source)
	if neighbor == nil { // a triggered update need not name its sender
		neighbor = r.add(p.Source)
		neighbor.metric, neighbor.nextHop = 1, p.Source
	}
	neighbor.silence.set(now + trace.Time(r.silentPeriods)*r.period)
}

// consider takes an offer from a neighbour if it is news, and returns the destination's route.
func (r *router) consider(offer advert, from protocols.Address, now trace.Time) *route {
	rt := r.find(offer.destination)
	var settles, triggers bool
	switch {
	case rt == nil:
		rt = r.add(offer.destination)
		rt.firstHeard, rt.newSeq, rt.newMetric = now, true, true
		settles, triggers = offer.metric != infinity, offer.metric != infinity
	case offer.seq > rt.seq && offer.destination != r.self:
		rt.settling = trace.Time(r.settlingWeight*float64(rt.settling) + (1-r.settlingWeight)*float64(rt.lastImproved-rt.firstHeard))
		rt.firstHeard, rt.newSeq, rt.newMetric = now, true, offer.metric != rt.lastAdvertised
		settles = offer.metric != infinity && rt.metric != infinity
	case offer.seq == rt.seq && offer.metric < rt.metric:
		rt.newMetric = offer.metric != rt.lastAdvertised
		settles, triggers = rt.metric != infinity, rt.newMetric
	case offer.seq < rt.seq && offer.metric == infinity && rt.metric != infinity:
		rt.quietUntil, rt.newMetric = now, true
		rt.trigger.set(now)
		return rt
	default:
		return rt
	}
	rt.advert, rt.nextHop, rt.lastImproved, rt.quietUntil = offer, from, now, now
	if settles {
		rt.quietUntil += 2 * rt.settling
	}
	if triggers {
		rt.trigger.set(rt.quietUntil)
	}
	return rt
}

func (r *router) loseNeighbor(neighbor protocols.Address) {
	now := r.node.Now()
	for _, rt := range r.routes {
		if rt != nil && rt.nextHop == neighbor && rt.metric != infinity {
			rt.metric, rt.quietUntil, rt.newSeq, rt.newMetric = infinity, now, true, true
			rt.seq++
			rt.trigger.set(now)
		}
	}
}
