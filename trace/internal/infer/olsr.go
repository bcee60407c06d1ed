package infer

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/nsreplay/nsreplay/trace"
)

// olsrLog follows what a trace shows of OLSR's settings.
type olsrLog struct {
	hellos, tcs spacing
	// Whether a MAC gave up on a frame, and whether a router was told of a broken link.
	macFailed, reportedFailure bool
}

// spacing counts the gaps between the messages of one kind that each node makes.
type spacing struct {
	last map[trace.NodeID]trace.Time
	gaps map[int]int // by the interval that they suggest, in whole seconds as UM-OLSR has it
}

func (o *olsrLog) observe(e *trace.Event) {
	o.macFailed = o.macFailed || e.Reason == trace.RetryLimit
	o.reportedFailure = o.reportedFailure || e.Layer == trace.Router && e.Reason == trace.LinkFailure
	if e.Route.Bundle == nil || e.Kind != trace.Send || e.Layer != trace.Router {
		return
	}
	for _, m := range e.Route.Bundle.Messages {
		switch {
		case m.Hops > 0:
		case m.Kind == "HELLO":
			o.hellos.observe(e)
		case m.Kind == "TC":
			o.tcs.observe(e)
		}
	}
}

func (s *spacing) observe(e *trace.Event) {
	const meanJitter = trace.Second / 4 // which is taken off each interval
	if s.last == nil {
		s.last, s.gaps = map[trace.NodeID]trace.Time{}, map[int]int{}
	}
	if last, seen := s.last[e.Node]; seen {
		s.gaps[int((e.Time-last+meanJitter+trace.Second/2)/trace.Second)]++
	}
	s.last[e.Node] = e.Time
}

// interval returns the commonest in seconds, or 0 if there are too few gaps to tell.
func (s *spacing) interval() int {
	const fewestGaps = 4
	if len(s.gaps) == 0 {
		return 0
	}
	byCount := func(a, b int) int { return cmp.Compare(s.gaps[a], s.gaps[b]) }
	if commonest := slices.MaxFunc(slices.Sorted(maps.Keys(s.gaps)), byCount); s.gaps[commonest] >= fewestGaps {
		return commonest
	}
	return 0
}

// describe adds to r the settings of OLSR that the trace shows.
func (o *olsrLog) describe(r *Result, inferred trace.Origin) {
	if r.Protocol != "olsr" {
		return
	}
	set := func(key, value string) { r.Settings[key] = trace.Setting{Value: value, Origin: inferred} }
	if o.macFailed || o.reportedFailure {
		set("olsr.link_feedback", strconv.FormatBool(o.reportedFailure))
	}
	if seconds := o.hellos.interval(); seconds != 0 {
		set("olsr.hello_interval", strconv.Itoa(seconds))
	}
	if seconds := o.tcs.interval(); seconds != 0 {
		set("olsr.tc_interval", strconv.Itoa(seconds))
	}
}
