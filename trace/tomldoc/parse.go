package tomldoc

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/nsreplay/nsreplay/trace"
)

// Parse returns the top table of a file. It takes what editors leave and TOML forbids:
// a byte-order mark, any line ends, and no-break spaces between words.
func Parse(file string, text []byte) (*Value, error) {
	text = bytes.TrimPrefix(text, []byte("\uFEFF"))
	text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
	text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	text = withPlainSpaces(text)
	d := newDocument(file, text)

	// The parser alone lets repeated keys and malformed numbers through.
	if err := toml.Unmarshal(text, &map[string]any{}); err != nil {
		return nil, d.explain(err)
	}
	root := &Value{file: file}
	table := root
	var parser unstable.Parser
	parser.Reset(text)
	for parser.NextExpression() {
		switch expression := parser.Expression(); expression.Kind {
		case unstable.KeyValue:
			d.assign(table, expression)
		case unstable.Table:
			table, _ = d.follow(root, expression)
		case unstable.ArrayTable:
			list, line := d.follow(root, expression)
			table = &Value{Key: list.Key, file: file, line: line}
			list.Kind = List
			list.Items = append(list.Items, table)
		}
	}
	return root, parser.Error()
}

// withPlainSpaces replaces the no-break spaces that are not within quotes.
func withPlainSpaces(text []byte) []byte {
	const noBreakSpace = "\u00a0"
	if !bytes.Contains(text, []byte(noBreakSpace)) {
		return text
	}
	var plain []byte
	var quote byte
	for i := 0; i < len(text); i++ {
		c := text[i]
		switch {
		case c == '\\' && quote == '"' && i+1 < len(text):
			plain = append(plain, c)
			i++
			c = text[i]
		case c == quote, c == '\n':
			quote = 0
		case quote != 0:
		case c == '"', c == '\'':
			quote = c
		case bytes.HasPrefix(text[i:], []byte(noBreakSpace)):
			i++
			c = ' '
		}
		plain = append(plain, c)
	}
	return plain
}

// document finds the lines that the library's decoder forgets.
type document struct {
	file       string
	text       []byte
	lineStarts []uint32
}

func newDocument(file string, text []byte) *document {
	d := &document{file: file, text: text, lineStarts: []uint32{0}}
	for offset, c := range text {
		if c == '\n' {
			d.lineStarts = append(d.lineStarts, uint32(offset+1))
		}
	}
	return d
}

// explain names a character beyond ASCII itself, where the library would name its first byte.
func (d *document) explain(err error) error {
	origin := trace.Origin{File: d.file}
	cause := strings.TrimPrefix(err.Error(), "toml: ")
	if located, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, column := located.Position()
		origin.Line = line
		offset := int(d.lineStarts[min(line, len(d.lineStarts))-1]) + column - 1
		if character, size := utf8.DecodeRune(d.text[min(offset, len(d.text)):]); size > 1 {
			cause = fmt.Sprintf("%#U cannot stand here: type it again with plain quotes, spaces or dashes", character)
		}
	}
	return origin.Errorf("not valid TOML: %s", cause)
}

func (d *document) lineOf(node *unstable.Node) int {
	line, _ := slices.BinarySearch(d.lineStarts, node.Raw.Offset+1)
	return line
}

// follow returns what the dotted key of node names, and the key's line. A new key holds an empty table.
func (d *document) follow(v *Value, node *unstable.Node) (_ *Value, line int) {
	for parts := node.Key(); parts.Next(); {
		if v.Kind == List {
			v = v.Items[len(v.Items)-1]
		}
		key := string(parts.Node().Data)
		line = d.lineOf(parts.Node())
		if v.byKey == nil {
			v.byKey = map[string]*Value{}
		}
		if v.byKey[key] == nil {
			v.byKey[key] = &Value{Key: key, file: d.file, line: line}
			v.Items = append(v.Items, v.byKey[key])
		}
		v = v.byKey[key]
	}
	return v, line
}

func (d *document) assign(table *Value, pair *unstable.Node) {
	v, _ := d.follow(table, pair)
	d.fill(v, pair.Value())
}

func (d *document) fill(v *Value, node *unstable.Node) {
	switch node.Kind {
	case unstable.InlineTable:
		for pairs := node.Children(); pairs.Next(); {
			d.assign(v, pairs.Node())
		}
	case unstable.Array:
		v.Kind = List
		for items := node.Children(); items.Next(); {
			v.Items = append(v.Items, d.item(v, items.Node()))
		}
	case unstable.Integer:
		v.Kind, v.Text = Integer, strings.ReplaceAll(string(node.Data), "_", "")
	case unstable.Float:
		v.Kind, v.Text = Float, strings.ReplaceAll(string(node.Data), "_", "")
	case unstable.String:
		v.Kind, v.Text = String, string(node.Data)
	case unstable.Bool:
		v.Kind, v.Text = Bool, string(node.Data)
	default:
		v.Kind, v.Text = Date, string(node.Data)
	}
}

func (d *document) item(list *Value, node *unstable.Node) *Value {
	item := &Value{Key: list.Key, file: d.file, line: max(list.line, d.lineOf(node))}
	d.fill(item, node)
	if item.Kind == List && len(item.Items) > 0 { // the parser gives a list no place of its own
		item.line = item.Items[0].line
	}
	return item
}
