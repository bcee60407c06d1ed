package glomosim

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// waypoint is a line of nodes.input or mobility.in.
type waypoint struct {
	node   int
	time   string // of arrival, as written; nodes.input ignores it, and may leave it out
	point  trace.Position
	origin trace.Origin
}

// positions is nodes.input or mobility.in.
type positions struct {
	name      string
	waypoints []waypoint
}

func readPositions(r io.Reader, name string, n *notes) (*positions, error) {
	p := &positions{name: name}
	return p, eachRecord(r, name, func(line record) error {
		if !startsWithDigit(line.fields[0]) && (len(line.fields) < 2 || !startsWithDigit(line.fields[1])) {
			n.add(line.origin, strayText, strings.Join(line.fields, " "))
			return nil
		}
		w, err := parseWaypoint(line)
		if err != nil {
			return line.origin.Errorf("%v", err)
		}
		p.waypoints = append(p.waypoints, w)
		return nil
	})
}

const waypointForm = "expected NODE TIME (X, Y, Z), such as 3 20S (100, 250.5, 0)"

func parseWaypoint(line record) (w waypoint, err error) {
	before, point, found := strings.Cut(strings.Join(line.fields, " "), "(")
	head := strings.Fields(before)
	if !found || len(head) == 0 || len(head) > 2 {
		return w, errors.New(waypointForm)
	}
	w.origin, w.time = line.origin, strings.Join(head[1:], "")
	if w.node, err = parseCount(head[0], 0, trace.MaxNodes-1); err != nil {
		return w, fmt.Errorf("bad node: %w", err)
	}
	w.point, err = parsePoint([]string{"(" + point})
	return w, err
}

func (w *waypoint) arrival(n *notes) (trace.Time, error) {
	if w.time == "" {
		return 0, w.origin.Errorf("the time of arrival is missing: %s", waypointForm)
	}
	at, err := parseTime(w.time, w.origin, n)
	if err != nil {
		return 0, w.origin.Errorf("%v", err)
	}
	return at, nil
}

// isPlacement tells nodes.input from mobility.in, where a line at time 0 does nothing.
func (p *positions) isPlacement() bool {
	return !slices.ContainsFunc(p.waypoints, func(w waypoint) bool {
		at, err := w.arrival(&notes{})
		return w.time != "" && (err != nil || at > 0)
	})
}

func (w *waypoint) checkNode(nodes int) error {
	if w.node >= nodes {
		return w.origin.Errorf("node %d is out of range: the nodes are 0 to %d", w.node, nodes-1)
	}
	return nil
}

// place gives each node its start.
func (p *positions) place(nodes []trace.Node) error {
	lines := make([]int, len(nodes))
	for _, w := range p.waypoints {
		if err := w.checkNode(len(nodes)); err != nil {
			return err
		}
		if lines[w.node] != 0 {
			return w.origin.Errorf("node %d was already placed on line %d", w.node, lines[w.node])
		}
		nodes[w.node].Start, lines[w.node] = w.point, w.origin.Line
	}
	for node, line := range lines {
		if line == 0 {
			return trace.Origin{File: p.name}.Errorf("node %d is not placed: %d nodes need as many lines, and there are %d", node, len(nodes), len(p.waypoints))
		}
	}
	return nil
}

// moves turns times of arrival into times of departure, for the nodes that follow the file.
func (p *positions) moves(nodes []trace.Node, follows func(node int) bool, n *notes) ([]trace.Move, error) {
	type stop struct {
		waypoint
		at trace.Time
	}
	last := make([]stop, len(nodes))
	for i, node := range nodes {
		last[i].point = node.Start
	}
	var moves []trace.Move
	for _, line := range p.waypoints {
		at, err := line.arrival(n)
		if err = cmp.Or(line.checkNode(len(nodes)), err); err != nil {
			return nil, err
		}
		w, from := stop{line, at}, last[line.node]
		switch {
		case !follows(w.node):
			n.add(w.origin, "node %d does not have MOBILITY TRACE, so this line has no effect", w.node)
			continue
		case w.at < from.at:
			return nil, w.origin.Errorf("node %d goes back in time, from %v on line %d to %v", w.node, from.at, from.origin.Line, w.at)
		case w.at == from.at:
			if w.point != from.point {
				n.add(w.origin, "GloMoSim skips a line at time 0, or at the time of the node's last, and so it is skipped here")
			}
			continue
		}
		moves = appendLeg(moves, trace.NodeID(w.node), from.at, w.at, from.point, w.point)
		if w.point.Z != from.point.Z {
			n.add(w.origin, "a change of height takes effect at the end of its leg, and not along it")
			moves = append(moves, trace.Move{At: w.at, Node: trace.NodeID(w.node), Target: w.point, Jump: true})
		}
		last[w.node] = w
	}
	return moves, nil
}

func appendLeg(moves []trace.Move, node trace.NodeID, departure, arrival trace.Time, from, to trace.Position) []trace.Move {
	to.Z = from.Z
	if distance := from.Distance(to); distance > 0 {
		moves = append(moves, trace.Move{At: departure, Node: node, Target: to, Speed: distance / (arrival - departure).Seconds()})
	}
	return moves
}
