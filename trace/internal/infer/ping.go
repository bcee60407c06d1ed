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
	l.keep(e.Time, echoFlow(from, p.Destination, p.Size), origin)
	return true
}

func echoFlow(from, to trace.Endpoint, size int32) trace.Flow {
	return trace.Flow{Source: from, Destination: to, Kind: trace.Echo, PacketType: trace.PingType, PacketSize: int(size),
		Steps: []trace.Step{{Action: trace.Start}}}
}

// keep lets an agent's first way of answering hold from the start, and each later one from when it is first seen.
func (l *pingLog) keep(now trace.Time, answer trace.Flow, origin func() trace.Origin) {
	for i, last := range slices.Backward(l.answers) {
		if last.Source != answer.Source || last.IsBroadcast() != answer.IsBroadcast() {
			continue
		}
		if last.Destination == answer.Destination && last.PacketSize == answer.PacketSize {
			return
		}
		l.answers[i].Steps = append(l.answers[i].Steps, trace.Step{At: now, Action: trace.Stop})
		answer.Steps[0].At = now
		break
	}
	answer.Origin = origin()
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
		answer := echoFlow(request.Destination, request.Source, request.Packets[0].Size)
		answer.Origin = request.Origin
		answers = append(answers, answer)
		r.Warnings = append(r.Warnings,
			request.Origin.Sprintf("no ping reached node %d, which is taken to answer them", request.Destination.Node))
	}
	if i := slices.IndexFunc(answers, func(f trace.Flow) bool { return f.IsBroadcast() }); i >= 0 {
		r.Warnings = append(r.Warnings, answers[i].Origin.Sprintf("only the nodes that answered a broadcast ping here do so in a replay"))
	}
	r.Flows = append(r.Flows, answers...)
}
