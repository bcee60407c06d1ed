package ns2

import (
	"bytes"
	"fmt"
	"math"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// The lines that the UM-OLSR patch adds to a trace.

const (
	olsrType = "OLSR"
	// unnamedType is what a build prints if the patch's type is missing from its table of names.
	unnamedType = "undefined"
)

// bundleLayout is the text before each field of a packet's tail, and after each message.
type bundleLayout struct {
	count, number, messages                string
	kind, origin, hops, messageNumber, end string
	close                                  string
}

var (
	// [2 3 [TC 3 0 3][HELLO 3 0 4]]
	oldBundle = bundleLayout{"[", " ", " ", "[", " ", " ", " ", "]", "]"}
	// -P olsr -Pn 2 -Ps 3 [-Pt TC -Po 3 -Ph 0 -Pms 3] [-Pt HELLO -Po 3 -Ph 0 -Pms 4]
	newBundle = bundleLayout{"-P olsr -Pn ", " -Ps ", " ", "[-Pt ", " -Po ", " -Ph ", " -Pms ", "] ", ""}
)

func (l line) bundle(b *trace.Bundle, layout *bundleLayout) line {
	l = l.text(layout.count).int(int64(len(b.Messages))).text(layout.number).int(int64(b.Number)).text(layout.messages)
	for _, m := range b.Messages {
		l = l.text(layout.kind).text(m.Kind).text(layout.origin).int(int64(m.Origin)).
			text(layout.hops).int(int64(m.Hops)).text(layout.messageNumber).int(int64(m.Number)).text(layout.end)
	}
	return l.text(layout.close)
}

// printed writes a router's list. Each of its lines starts with P.
func (l line) printed(e *trace.Event) line {
	return fmt.Appendf(l, "P %.6f _%d_ %s", e.Time.Seconds(), e.Node, strings.ReplaceAll(e.Text, "\n", "\nP\t"))
}

// readOLSR knows an unnamed control packet for OLSR's by its tail. It keeps the messages only where a router sends
// them, since each of the many receptions repeats that line.
func (p *parser) readOLSR(line []byte, e *trace.Event) {
	isSent := e.Kind == trace.Send && e.Layer == trace.Router
	if e.Packet.Type != unnamedType && (e.Packet.Type != olsrType || !isSent) {
		return
	}
	layout, start := &newBundle, bytes.Index(line, []byte(newBundle.count))
	if start < 0 { // the old tail follows the IP fields
		_, ipFields, _ := bytes.Cut(line, []byte("------- ["))
		_, tail, _ := bytes.Cut(ipFields, []byte("] "))
		layout, start = &oldBundle, len(line)-len(tail)
	}
	if b := p.parseBundle(line[start:], layout); b != nil {
		e.Packet.Type = olsrType
		if isSent {
			e.Route.Bundle = b
		}
	}
}

// parseBundle returns nil if the tail is not OLSR's.
func (p *parser) parseBundle(tail []byte, layout *bundleLayout) *trace.Bundle {
	c := cursor{text: tail}
	number := func(before string, most int64) int64 {
		c.expect(before)
		value := c.digits()
		c.lost = c.lost || value > most
		return value
	}
	count := number(layout.count, math.MaxUint8)
	b := &trace.Bundle{Number: uint16(number(layout.number, math.MaxUint16))}
	c.expect(layout.messages)
	for int64(len(b.Messages)) < count && !c.lost {
		c.expect(layout.kind)
		kind, _, _ := bytes.Cut(tail[c.at:], []byte(" "))
		c.at += len(kind)
		b.Messages = append(b.Messages, trace.BundledMessage{
			Kind:   p.messageKinds.of(kind),
			Origin: trace.NodeID(number(layout.origin, math.MaxInt32)),
			Hops:   uint8(number(layout.hops, math.MaxUint8)),
			Number: uint16(number(layout.messageNumber, math.MaxUint16)),
		})
		c.expect("]")
		c.take(' ') // which an editor may have cut from the end of the line
	}
	if c.lost || count == 0 {
		return nil
	}
	return b
}
