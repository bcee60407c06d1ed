package glomodcf_test

import (
	"iter"
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	. "github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Times are in microseconds. A signal takes 1 to go 300 m; it is decoded to 377 m, and sensed to 670 m.
const (
	seed = 1

	slot, sifs           = 20, 10
	idleWait, turnaround = 45, 5
	eifs                 = 412
	rtsTime, ctsTime     = 272, 248
	packetTime           = 512 // of a control packet of 52 bytes
	everyone             = protocols.Broadcast
	absent               = protocols.Address(1) // node 1 is out of everyone's reach
	pairs                = "radio.interference=pairs"
)

// script is a run in which each node sends just what the test tells it to. Node 0 is at 0 m.
type script struct {
	*Network
	actions map[protocols.Address][]action
	// onReceive and onFailure, if set, are the routers' reactions. onOriginate replaces sending data at once.
	onReceive, onFailure, onOriginate func(protocols.Node, *protocols.Packet)
}

type action struct {
	at float64
	do func(protocols.Node)
}

func newScript(settings ...string) *script {
	network := New(3, XY{0, 0}, XY{0, 1e5}).Set("radio.model=glomosim").Set(settings...)
	return &script{Network: network, actions: map[protocols.Address][]action{}}
}

func micro(t float64) trace.Time { return trace.Seconds(t / 1e6) }

// add places a node on the x axis.
func (s *script) add(x float64) protocols.Address {
	s.Add(XY{x, 0})
	return protocols.Address(len(s.Nodes) - 1)
}

// addDeaf places a node that senses nothing, and so sends whenever it is told to.
func (s *script) addDeaf(x float64) protocols.Address {
	node := s.add(x)
	s.Nodes[node].Radio = trace.NodeRadio{RxThreshold: 1, SenseThreshold: 1}
	return node
}

func (s *script) do(node protocols.Address, at float64, do func(protocols.Node)) {
	s.actions[node] = append(s.actions[node], action{at, do})
}

func control(node protocols.Node, to protocols.Address, size int32) {
	node.Send(protocols.Packet{Class: trace.Control, Size: size, TTL: 1, Source: node.Address(), Destination: to}, to, 0)
}

// send queues a control packet that lasts packetTime.
func (s *script) send(from, to protocols.Address, at float64) {
	s.do(from, at, func(node protocols.Node) { control(node, to, 52) })
}

// shout has a new, deaf node at x put a broadcast on the air from start, for the given time.
func (s *script) shout(x, start float64, lasts int32) {
	from := s.addDeaf(x)
	s.do(from, start-idleWait-turnaround, func(node protocols.Node) { control(node, everyone, 52+(lasts-packetTime)/4) })
}

// sendData queues count data packets at node 0, a microsecond apart.
func (s *script) sendData(to protocols.Address, at float64, count int) {
	s.Flow(0, trace.NodeID(to), at/1e6, 1e-6, count)
}

func (s *script) run(t *testing.T) Events {
	t.Helper()
	start := func(node protocols.Node) protocols.Router {
		for _, a := range s.actions[node.Address()] {
			node.After(micro(a.at), func() { a.do(node) })
		}
		return router{s, node}
	}
	configure := func(*setting.Reader) protocols.Factory { return start }
	return s.Run(t, protocols.Protocol{Name: "script", PacketType: "script", Configure: configure}, seed)
}

type router struct {
	*script
	node protocols.Node
}

func (r router) Originate(p *protocols.Packet) {
	p.ReportFailure = true
	if r.onOriginate != nil {
		r.onOriginate(r.node, p)
		return
	}
	r.node.Send(*p, p.Destination, 0)
}

func (r router) Receive(p *protocols.Packet) {
	if r.onReceive != nil {
		r.onReceive(r.node, p)
	}
}

func (r router) LinkFailed(p *protocols.Packet) {
	r.node.Drop(p, trace.LinkFailure)
	if r.onFailure != nil {
		r.onFailure(r.node, p)
	}
}

func (router) Held() iter.Seq[*protocols.Packet] { return func(func(*protocols.Packet) bool) {} }

// backoffs returns node 0's first draws, one from each window.
func backoffs(windows ...int) []float64 {
	stream := random.AsGloMoSim(seed, nil)(random.Backoff, 0)
	var drawn []float64
	for _, window := range windows {
		drawn = append(drawn, float64(stream.IntN(window)*slot))
	}
	return drawn
}

// frames returns one kind of MAC event at node 0.
func frames(events Events, kind trace.Kind) Events {
	return events.At(0).Where(func(e *trace.Event) bool { return e.Layer == trace.MAC && e.Kind == kind })
}

// sendTimes returns when each of node 0's frames reached the air.
func sendTimes(events Events) []float64 {
	return Column(frames(events, trace.Send), func(e *trace.Event) float64 { return float64(e.Time) / 1e3 })
}

func sentTypes(events Events) []string {
	return Column(frames(events, trace.Send), func(e *trace.Event) string { return e.Packet.Type })
}

func seqs(events Events) []int64 {
	return Column(events, func(e *trace.Event) int64 { return int64(e.Packet.Seq) })
}
