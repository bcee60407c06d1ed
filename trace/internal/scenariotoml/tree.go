package scenariotoml

import (
	"errors"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/nsreplay/nsreplay/trace"
)

// value is a TOML value that remembers its line, which the library's decoder forgets.
type value struct {
	kind   unstable.Kind // every table is a Table, and every list an Array
	name   string        // its key, or its list's
	line   int
	text   string
	items  []*value // a list's, or a table's in the order of the file
	byName map[string]*value
	asked  []string // the keys that were looked for in this table
}

// child returns the value of a key, which is an empty table at first.
func (v *value) child(name string, line int) *value {
	if v.byName == nil {
		v.byName = map[string]*value{}
	}
	if v.byName[name] == nil {
		v.byName[name] = &value{kind: unstable.Table, name: name, line: line}
		v.items = append(v.items, v.byName[name])
	}
	return v.byName[name]
}

// lineStarts holds the offset of each line.
type lineStarts []uint32

func parse(text []byte, file string) (*value, error) {
	if err := toml.Unmarshal(text, &map[string]any{}); err != nil { // the parser alone lets repeated keys and malformed numbers through
		origin := trace.Origin{File: file}
		if located, ok := errors.AsType[*toml.DecodeError](err); ok {
			origin.Line, _ = located.Position()
		}
		return nil, origin.Errorf("not valid TOML: %s", strings.TrimPrefix(err.Error(), "toml: "))
	}
	lines := lineStarts{0}
	for offset, c := range text {
		if c == '\n' {
			lines = append(lines, uint32(offset+1))
		}
	}
	root := &value{kind: unstable.Table}
	var parser unstable.Parser
	parser.Reset(text)
	for table := root; parser.NextExpression(); {
		switch expression := parser.Expression(); expression.Kind {
		case unstable.KeyValue:
			lines.assign(table, expression)
		case unstable.Table:
			table, _ = lines.follow(root, expression)
		case unstable.ArrayTable:
			list, line := lines.follow(root, expression)
			table = &value{kind: unstable.Table, name: list.name, line: line}
			list.kind, list.items = unstable.Array, append(list.items, table)
		}
	}
	return root, parser.Error()
}

func (l lineStarts) of(node *unstable.Node) int {
	line, _ := slices.BinarySearch(l, node.Raw.Offset+1)
	return line
}

// follow returns what the dotted key of node names, and the key's line.
func (l lineStarts) follow(v *value, node *unstable.Node) (_ *value, line int) {
	for key := node.Key(); key.Next(); {
		if v.kind == unstable.Array {
			v = v.items[len(v.items)-1]
		}
		line = l.of(key.Node())
		v = v.child(string(key.Node().Data), line)
	}
	return v, line
}

func (l lineStarts) assign(table *value, pair *unstable.Node) {
	v, _ := l.follow(table, pair)
	l.fill(v, pair.Value())
}

func (l lineStarts) fill(v *value, node *unstable.Node) {
	switch v.kind = node.Kind; node.Kind {
	case unstable.InlineTable:
		v.kind = unstable.Table
		for pairs := node.Children(); pairs.Next(); {
			l.assign(v, pairs.Node())
		}
	case unstable.Array:
		for items := node.Children(); items.Next(); {
			item := &value{name: v.name, line: max(v.line, l.of(items.Node()))}
			l.fill(item, items.Node())
			if item.kind == unstable.Array && len(item.items) > 0 { // the parser gives a list no place of its own
				item.line = item.items[0].line
			}
			v.items = append(v.items, item)
		}
	case unstable.Integer, unstable.Float:
		v.text = strings.ReplaceAll(string(node.Data), "_", "")
	default:
		v.text = string(node.Data)
	}
}
