package analyze

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/misbehave"
)

// Field is the nodes of a scenario at one time, seen from above.
type Field struct {
	Nodes       []FieldNode `json:"nodes"`
	Links       [][2]int    `json:"links,omitempty"` // indexes in Nodes
	LinkLabel   string      `json:"link_label,omitempty"`
	TrackLabel  string      `json:"track_label,omitempty"`
	EnergyLabel string      `json:"energy_label,omitempty"`
}

// FieldNode is one node of a Field.
type FieldNode struct {
	Name string `json:"name"`
	Place
	Track  [][]Place `json:"track,omitempty"` // in pieces, since a node may jump
	Energy *float64  `json:"energy_j,omitempty"`
	Dead   bool      `json:"dead,omitempty"`
	// Estimated says that no file gives the node's position.
	Estimated bool `json:"estimated,omitempty"`
	// Misbehaves is how the node first does so, if it ever does. Swallowed counts the data that it dropped so.
	Misbehaves misbehave.Kind `json:"misbehaves,omitempty"`
	Swallowed  *int           `json:"swallowed,omitempty"`
}

// Place is a point on the ground, in metres.
type Place struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// Beyond these, links and tracks would only blacken a map.
const (
	mostLinks   = 4000
	mostTracked = 300
)

func (f *Field) validate() error {
	if f == nil || len(f.Nodes) == 0 {
		return errors.New("its map has no nodes")
	}
	for _, node := range f.Nodes {
		far := slices.ContainsFunc(append(slices.Concat(node.Track...), node.Place), func(p Place) bool { return !drawable(p.X, p.Y) })
		if far || node.Energy != nil && !drawable(*node.Energy) {
			return fmt.Errorf("node %q has a value that cannot be drawn", node.Name)
		}
	}
	for _, link := range f.Links {
		if min(link[0], link[1]) < 0 || max(link[0], link[1]) >= len(f.Nodes) {
			return fmt.Errorf("the link %v has no such nodes", link)
		}
	}
	return nil
}

// MapFigure shows where the nodes are at a time, how they move, and which are within reach metres
// of each other. The nodes' results, from a run that ended at that time, add their energy and
// misbehaviour; they may be nil.
func MapFigure(s *trace.Scenario, at trace.Time, reach float64, results []NodeResult) Figure {
	field := &Field{LinkLabel: fmt.Sprintf("Link (%.0f m)", reach), EnergyLabel: EnergyConsumed.Definition().Title()}
	figure := Figure{Name: "map", Caption: fmt.Sprintf("The nodes at %v. A link joins two that are within %.0f m.", at, reach),
		Panels: []Panel{{Kind: Map, X: Axis{Label: "x (m)", Signed: true}, Y: Axis{Label: "y (m)", Signed: true}, Field: field}}}
	measured := map[trace.NodeID]NodeResult{}
	for _, r := range results {
		measured[r.Node] = r
	}
	present, absent := withoutAbsent(s, at)
	if len(present.Nodes) > 0 {
		s = present
	}
	positions := s.PositionsAt(at)
	for i, p := range positions {
		node, m := FieldNode{Name: cmp.Or(s.Nodes[i].Name, fmt.Sprint(s.Nodes[i].ID)), Place: Place{p.X, p.Y}}, measured[s.Nodes[i].ID].Metrics
		if used, known := m[EnergyConsumed]; known {
			node.Energy = &used
		}
		_, node.Dead = m[Death]
		node.Estimated = s.Nodes[i].Estimated
		node.noteMisbehaviour(measured[s.Nodes[i].ID])
		field.Nodes = append(field.Nodes, node)
	}
	if !field.link(positions, reach) {
		figure.Caption = fmt.Sprintf("The nodes at %v. Their links are too many to show.", at)
	}
	if len(present.Nodes) == 0 {
		field.Links, figure.Caption = nil, fmt.Sprintf("The nodes at %v. All are absent then, so none has a link.", at)
	} else if absent > 0 {
		figure.Caption += fmt.Sprintf(" Those that are absent then (%d) are left out.", absent)
	}
	if slices.ContainsFunc(s.Nodes, func(n trace.Node) bool { return n.Estimated }) {
		figure.Caption += " Estimated positions come from the times in a trace: links have their lengths, but other layouts may fit too."
	}
	figure.Caption += misbehaviourCaption(results)
	if len(s.Nodes) <= mostTracked {
		field.track(s, at)
	} else if len(s.Moves) > 0 {
		figure.Caption += " Their tracks are too many to show."
	}
	return figure
}

// link joins the living nodes that are within reach, unless that gives too many links.
func (f *Field) link(positions []trace.Position, reach float64) bool {
	var order []int
	for i, node := range f.Nodes {
		if !node.Dead {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(positions[a].X, positions[b].X) })
	for i, a := range order {
		for _, b := range order[i+1:] {
			if positions[b].X-positions[a].X > reach {
				break
			}
			if positions[a].Distance(positions[b]) <= reach {
				f.Links = append(f.Links, [2]int{min(a, b), max(a, b)})
			}
		}
		if len(f.Links) > mostLinks {
			f.Links = nil
			return false
		}
	}
	return true
}

// track shows the time up to at, or at the start the time after it. It takes the longest
// round stretch in which the tracks are short enough to be told apart.
func (f *Field) track(s *trace.Scenario, at trace.Time) {
	const fieldsCrossed = 5 // by all nodes together
	var across float64
	for _, a := range f.Nodes {
		for _, b := range f.Nodes {
			across = max(across, a.X-b.X, a.Y-b.Y)
		}
	}
	for span := cmp.Or(at, s.Duration); ; {
		from, to, label := at-span, at, "Track (last %v)"
		if at == 0 {
			from, to, label = 0, span, "Track (next %v)"
		}
		length := f.trackBetween(s, from, to)
		if length <= fieldsCrossed*across || across == 0 || span <= firstBinWidth {
			f.TrackLabel = fmt.Sprintf(label, span)
			return
		}
		span = roundStep(span, 3)
	}
}

// trackBetween sets each node's track, and returns the sum of their lengths.
func (f *Field) trackBetween(s *trace.Scenario, from, to trace.Time) (length float64) {
	moves := map[trace.NodeID][]trace.Move{}
	for _, move := range s.Moves {
		if move.At <= to {
			moves[move.Node] = append(moves[move.Node], move)
		}
	}
	for i, node := range s.Nodes {
		var track [][]Place
		leg, since := trace.Standing(node.Start), from
		follow := func(until trace.Time) {
			if until <= since {
				return
			}
			a, b := leg.At(since), leg.At(until)
			start, end, last := Place{a.X, a.Y}, Place{b.X, b.Y}, len(track)-1
			switch since, length = until, length+a.Distance(b); {
			case start == end:
			case last >= 0 && track[last][len(track[last])-1] == start:
				track[last] = append(track[last], end)
			default:
				track = append(track, []Place{start, end})
			}
		}
		for _, move := range moves[node.ID] {
			follow(move.At)
			leg = leg.Then(move)
		}
		follow(to)
		f.Nodes[i].Track = track
	}
	return length
}
