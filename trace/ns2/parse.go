package ns2

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
)

// lineKind is what the parser made of a line.
type lineKind uint8

const (
	eventLine   lineKind = iota
	openLine             // an event, if the line is known to be complete
	remarkLine           // a kind of line that holds no event
	damagedLine          // starts like an event, but is not one
	strayLine            // no kind of trace line
	namLine
	lateLine // an event past the limit on simulated time
)

type parser struct {
	types, reasons names
	messageKinds   names
	fields         fields
	echo           echo

	link   byte // the first field of a wired line; 0 for any other
	dotted bool // the line has hierarchical addresses
}

// parse classifies one line, and fills e if it is an event.
func (p *parser) parse(line []byte, e *trace.Event) lineKind {
	p.link, p.dotted = 0, false
	if len(line) > 0 && line[0] == 'N' {
		if reset(e, 0); quickEnergy(line, e) {
			return eventLine
		}
	} else if len(line) > 0 && packetKind(line[0]) != 0 {
		reset(e, packetKind(line[0]))
		if whole, ok := p.quickOld(line, e); ok {
			return p.judge(line, e, whole)
		}
	}
	return p.parseTolerantly(line, e)
}

func reset(e *trace.Event, kind trace.Kind) {
	*e = trace.Event{}
	e.Kind, e.Packet.Hops = kind, -1
}

func (p *parser) parseTolerantly(line []byte, e *trace.Event) lineKind {
	p.fields = fields{rest: line}
	f := &p.fields
	first := f.next()
	if string(first) == "WL" { // early versions mark wireless lines among wired ones
		first = f.next()
	}
	if len(first) != 1 {
		return classifyWord(first)
	}
	reset(e, packetKind(first[0]))
	var whole bool
	switch letter := first[0]; {
	case letter == 'N':
		whole = parseEnergy(f, e)
	case letter == 'M' || letter == 'v':
		if parseHeader(f.rest, e) {
			return eventLine
		}
		if letter == 'v' || !bytes.Contains(f.rest, []byte("(")) && bytes.ContainsFunc(f.rest, isLetter) {
			return remarkLine
		}
		whole = parseMove(f, e)
	case e.Kind == 0 && strings.IndexByte(linkEvents, letter) < 0:
		return classifyOther(letter, line)
	default:
		whole = p.parsePacket(letter, f, e)
	}
	return p.judge(line, e, whole)
}

// judge classifies a line that was parsed into e.
func (p *parser) judge(line []byte, e *trace.Event, whole bool) lineKind {
	if e.Packet.Class == trace.Control {
		p.readOLSR(line, e)
	}
	switch f := &p.fields; {
	case e.Layer == trace.PHY: // 802.11Ext repeats each frame there, in a layout of its own
		return remarkLine
	case f.fault != "" && isNam(line):
		return namLine
	case f.fault != "":
		return damagedLine
	case e.Kind == 0 && p.link == 0:
		return strayLine
	case e.Time > trace.MaxDuration:
		return lateLine
	case whole:
		return eventLine
	}
	return openLine
}

// parsePacket tells the four formats apart by the field that follows the time.
func (p *parser) parsePacket(letter byte, f *fields, e *trace.Event) (whole bool) {
	all := f.rest
	when := f.next()
	if string(when) == "-t" {
		f.rest = all
		return p.parseNew(f, e)
	}
	e.Time = f.time(when)
	switch field := f.next(); {
	case len(field) > 0 && field[0] == '_':
		return p.parseOld(f, field, e)
	case string(field) == "-s":
		return p.parseTagged(letter, f, e)
	case isWired(letter, field, f.rest):
		p.link = letter
		return p.parseWired(f, field, e)
	default:
		return p.parseOld(f, field, e)
	}
}

// damage says what was wrong with the last damaged line.
func (p *parser) damage() string {
	if found := p.fields.found; len(found) > 0 {
		return fmt.Sprintf("expected %s, found %.40q", p.fields.fault, found)
	}
	return fmt.Sprintf("expected %s, but the line ends", p.fields.fault)
}

func isLetter(r rune) bool { return r >= 'a' && r <= 'z' }

