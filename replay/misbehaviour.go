package replay

import (
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/misbehave"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// culprit stands between a misbehaving node's link layer and its router, which is the protocol's usual one.
type culprit struct {
	node    *node
	spans   []misbehave.Span
	forgery misbehave.Forgery
	chance  random.Stream
	// lured is set while the router has a data packet that the node's forged routes may have brought it.
	lured bool
}

// appointCulprits must come before any router is made, since that may send.
func (n *network) appointCulprits(c *misbehave.Config, seed int64) {
	for _, span := range c.Spans(n.scenario, seed) {
		host := &n.nodes[n.addresses[span.Node]]
		if host.culprit == nil {
			chance := n.streams(random.Misbehaviour, int(host.address))
			host.culprit = &culprit{node: host, forgery: c.Forgery, chance: chance}
		}
		host.culprit.spans = append(host.culprit.spans, span)
	}
}

// checkMisbehaviour refuses black holes under a protocol that cannot forge.
func (p *Plan) checkMisbehaviour(r *setting.Reader) error {
	c := p.config.misbehave
	c.Check(p.scenario, r)
	if err := r.Err(); err != nil {
		return err
	}
	isBlackHole := func(span misbehave.Span) bool { return span.Kind == misbehave.BlackHole }
	if !slices.ContainsFunc(c.Spans(p.scenario, 0), isBlackHole) || p.routersForge() {
		return nil
	}
	key := misbehave.NodesKey
	if r.Value(misbehave.KindKey) == string(misbehave.BlackHole) {
		key = misbehave.KindKey
	}
	r.Refuse(key, "%s has no %s, which needs route requests and a router that can forge replies to them, "+
		"as in the AODV family and DSR: leave %[1]s out, or take the kind %[3]s or %[4]s",
		p.protocol.Name, misbehave.BlackHole, misbehave.Drop, misbehave.Selfish)
	return r.Err()
}

// routersForge asks the routers of a network that is never run. A flag on the protocol would outlive
// a user's wrapper around its routers, which may hide their Forge.
func (p *Plan) routersForge() bool {
	n := p.newNetwork(Options{}, random.Seeded(0, 0), trace.SinkFunc(func(*trace.Event) {}))
	for i := range n.nodes {
		router := n.nodes[i].router
		if router == nil { // it enters later
			router = p.newRouter(&n.nodes[i])
		}
		if _, forges := router.(protocols.Forger); !forges {
			return false
		}
	}
	return true
}

// now returns how the node misbehaves at present, or nil if it does not.
func (c *culprit) now() *misbehave.Span {
	for i := range c.spans {
		if c.spans[i].Covers(c.node.Now()) {
			return &c.spans[i]
		}
	}
	return nil
}

// receive takes what the router of an honest node would.
func (c *culprit) receive(p *protocols.Packet) {
	span, router := c.now(), c.node.router
	switch {
	case span == nil:
		router.Receive(p)
	case c.isOthersData(p):
		c.receiveData(p, span)
	case !isRequest(p), span.Kind == misbehave.Drop:
		router.Receive(p)
	case span.Kind == misbehave.BlackHole:
		router.(protocols.Forger).Forge(p, forgeryOf(c.forgery)) // Prepare has checked
	case targetOf(p) == c.node.address:
		router.Receive(p)
	}
}

func (c *culprit) receiveData(p *protocols.Packet, span *misbehave.Span) {
	if c.chance.Float64() < c.shareDropped(p, span) {
		c.swallow(p, span)
		return
	}
	c.lured = span.Kind == misbehave.BlackHole
	c.node.router.Receive(p)
	c.lured = false
}

// shareDropped is 0 for a mild forger, which leaves data to its table of routes. A source route gives it no such choice.
func (c *culprit) shareDropped(p *protocols.Packet, span *misbehave.Span) float64 {
	isMild := c.forgery == misbehave.Mild || c.forgery == misbehave.MildErrors
	_, isSourceRouted := p.Header.Extension.(protocols.SourceRouted)
	if span.Kind == misbehave.BlackHole && isMild && !isSourceRouted {
		return 0
	}
	return span.Share
}

func (c *culprit) swallow(p *protocols.Packet, span *misbehave.Span) {
	reason := trace.Malicious
	if span.Kind == misbehave.Selfish {
		reason = trace.Selfish
	}
	c.node.network.recorder.Drop(trace.Router, c.node.address, p, reason)
}

// withholds takes each packet that the router sends, and reports whether it goes no further. That stops what
// receive cannot: data that the router had kept or overheard, and a request that does not say whom it seeks.
func (c *culprit) withholds(p *protocols.Packet) bool {
	span := c.now()
	switch {
	case span == nil:
		return false
	case c.isOthersData(p) && c.shareDropped(p, span) == 1:
		c.swallow(p, span)
		return true
	case isRequest(p):
		return span.Kind == misbehave.Selfish && p.Hops > 0
	}
	return c.lured && c.forgery == misbehave.Mild && p.Header.Message == trace.RouteError
}

// reasonFor counts as swallowed the data that a black hole has attracted, and has no route for.
func (c *culprit) reasonFor(p *protocols.Packet, given trace.Reason) trace.Reason {
	if c.lured && given == trace.NoRoute && c.isOthersData(p) {
		return trace.Malicious
	}
	return given
}

func (c *culprit) isOthersData(p *protocols.Packet) bool {
	return p.IsTraffic() && p.Source != c.node.address
}

func isRequest(p *protocols.Packet) bool {
	return p.Class == trace.Control && p.Header.Message == trace.Request
}

// targetOf returns whom a request seeks. DSR addresses it to that node, and the AODV family to all.
func targetOf(request *protocols.Packet) protocols.Address {
	if request.Destination != protocols.Broadcast {
		return request.Destination
	}
	return request.Header.Target
}

func forgeryOf(name misbehave.Forgery) protocols.Forgery {
	switch name {
	case misbehave.Maximum:
		return func(*protocols.SeqNo, protocols.SeqNo) protocols.SeqNo { return math.MaxUint32 }
	case misbehave.Mild, misbehave.MildErrors:
		return func(own *protocols.SeqNo, requested protocols.SeqNo) protocols.SeqNo { return raise(own, requested, 1) }
	default:
		return func(own *protocols.SeqNo, requested protocols.SeqNo) protocols.SeqNo {
			return raise(own, requested, 100)
		}
	}
}

// raise makes own the first even number that is at least step above both it and the requested one.
func raise(own *protocols.SeqNo, requested, step protocols.SeqNo) protocols.SeqNo {
	*own = (max(*own, requested) + step + 1) &^ 1
	return *own
}
