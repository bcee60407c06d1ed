// Package scenariotoml reads and writes scenario.toml, which holds a whole scenario in a form that people can edit.
package scenariotoml

import (
	"bytes"
	"cmp"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
	"github.com/nsreplay/nsreplay/trace/internal/mobility"
	"github.com/nsreplay/nsreplay/trace/tomldoc"
)

const (
	version = 1
	maxSize = 1 << 30
)

var signature = lazy.Pattern(`(?m)(^|\r)[ \t\x{A0}\x{FEFF}]*("?format_version"?[ \t\x{A0}]*=|\[\[[ \t]*(node|flow)[ \t]*\]\])`)

// Recognize reports whether head is the start of a scenario.toml.
func Recognize(head []byte) bool {
	mayMatch := bytes.Contains(head, []byte("format_version")) || bytes.Contains(head, []byte("[[")) // the pattern is slow
	return mayMatch && signature().Match(head)
}

// Read reads a scenario. Its settings are left for their layers to check.
func Read(source io.Reader, name string) (*trace.Scenario, error) {
	text, err := io.ReadAll(io.LimitReader(source, maxSize+1))
	switch {
	case err != nil:
		return nil, trace.Origin{File: name}.Errorf("cannot be read: %v", err)
	case len(text) > maxSize:
		return nil, trace.Origin{File: name}.Errorf("the file is over the limit of 1 GiB")
	}
	root, err := tomldoc.Parse(name, text)
	if err != nil {
		return nil, err
	}
	r := &reader{asked: map[*value][]string{}}
	s := r.scenario(root)
	if r.err != nil {
		return nil, r.err
	}
	return s, nil
}

func (r *reader) scenario(root *value) *trace.Scenario {
	if v := r.get(root, "format_version"); v == nil {
		r.failf(root, "format_version is missing: begin the file with format_version = %d", version)
	} else if found := r.whole(v, 1, math.MaxInt32); found > version {
		r.failf(v, "this file has format version %d, and this nsreplay reads up to %d: install a newer one", found, version)
	}
	s := &trace.Scenario{Settings: trace.Settings{}}
	if v := r.get(root, "duration"); v != nil {
		if s.Duration, s.DurationOrigin = r.time(v), v.Origin(); s.Duration == 0 {
			r.expected(v, "seconds above 0")
		}
	}
	if v := r.get(root, "protocol"); v != nil {
		s.Protocol, s.ProtocolOrigin = strings.ToLower(r.text(v)), v.Origin()
	}
	for _, v := range r.list(r.get(root, "warnings")) {
		s.Warnings = append(s.Warnings, r.text(v))
	}
	if v := r.get(root, "settings"); v != nil && v.Kind != tomldoc.Table {
		r.expected(v, "a table")
	} else if v != nil {
		r.settings(v, s.Settings)
	}
	for _, table := range r.tables(r.get(root, "gap")) {
		s.Gaps = append(s.Gaps, trace.Gap{
			What: r.text(r.get(table, "what")), Key: r.text(r.get(table, "setting")), Value: r.text(r.get(table, "value")), Origin: table.Origin(),
		})
		r.finish(table, "a gap", "what", "setting", "value")
	}
	r.nodes(r.tables(r.get(root, "node")), s)
	s.Flows = r.flows(r.tables(r.get(root, "flow")))
	r.finish(root, "a scenario", "duration", "node")
	return s
}

func (r *reader) settings(table *value, into trace.Settings) {
	for key, v := range table.Leaves() {
		switch first, repeated := into[key]; {
		case v.Kind == tomldoc.List:
			r.expected(v, "a number, text, true or false")
		case repeated:
			r.failf(v, "%s is also set on line %d: remove one", key, first.Origin.Line)
		default:
			into[key] = trace.Setting{Value: v.Text, Origin: v.Origin()}
		}
	}
}

func (r *reader) nodes(tables []*value, s *trace.Scenario) {
	lines := map[trace.NodeID]int{}
	for _, table := range tables {
		power := func(key string) trace.Watts { return trace.Watts(r.number(r.get(table, key), 0, 1e6)) }
		node := trace.Node{
			ID: trace.NodeID(r.whole(r.get(table, "id"), 0, math.MaxInt32)), Start: r.position(r.get(table, "position")),
			Name:    r.text(r.get(table, "name")),
			Battery: trace.Joules(r.number(r.get(table, "battery"), 0, math.MaxFloat64)),
			Radio:   trace.NodeRadio{Power: power("tx_power"), RxThreshold: power("rx_threshold"), SenseThreshold: power("sense_threshold")},
		}
		node.Estimated = r.flag(r.get(table, "estimated"))
		for _, move := range r.tables(r.get(table, "moves")) {
			s.Moves = append(s.Moves, r.move(move, node.ID))
		}
		for _, change := range r.changes(r.get(table, "changes"), trace.NodeOrders(), trace.NodeVariables()) {
			s.Changes = append(s.Changes, trace.NodeChange{Node: node.ID, TimedChange: change})
		}
		r.finish(table, "a node", "id", "position")
		if line, taken := lines[node.ID]; taken {
			r.failf(table, "node %d is also described on line %d", node.ID, line)
		}
		s.Nodes, lines[node.ID] = append(s.Nodes, node), table.Origin().Line
	}
	slices.SortFunc(s.Nodes, func(a, b trace.Node) int { return cmp.Compare(a.ID, b.ID) })
	mobility.SortMoves(s.Moves)
	slices.SortStableFunc(s.Changes, func(a, b trace.NodeChange) int { return cmp.Compare(a.At, b.At) })
}

func (r *reader) move(table *value, node trace.NodeID) trace.Move {
	move := trace.Move{At: r.time(r.get(table, "at")), Node: node, Target: r.position(r.get(table, "to")),
		Speed: r.number(r.get(table, "speed"), 0, math.MaxFloat64), Jump: r.flag(r.get(table, "jump"))}
	move.Backdated = r.flag(r.get(table, "backdated"))
	r.finish(table, "a move", "at", "to")
	if move.Jump == (r.get(table, "speed") != nil) {
		r.failf(table, "a move needs either a speed or jump = true")
	}
	if move.Jump && move.Backdated {
		r.failf(table, "a jump cannot be backdated")
	}
	return move
}