// DSR's and verbose DSDV's own log lines.
var protocolLog = lazy.Pattern(`^(S(config|F[A-Za-z]*|SendFailure|salv|sb|RR|O|\$\w+|IFQ|debug|DFU|YFU)|V[A-Z]{2})$`)

func classifyWord(first []byte) lineKind {
	if len(first) == 0 || first[0] == '#' || (first[0] == 'S' || first[0] == 'V') && protocolLog().Match(first) {
		return remarkLine
	}
	return strayLine
}

var namPattern = lazy.Pattern(`^\s*([VAWnlc]\s+-t\s+\*|[-+rhd]\s+-t\s+\S+\s+-s\s+\d+\s+-d\s)`)

func isNam(line []byte) bool { return bytes.Contains(line, []byte("-t")) && namPattern().Match(line) }

func classifyOther(letter byte, line []byte) lineKind {
	switch {
	case isNam(line):
		return namLine
	case strings.IndexByte("#xTPAV", letter) >= 0: // end of transmission, TORA, routing tables, AODV's and DSDV's logs
		return remarkLine
	}
	return strayLine
}

// parseEnergy reads "N -t 2.000435 -n 1 -e 99.994844".
func parseEnergy(f *fields, e *trace.Event) (whole bool) {
	value := func(tag string) []byte {
		if field := f.next(); string(field) != tag {
			f.fail(tag, field)
		}
		return f.next()
	}
	e.Kind, e.Time, e.Node = trace.Metered, f.time(value("-t")), f.node(value("-n"))
	left := value("-e")
	e.Energy = trace.Energy{Level: trace.LeftOnly, Left: max(0, f.joules(left))}
	return len(f.rest) > 0 || hasDecimals(left, 6)
}

// parseMove reads "M 3.00000 0 (120.00, 100.00, 0.00), (120.00, 200.00), 5.00".
func parseMove(f *fields, e *trace.Event) (whole bool) {
	coordinate := func() float64 { return f.coordinate(bytes.Trim(f.next(), "(),")) }
	e.Kind, e.Time, e.Node, e.Located = trace.Moved, f.time(f.next()), f.node(f.next()), true
	e.Position = trace.Position{X: coordinate(), Y: coordinate(), Z: coordinate()}
	e.Target = trace.Position{X: coordinate(), Y: coordinate(), Z: e.Position.Z}
	speed := f.next()
	if e.Speed = f.number(speed, "a speed"); e.Speed < 0 {
		f.fail("a speed", speed)
	}
	return hasDecimals(speed, 2)
}

func hasDecimals(field []byte, count int) bool {
	point := bytes.IndexAny(field, ".,")
	return point >= 0 && len(field)-point > count
}

var (
	ownHeader    = lazy.Pattern(`\{nsreplay trace \d+ protocol (\S+) seed (-?\d+) nodes (\d+) duration ([\d.]+) mac (on|off)\}`)
	scriptHeader = lazy.Pattern(`^\s*0(?:\.0*)?\s+nn[:\s]+(\d+)(?:.*\srp[:\s]+(\S+))?`)
)

// parseHeader reads the first line of our own traces, or the "M 0.0 nn:50 ... rp:aodv" that many scripts write.
func parseHeader(rest []byte, e *trace.Event) bool {
	if !bytes.Contains(rest, []byte("n")) { // spares M lines the patterns
		return false
	}
	var f fields
	if match := ownHeader().FindSubmatch(rest); match != nil {
		seed, err := strconv.ParseInt(string(match[2]), 10, 64)
		e.Run = trace.RunInfo{Protocol: string(match[1]), Seed: seed, HasSeed: err == nil, Nodes: int(f.node(match[3])),
			Duration: f.time(match[4]), RouterTraced: true, MACTraced: string(match[5]) == "on"}
	} else if match := scriptHeader().FindSubmatch(rest); match != nil {
		e.Run = trace.RunInfo{Nodes: int(f.node(match[1])), Protocol: strings.ToLower(string(match[2]))}
	} else {
		return false
	}
	e.Kind, e.Node = trace.Begin, trace.NoNode
	return f.fault == "" && e.Run.Duration <= trace.MaxDuration
}
