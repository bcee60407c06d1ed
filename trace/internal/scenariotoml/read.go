// Package scenariotoml reads and writes scenario.toml, which holds a whole scenario in a form that people can edit.
package scenariotoml

import (
	"bytes"
	"cmp"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
	"github.com/nsreplay/nsreplay/trace/internal/mobility"
)

const (
	version = 1
	maxSize = 1 << 30
)

var signature = lazy.Pattern(`(?m)^[ \t]*("?format_version"?[ \t]*=|\[\[[ \t]*(node|flow)[ \t]*\]\])`)

// Recognize reports whether head is the start of a scenario.toml.
func Recognize(head []byte) bool { return signature().Match(plain(head)) }

// plain undoes what editors do and TOML forbids: a byte-order mark, and lines that end in a carriage return alone.
func plain(text []byte) []byte {
	text = bytes.ReplaceAll(bytes.TrimPrefix(text, []byte("\uFEFF")), []byte("\r\n"), []byte("\n"))
	return bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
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
	root, err := parse(plain(text), name)
	if err != nil {
		return nil, err
	}
	r := &reader{file: name}
	s := r.scenario(root)
	if r.err != nil {
		return nil, r.err
	}
	return s, nil
}

func (r *reader) scenario(root *value) *trace.Scenario {
	if v := root.get("format_version"); v == nil {
		r.failf(root, "format_version is missing: begin the file with format_version = %d", version)
	} else if found := r.whole(v, 1, math.MaxInt32); found > version {
		r.failf(v, "this file has format version %d, and this nsreplay reads up to %d: install a newer one", found, version)
	}
	s := &trace.Scenario{Settings: trace.Settings{}}
	if v := root.get("duration"); v != nil {
		if s.Duration, s.DurationOrigin = r.time(v), r.origin(v); s.Duration == 0 {
			r.expected(v, "seconds above 0")
		}
	}
	if v := root.get("protocol"); v != nil {
		s.Protocol, s.ProtocolOrigin = strings.ToLower(r.text(v)), r.origin(v)
	}
	for _, v := range r.list(root.get("warnings")) {
		s.Warnings = append(s.Warnings, r.text(v))
	}
	if v := root.get("settings"); v != nil && v.kind != unstable.Table {
		r.expected(v, "a table")
	} else if v != nil {
		r.settings(v, "", s.Settings)
	}
	for _, table := range r.tables(root.get("gap")) {
		s.Gaps = append(s.Gaps, trace.Gap{
			What: r.text(table.get("what")), Key: r.text(table.get("setting")), Value: r.text(table.get("value")), Origin: r.origin(table),
		})
		r.finish(table, "a gap", "what", "setting", "value")
	}
	r.nodes(r.tables(root.get("node")), s)
	s.Flows = r.flows(r.tables(root.get("flow")))
	r.finish(root, "a scenario", "duration", "node")
	return s
}

func (r *reader) settings(table *value, prefix string, into trace.Settings) {
	for _, v := range table.items {
		key := prefix + v.name
		switch first, repeated := into[key]; {
		case v.kind == unstable.Table:
			r.settings(v, key+".", into)
		case v.kind == unstable.Array:
			r.expected(v, "a number, text, true or false")
		case repeated:
			r.failf(v, "%s is also set on line %d: remove one", key, first.Origin.Line)
		default:
			into[key] = trace.Setting{Value: v.text, Origin: r.origin(v)}
		}
	}
}

func (r *reader) nodes(tables []*value, s *trace.Scenario) {
	lines := map[trace.NodeID]int{}
	for _, table := range tables {
		power := func(key string) trace.Watts { return trace.Watts(r.number(table.get(key), 0, 1e6)) }
		node := trace.Node{
			ID: trace.NodeID(r.whole(table.get("id"), 0, math.MaxInt32)), Start: r.position(table.get("position")),
			Name:    r.text(table.get("name")),
			Battery: trace.Joules(r.number(table.get("battery"), 0, math.MaxFloat64)),
			Radio:   trace.NodeRadio{Power: power("tx_power"), RxThreshold: power("rx_threshold"), SenseThreshold: power("sense_threshold")},
		}
		for _, move := range r.tables(table.get("moves")) {
			s.Moves = append(s.Moves, r.move(move, node.ID))
		}
		r.finish(table, "a node", "id", "position")
		if line, taken := lines[node.ID]; taken {
			r.failf(table, "node %d is also described on line %d", node.ID, line)
		}
		s.Nodes, lines[node.ID] = append(s.Nodes, node), table.line
	}
	slices.SortFunc(s.Nodes, func(a, b trace.Node) int { return cmp.Compare(a.ID, b.ID) })
	mobility.SortMoves(s.Moves)
}

func (r *reader) move(table *value, node trace.NodeID) trace.Move {
	move := trace.Move{At: r.time(table.get("at")), Node: node, Target: r.position(table.get("to")),
		Speed: r.number(table.get("speed"), 0, math.MaxFloat64), Jump: r.flag(table.get("jump"))}
	r.finish(table, "a move", "at", "to")
	if move.Jump == (table.get("speed") != nil) {
		r.failf(table, "a move needs either a speed or jump = true")
	}
	return move
}
