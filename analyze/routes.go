package analyze

import (
	"cmp"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// Route is a way that some of a flow's packets were delivered by.
type Route struct {
	Nodes   []trace.NodeID `json:"nodes"` // from the source to the destination
	Packets int            `json:"packets"`
}

// mostRouteSteps bounds the memory that routes take.
const mostRouteSteps = 1 << 20

// routeID names the start of a route, as a place in routeTree.steps counted from 1. 0 is no node yet, and -1 too many routes.
type routeID int32

type routeStep struct {
	before routeID
	node   trace.NodeID
}

// routeTree holds all routes, so that a packet in flight needs only a number.
type routeTree struct {
	steps []routeStep
	ids   map[routeStep]routeID
}

func (t *routeTree) extend(route routeID, node trace.NodeID) routeID {
	if route < 0 || route > 0 && t.steps[route-1].node == node { // sent again, after a break
		return route
	}
	step := routeStep{route, node}
	if t.ids[step] == 0 {
		if len(t.steps) == mostRouteSteps {
			return -1
		}
		t.steps = append(t.steps, step)
		t.ids[step] = routeID(len(t.steps))
	}
	return t.ids[step]
}

// list returns the routes, the most used first.
func (t *routeTree) list(counts map[routeID]int) []Route {
	var routes []Route
	for id, count := range counts {
		route := Route{Packets: count}
		for ; id > 0; id = t.steps[id-1].before {
			route.Nodes = append(route.Nodes, t.steps[id-1].node)
		}
		if slices.Reverse(route.Nodes); len(route.Nodes) > 0 {
			routes = append(routes, route)
		}
	}
	slices.SortFunc(routes, func(a, b Route) int { return cmp.Or(b.Packets-a.Packets, slices.Compare(a.Nodes, b.Nodes)) })
	return routes
}

// sendingStep is how finely a flow's sends are timed, for comparing them with the shortest paths.
const sendingStep = 100 * trace.Millisecond

// sending counts a flow's packets that were sent in one sendingStep.
type sending struct{ sent, received, hops int32 }

// CompareWithShortest adds to each flow what the movement in s says of it, for links of up to reach metres.
// The result must come from a collector with Options.Routes.
func (r *Result) CompareWithShortest(s *trace.Scenario, reach float64) {
	type total struct{ sent, reachable, compared, hops, shortest int }
	totals, due := make([]total, len(r.Flows)), map[trace.Time][]int{}
	var times []trace.Time
	for i, flow := range r.Flows {
		for at := range flow.sendings {
			if due[at] = append(due[at], i); len(due[at]) == 1 {
				times = append(times, at)
			}
		}
	}
	slices.Sort(times)
	network := newTopology(s, reach)
	for _, at := range times {
		network.advance(at + sendingStep/2)
		for _, i := range due[at] {
			flow, t := &r.Flows[i], &totals[i]
			counts := flow.sendings[at]
			t.sent += int(counts.sent)
			if hops, reachable := network.shortest(flow.Source.Node, flow.Destination.Node); reachable {
				t.reachable += int(counts.sent)
				t.compared, t.hops, t.shortest = t.compared+int(counts.received), t.hops+int(counts.hops), t.shortest+hops*int(counts.received)
			}
		}
	}
	for i, t := range totals {
		m := r.Flows[i].Metrics
		if t.sent > 0 {
			m[Reachable] = float64(t.reachable) / float64(t.sent)
		}
		if t.compared > 0 {
			m[ShortestHops] = float64(t.shortest) / float64(t.compared)
		}
		if _, known := m[HopsMean]; known && t.shortest > 0 {
			m[Stretch] = float64(t.hops) / float64(t.shortest)
		}
	}
}
