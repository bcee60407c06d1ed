package dsr

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// setupPackets is how many packets carry a new flow's route in full.
const setupPackets = 3

// flowID numbers the routes that a source has used to one destination, from 1.
type flowID uint32

type ends struct{ source, destination protocols.Address }

// flowKey names a flow; an id of 0 is the newest of its pair.
type flowKey struct {
	ends
	id flowID
}

// pair holds the flows between two ends that pass this node. A packet that names none follows the newest.
type pair struct {
	flows  []*flow
	newest flowID
}

type flow struct {
	flowKey
	setup, named *header // with the route, and with only the id
	place        int32   // of this node on the route
	ttl          int32   // of its packets as they arrive, which is all that tells of a packet that names no flow

	// At the source.
	setups             int
	lastSetup, expires trace.Time
}

// unnamed is the header of every packet on its pair's newest flow.
var unnamed = &header{}

func (r *router) findFlow(key flowKey) *flow { return r.pairs[key.ends].find(key.id) }

func (p *pair) find(id flowID) *flow {
	if p == nil {
		return nil
	}
	if id == 0 {
		id = p.newest
	}
	for _, f := range slices.Backward(p.flows) {
		if f.id == id {
			return f
		}
	}
	return nil
}

func (r *router) addFlow(p *protocols.Packet, setup *header, place int32) *flow {
	key := flowKey{ends{p.Source, p.Destination}, setup.flow}
	between := r.pairs[key.ends]
	if between == nil {
		between = &pair{}
		r.pairs[key.ends] = between
	}
	f := &flow{flowKey: key, setup: setup, place: place, ttl: p.TTL}
	between.flows, between.newest = append(between.flows, f), max(between.newest, key.id)
	return f
}

// sendOnFlow keeps to the newest flow unless route is shorter, and leaves out of the header what the relays know.
func (r *router) sendOnFlow(p *protocols.Packet, route path, unknown *flowKey, delay trace.Time) {
	now, between := r.node.Now(), r.pairs[ends{r.self, p.Destination}]
	f := between.find(0)
	if f == nil || f.expires < now || len(f.setup.route) > len(route) {
		f = r.flowAlong(p, between, route)
	}
	f.expires = now + r.flowTimeout
	h := f.named
	switch {
	case f.setups < setupPackets || now-f.lastSetup > r.flowRefresh:
		h, f.lastSetup = f.setup, now
		f.setups++
		if p.TTL != f.ttl { // a packet that has come back; the relays can no longer tell the flow by its TTL
			f.ttl = -1
		}
	case f.id == between.newest && p.TTL == f.ttl:
		h = unnamed
	}
	if unknown != nil {
		h = &header{route: h.route, flow: h.flow, unknown: unknown}
	}
	r.launch(p, h, f.setup.route[1], delay)
}

// flowAlong returns the live flow that takes route, or else a new one.
func (r *router) flowAlong(p *protocols.Packet, between *pair, route path) *flow {
	r.unbroken = slices.DeleteFunc(r.unbroken, func(f *flow) bool { return f.expires < r.node.Now() })
	for _, f := range r.unbroken {
		if slices.Equal(f.setup.route, route) {
			return f
		}
	}
	id := flowID(1)
	if between != nil {
		id += between.newest
	}
	f := r.addFlow(p, &header{route: slices.Clone(route), flow: id}, 0)
	f.named, r.unbroken = &header{flow: id}, append(r.unbroken, f)
	return f
}

func (r *router) learnFlow(p *protocols.Packet, h *header) {
	if r.findFlow(flowKey{ends{p.Source, p.Destination}, h.flow}) == nil {
		r.addFlow(p, h, p.Header.Hops)
	}
}

// followFlow relays a packet that carries no route.
func (r *router) followFlow(p *protocols.Packet, h *header) {
	key := flowKey{ends{p.Source, p.Destination}, h.flow}
	f := r.findFlow(key)
	if f == nil || h.flow == 0 && p.TTL != f.ttl {
		r.refuseFlow(p, key)
		return
	}
	r.passOn(p, f.setup.route[f.place+1])
}

// refuseFlow salvages a packet of a flow that this node does not know, and tells its source.
func (r *router) refuseFlow(p *protocols.Packet, key flowKey) {
	r.reroute(p, nil)
	if key.source != r.self {
		report := r.newControl(key.source, trace.RouteError, 0, &header{unknown: &key})
		r.sendOrKeep(&report)
	}
}

// restartFlow sends a flow's route again. ns-2 does so only if the lost packet named the flow.
func (r *router) restartFlow(key flowKey) {
	if f := r.findFlow(key); f != nil && key.id != 0 {
		f.setups = 0
	}
}

// endFlows stops this node from sending on flows that cross a link.
func (r *router) endFlows(from, to protocols.Address) {
	for _, f := range r.unbroken {
		if linkIndex(f.setup.route, from, to) >= 0 {
			f.expires = -1
		}
	}
}
