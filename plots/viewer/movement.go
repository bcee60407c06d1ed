package viewer

import (
	"fmt"
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// mostWaypoints bounds the size of the movement, which all panels share.
const mostWaypoints = 150_000

type nodeData struct {
	ID        trace.NodeID `json:"id"`
	Name      string       `json:"name"`
	Estimated bool         `json:"estimated"`
	OwnRadio  bool         `json:"ownRadio"`
	// Away are the spans in which it is out of the scene, or switched off.
	Away []spanData `json:"away"`

	// The waypoints, as differences. The node goes straight from each to the next. Places are in micrometres.
	Times []trace.Time `json:"times"`
	Xs    []int64      `json:"xs"`
	Ys    []int64      `json:"ys"`
}

type waypoint struct {
	at    trace.Time
	place trace.Position
}

func (d *pageData) addNodes(p *Page) {
	s := p.Scenario
	d.nodePlaces = map[trace.NodeID]int{}
	for i, node := range s.Nodes {
		d.nodePlaces[node.ID] = i
		d.Nodes = append(d.Nodes, nodeData{
			ID: node.ID, Name: plain(node.Name), Estimated: node.Estimated,
			OwnRadio: node.Radio != trace.NodeRadio{}, Away: []spanData{},
		})
	}
	for _, id := range p.Estimated {
		d.Nodes[d.nodePlaces[id]].Estimated = true
	}
	d.addAbsences(s)

	moves := make([][]trace.Move, len(s.Nodes))
	for _, move := range s.Moves {
		place := d.nodePlaces[move.Node]
		moves[place] = append(moves[place], move)
	}
	ways := make([][]waypoint, len(s.Nodes))
	for i, node := range s.Nodes {
		ways[i] = wayOf(node.Start, moves[i], d.Start, d.End)
	}
	if gap := thin(ways); gap > 0 {
		const notice = "The movement is thinned: a node turns at most once in %v, and goes straight in between. %s"
		d.Notices = append(d.Notices, fmt.Sprintf(notice, gap, howToSeeAll))
	}
	for i, way := range ways {
		d.Nodes[i].setWay(way)
	}
}

func (d *pageData) addAbsences(s *trace.Scenario) {
	for _, absence := range s.Absences() {
		node := &d.Nodes[d.nodePlaces[absence.Node]]
		node.Away = append(node.Away, spanData{absence.From, absence.To, "absent"})
	}
	offSpans := map[trace.NodeID]int{} // the place in Away of each span that has not ended
	for _, change := range s.Changes {
		node := &d.Nodes[d.nodePlaces[change.Node]]
		switch place, isOff := offSpans[change.Node]; {
		case change.What == trace.SwitchOff && !isOff:
			offSpans[change.Node] = len(node.Away)
			node.Away = append(node.Away, spanData{change.At, trace.Never, "off"})
		case change.What == trace.SwitchOn && isOff:
			node.Away[place].Until = change.At
			delete(offSpans, change.Node)
		}
	}
}

// wayOf returns where a node turns, stops or sets off, from start to end. A jump is two waypoints at one time.
func wayOf(from trace.Position, moves []trace.Move, start, end trace.Time) []waypoint {
	leg := trace.Standing(from)
	for ; len(moves) > 0 && moves[0].At <= start; moves = moves[1:] {
		leg = leg.Then(moves[0])
	}
	way := []waypoint{{start, leg.At(start)}}
	goOn := func(until trace.Time) {
		if arrival := leg.Arrival(); arrival > way[len(way)-1].at && arrival < until {
			way = append(way, waypoint{arrival, leg.At(arrival)})
		}
		way = append(way, waypoint{until, leg.At(until)})
	}
	for _, move := range moves {
		if move.At > end {
			break
		}
		goOn(move.At)
		leg = leg.Then(move)
		goOn(move.At)
	}
	goOn(end)
	return slices.Compact(way)
}

// thin leaves out waypoints that follow closely on others, if there are too many.
// It returns the span of time in which each node keeps one, or 0 if all are kept.
func thin(ways [][]waypoint) (gap trace.Time) {
	for next := 100 * trace.Millisecond; ; next *= 2 {
		turns := 0
		for _, way := range ways {
			turns += max(0, len(way)-2)
		}
		if turns <= mostWaypoints {
			return gap
		}
		gap = next
		for i, way := range ways {
			kept := way[:1]
			for j := 1; j < len(way); j++ {
				if way[j].at/gap > kept[len(kept)-1].at/gap || j == len(way)-1 {
					kept = append(kept, way[j])
				}
			}
			ways[i] = kept
		}
	}
}

func (n *nodeData) setWay(way []waypoint) {
	micrometres := func(metres float64) int64 { return int64(math.Round(metres * 1e6)) }
	for _, point := range way {
		n.Times = append(n.Times, point.at)
		n.Xs = append(n.Xs, micrometres(point.place.X))
		n.Ys = append(n.Ys, micrometres(point.place.Y))
	}
	n.Times, n.Xs, n.Ys = differences(n.Times), differences(n.Xs), differences(n.Ys)
}
