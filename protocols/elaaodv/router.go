package elaaodv

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ns2aodv"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/protocols/internal/pairpaths"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/trace"
)

// The paths of a search, by their Index.
const (
	primaryPath = iota
	secondaryPath
)

// standInBattery is the charge of a node without a battery. Where no node has one, its size changes nothing.
const standInBattery trace.Joules = 100

// answer is what a reply carries.
type answer struct {
	relays []protocols.Address
	index  int32
	load   float64
}

// heard is a node's note on a request.
type heard struct {
	leastLoad float64      // at a relay, of the copies that it has forwarded
	copies    []*candidate // at the destination
}

// router is one node's agent, and its core's [pairpaths.Policy].
type router struct {
	*pairpaths.Router
	node   protocols.Node
	self   protocols.Address
	params *params
	rate   rateMeter
	load   *loadMeter
	seen   *ondemand.Seen[heard]
	inUse  map[protocols.Address]pairpaths.PathID // at a source, by destination
}

func newRouter(node protocols.Node, p *params) *router {
	r := &router{
		node: node, self: node.Address(), params: p,
		rate: rateMeter{constant: p.rateConstant, least: p.leastRate, rate: p.leastRate}, load: newLoadMeter(node, p.loadWindow),
		seen: ondemand.NewSeen[heard](node, p.core.RequestMemory), inUse: map[protocols.Address]pairpaths.PathID{},
	}
	r.Router = pairpaths.New(node, &p.core, r)
	return r
}

// Receive implements [protocols.Router].
func (r *router) Receive(p *protocols.Packet) {
	if p.IsTraffic() {
		r.Delivered(p)
	}
	r.Router.Receive(p)
}

// Delivered implements [protocols.DeliveryWatcher].
func (r *router) Delivered(p *protocols.Packet) { r.rate.arrive(r.node.Now(), 8*float64(p.Size)) }

// cost applies rule 1.
func (r *router) cost() float64 {
	left, initial := r.node.Battery()
	if initial == 0 {
		left = standInBattery
	}
	radio := r.node.Radio()
	return 1 / lifetime(left, r.rate.read(r.node.Now()), trace.Joules(radio.Full.Drawn)/trace.Joules(radio.DataRate))
}

func (r *router) Requesting(p *protocols.Packet) { p.Header.Hops, p.Header.Extension = 1, &candidate{} }

// ReceiveRequest applies rule 4.
func (r *router) ReceiveRequest(p *protocols.Packet) {
	h := &p.Header
	c := h.Extension.(*candidate)
	if h.Target == r.self {
		r.collect(h, c)
		return
	}
	note, repeated := r.seen.Find(ondemand.IDOf(h))
	if repeated && (!r.params.laterCopies || c.load >= note.leastLoad || slices.Contains(c.relays, r.self)) {
		return
	}
	if r.params.energyCheck && variant.Charge(r.node) < r.params.energyThreshold {
		r.seen.Remember(ondemand.IDOf(h), heard{}) // no later copy is below a load of 0
		r.node.Fired(energyCheck)
		return
	}
	r.seen.Remember(ondemand.IDOf(h), heard{leastLoad: c.load})
	if repeated && p.TTL > 0 {
		r.node.Fired(laterCopies)
	}
	h.Hops++
	h.Extension = c.through(r.self, r.cost(), r.load.read())
	p.Size += r.params.fieldBytes
	ondemand.Rebroadcast(r.node, p, 0)
}

// collect applies rule 5. Copies that come after the answer are noted, and never looked at.
func (r *router) collect(h *protocols.Header, c *candidate) {
	id, request := ondemand.IDOf(h), *h
	note, repeated := r.seen.Find(id)
	note.copies = append(note.copies, c)
	r.seen.Remember(id, note)
	if repeated {
		return
	}
	r.node.After(r.params.collection, func() {
		copies := []*candidate{c}
		if note, remembered := r.seen.Find(id); remembered {
			copies = note.copies
		}
		primary := choosePrimary(copies, r.params)
		if primary != c {
			r.node.Fired(ranking)
		}
		seq := protocols.SeqNo(request.ID) // the same for both replies
		r.reply(&request, primary, primaryPath, seq)
		if spare := chooseSecondary(copies, primary); spare != nil && r.params.secondary {
			r.reply(&request, spare, secondaryPath, seq)
		}
	})
}

// ForgeReply claims a primary path that ends here.
func (r *router) ForgeReply(request *protocols.Packet, fresher func() protocols.SeqNo) {
	h := &request.Header
	if _, repeated := r.seen.Find(ondemand.IDOf(h)); !repeated {
		r.seen.Remember(ondemand.IDOf(h), heard{})
		r.reply(h, h.Extension.(*candidate), primaryPath, fresher())
	}
}

// reply applies rule 7.
func (r *router) reply(request *protocols.Header, c *candidate, index int32, seq protocols.SeqNo) {
	size := ns2aodv.ReplySize + r.params.fieldBytes*int32(2+len(c.relays)) // PI, the path's id, and the list
	r.node.Send(ondemand.NewControl(r.node, request.Origin, size, r.params.core.NetDiameter, protocols.Header{
		Message: trace.Reply, Hops: 1, ID: request.ID, Origin: request.Origin, Target: request.Target, TargetSeq: seq,
		Requested: request.Requested, Extension: answer{relays: c.relays, index: index},
	}), before(request.Origin, c.relays, len(c.relays)), 0)
}

// before returns the node that precedes the given place in a list of relays.
func before(source protocols.Address, relays []protocols.Address, place int) protocols.Address {
	if place == 0 {
		return source
	}
	return relays[place-1]
}

// ReceiveReply applies rules 7 and 8.
func (r *router) ReceiveReply(p *protocols.Packet) {
	h := &p.Header
	a := h.Extension.(answer)
	path := pairpaths.Path{
		PathID:   pairpaths.PathID{Pair: pairpaths.Pair{Source: h.Origin, Destination: h.Target}, Search: h.ID, Index: a.index},
		Previous: protocols.Nobody, Next: p.PreviousHop, Hops: int32(len(a.relays) + 1), Expires: trace.Never,
		Seq: h.TargetSeq,
	}
	if h.Origin == r.self {
		r.Found(path, h.Requested)
		return
	}
	load := r.load.read()
	if r.params.loadCheck && load >= r.params.loadThreshold {
		r.node.Fired(loadCheck)
		return
	}
	path.Previous = before(h.Origin, a.relays, slices.Index(a.relays, r.self))
	if r.Store(path) {
		a.load += load
		h.Hops, h.Extension = h.Hops+1, a
		r.node.Send(*p, path.Previous, 0)
	}
}

// Choose applies rule 8, and puts the path's id in fields that data does not otherwise use.
func (r *router) Choose(p *protocols.Packet, paths []pairpaths.Path) *pairpaths.Path {
	path := &paths[0]
	if path.Index == secondaryPath && r.inUse[p.Destination] != path.PathID {
		r.node.Fired(secondary)
	}
	r.inUse[p.Destination] = path.PathID
	p.Header.ID, p.Header.Hops = path.Search, path.Index
	return path
}

func (r *router) Follow(p *protocols.Packet) (*pairpaths.Path, pairpaths.PathID) {
	id := pairpaths.PathID{Pair: pairpaths.Pair{Source: p.Source, Destination: p.Destination}, Search: p.Header.ID, Index: p.Header.Hops}
	return r.Find(id), id
}
