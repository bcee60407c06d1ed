package infer

import (
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// pingLog tells answers from requests: an answer leaves the port that a ping has just reached, at that instant.
type pingLog struct {
	arrivedAt map[trace.Endpoint]trace.Time
	answers   []trace.Flow
}

// isAnswer takes an agent's line, and reports whether it is the sending of an answer, which it then keeps.
func (l *pingLog) isAnswer(e *trace.Event, origin func() trace.Origin) bool {
	p := &e.Packet
	if p.Type != trace.PingType {
		return false
	}
	if e.Kind == trace.Receive {
		if l.arrivedAt == nil {
			l.arrivedAt = map[trace.Endpoint]trace.Time{}
		}
		l.arrivedAt[trace.Endpoint{Node: e.Node, Port: p.Destination.Port}] = e.Time
		return false
	}
	from := trace.Endpoint{Node: e.Node, Port: p.Source.Port}
	if at, arrived := l.arrivedAt[from]; e.Kind != trace.Send || !arrived || at != e.Time {
		return false
	}
	delete(l.arrivedAt, from)
	l.keep(e.Time, trace.Flow{Source: from, Destination: p.Destination, Kind: trace.Echo, PacketType: p.Type, PacketSize: int(p.Size)}, origin)
	return true
}

// keep lets an agent's first way of answering hold from the start, and each later one from when it is first seen.
func (l *pingLog) keep(now trace.Time, answer trace.Flow, origin func() trace.Origin) {
	var start trace.Time
	for i, last := range slices.Backward(l.answers) {
		if last.Source != answer.Source || last.IsBroadcast() != answer.IsBroadcast() {
			continue
		}
		if last.Destination == answer.Destination && last.PacketSize == answer.PacketSize {
			return
		}
		start, l.answers[i].Steps = now, append(last.Steps, trace.Step{At: now, Action: trace.Stop})
		break
	}
	answer.Steps, answer.Origin = []trace.Step{{At: start, Action: trace.Start}}, origin()
	l.answers = append(l.answers, answer)
}

// describe adds the answers to r. A port that no ping reached in the recorded run is taken to answer the agent that asked.
func (l *pingLog) describe(r *Result) {
	answers := slices.Clone(l.answers)
	for i := range r.Flows {
		request := &r.Flows[i]
		_, wasReached := l.arrivedAt[request.Destination]
		isAnswered := slices.ContainsFunc(answers, func(f trace.Flow) bool { return f.Answers(request) })
		if request.PacketType != trace.PingType || request.IsBroadcast() || wasReached || isAnswered {
			continue
		}
		answers = append(answers, trace.Flow{Source: request.Destination, Destination: request.Source, Kind: trace.Echo,
			PacketType: trace.PingType, PacketSize: int(request.Packets[0].Size), Steps: []trace.Step{{Action: trace.Start}}, Origin: request.Origin})
		r.Warnings = append(r.Warnings, request.Origin.Sprintf("no ping reached node %d, which is taken to answer them", request.Destination.Node))
	}
	r.Flows = append(r.Flows, answers...)
}
