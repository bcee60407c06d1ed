package olsr

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
)

var seeds = flag.Uint64("seeds", 20, "random histories on which the router is compared with the plain one")

// history feeds one router random messages, failures and silences.
type history struct {
	*rand.Rand
	bench *replaytest.Bench
	plain *plain
	nodes []protocols.Address // the first is the router's own
	tcs   []message           // all so far, to be heard again or out of order
	ansns map[protocols.Address]uint16
}

// The router puts off its work, and keeps expired entries. Whenever it is asked, it must answer as if it did neither.
func TestPuttingOffWorkChangesNothing(t *testing.T) {
	longest := 0
	for seed := range *seeds {
		h := newHistory(t, seed)
		for step := range 1000 {
			h.step()
			if got, want := h.answers(); got != want {
				t.Fatalf("seed %d, step %d, at %v:\ngot  %s\nwant %s", seed, step, h.bench.Now(), got, want)
			}
			for _, route := range h.plain.routes {
				longest = max(longest, route.hops)
			}
		}
	}
	replaytest.Within(t, "the longest route", longest, 5, 30)
}

func newHistory(t *testing.T, seed uint64) *history {
	h := &history{Rand: rand.New(rand.NewPCG(seed, 0)), ansns: map[protocols.Address]uint16{}}
	for _, address := range h.Perm(200)[:30] { // so that sets take several words
		h.nodes = append(h.nodes, protocols.Address(address))
	}
	h.bench = replaytest.NewBench(t, Protocol(), h.nodes[0])
	h.plain = &plain{router: h.bench.Router.(*router), seen: map[[2]int]trace.Time{}}
	h.plain.node = alarmWatcher{h.bench, h.plain}
	return h
}

// pick draws one of the nodes from place low up to high. Places 1 to 7 are neighbours, and up to 16 their neighbours.
func (h *history) pick(low, high int) protocols.Address { return h.nodes[low+h.IntN(high-low)] }

func (h *history) step() {
	h.bench.Pass(h.ExpFloat64() * []float64{0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.3, 2}[h.IntN(8)])
	from, p := h.pick(1, 8), h.plain
	switch chance := h.Float64(); {
	case chance < 0.02 && p.findLink(from) != nil:
		h.bench.Fail(replaytest.Sent{Packet: protocols.Packet{NextHop: from}})
		p.lose(from)
	case chance < 0.3: // nothing is heard
	case chance < 0.6:
		content := h.drawHello(from)
		h.bench.Hear(from, packetOf(from, message{origin: from, hello: content}))
		p.takeHello(from, content)
		p.buildRoutes()
	default:
		m := h.drawTC()
		h.bench.Hear(from, packetOf(from, m))
		p.takeTC(&m, from)
		p.buildRoutes()
	}
}

// alarmWatcher is a node that shows the plain router the losses that timers declare.
type alarmWatcher struct {
	protocols.Node
	plain *plain
}

func (w alarmWatcher) After(delay trace.Time, fire func()) {
	w.Node.After(delay, func() {
		held := map[protocols.Address]bool{}
		for l := range w.plain.currentLinks() {
			held[l.neighbor] = l.twoHops.gone != 0
		}
		fire()
		if w.plain.router.mprs.asOf != w.Now() {
			return
		}
		lost := protocols.Nobody
		for l := range w.plain.currentLinks() {
			if held[l.neighbor] && l.twoHops.gone == 0 {
				lost = l.neighbor
			}
		}
		w.plain.lose(lost)
	})
}

func (h *history) drawHello(from protocols.Address) *hello {
	var list []mention
	for _, i := range h.Perm(17) {
		node := h.nodes[i]
		likely := i == 0 || (int(node)+int(from))%3 == 0
		switch chance := h.Float64(); {
		case node == from, likely && chance < 0.15, !likely && chance < 0.97:
		case h.IntN(8) == 0:
			list = append(list, mention{node, labels{linkState(h.IntN(2)), roleNotSymmetric}})
		default:
			list = append(list, mention{node, labels{linkTwoWay, roleSymmetric + role(h.IntN(2))}})
		}
	}
	return helloOf([]int{3, 3, 3, 3, 3, 3, 0, 7, 6}[h.IntN(9)], list...)
}

func (h *history) drawTC() message {
	if len(h.tcs) > 0 && h.IntN(3) == 0 {
		return h.tcs[max(0, len(h.tcs)-1-int(20*h.ExpFloat64()))]
	}
	origin := h.pick(1, len(h.nodes))
	h.ansns[origin] += uint16(h.IntN(2))
	var selectors []protocols.Address
	for _, i := range h.Perm(len(h.nodes))[:1+h.IntN(3)] {
		selectors = append(selectors, h.nodes[i])
	}
	h.tcs = append(h.tcs, tcOf(origin, uint16(len(h.tcs)), h.ansns[origin], selectors...))
	return h.tcs[len(h.tcs)-1]
}

// answers asks both routers one question. Most steps ask little, so that work is put off over many of them.
func (h *history) answers() (got, want string) {
	r, p := h.plain.router, h.plain
	rows := func(list string) [][]any {
		_, all := r.Print("olsr.print_" + list)
		return all[1:]
	}
	p.expire()
	var expected [][]any
	switch h.IntN(12) {
	case 0:
		for _, mpr := range p.mprs {
			expected = append(expected, []any{mpr})
		}
		return fmt.Sprint("MPRs ", rows("mprset")), fmt.Sprint("MPRs ", expected)
	case 1:
		for _, e := range p.pairs {
			expected = append(expected, []any{e.from, e.to, e.expires})
		}
		return fmt.Sprint("pairs ", rows("nb2hopset")), fmt.Sprint("pairs ", expected)
	case 2:
		for _, e := range p.topology {
			expected = append(expected, []any{e.to, e.from, e.ansn, e.expires})
		}
		return fmt.Sprint("topology ", rows("topologyset")), fmt.Sprint("topology ", expected)
	case 3, 4, 5:
		return "", ""
	}
	to := h.pick(1, len(h.nodes))
	route, exists := p.routes[to]
	if !exists {
		route.nextHop = protocols.Nobody
	}
	return fmt.Sprint("next hop ", r.nextHopTo(to)), fmt.Sprint("next hop ", route.nextHop)
}
