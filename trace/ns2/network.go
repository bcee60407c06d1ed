package ns2

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/input"
)

// headSize is how much of a trace is searched for wires and hierarchy before its first event is given out.
const headSize = 64 << 10

func isLineEnd(r rune) bool { return r == '\n' || r == '\r' || r == '\uFEFF' }

// headNeedsSurvey looks ahead, since an address such as 0.0.1 on an early M line looks like an id.
func headNeedsSurvey(head []byte) bool {
	var p parser
	var e trace.Event
	for line := range bytes.FieldsFuncSeq(head[:min(len(head), headSize)], isLineEnd) {
		switch kind := p.parse(line, &e); {
		case kind > openLine:
		case isOwnHeader(&e):
			return false
		case p.link != 0 || hintsAtHierarchy(&e):
			return true
		}
	}
	return false
}

// isOwnHeader reports whether e begins a replay's trace, whose ids may be large but are never addresses.
func isOwnHeader(e *trace.Event) bool { return e.Kind == trace.Begin && e.Run.Duration > 0 }

// surveyRest reads from the current line to the end, and goes back.
func (r *Reader) surveyRest() {
	s := newSurvey()
	r.kept, r.err = r.lines.ReadAhead(s.read)
	r.stopParsingAhead()
	if r.survey = s; r.err != nil {
		return
	}
	r.parseAhead()
	s.conclude()
	if s.anywhere&onWire != 0 {
		r.wires, r.header.Wired = &wires{survey: s}, true
		r.queue = append(r.queue[:0], trace.Event{Kind: trace.Begin, Node: trace.NoNode, Run: r.header})
		r.queued = 0
	}
	r.err = r.checkSurvey()
}

func (s *survey) read(lines *input.Lines) error {
	first := Reader{lines: lines}
	first.parseAhead()
	defer first.Close()
	for first.scanLine() {
		switch e := first.line; {
		case e.Kind == trace.Begin:
		case first.parser.link != 0:
			s.seeWired(first.parser.link, e)
			s.dotted = s.dotted || first.parser.dotted
		default:
			s.seeWireless(e)
		}
		if s.tooLarge() {
			return lines.Origin().Errorf("there are more nodes than the limit of %d", trace.MaxNodes)
		}
	}
	return first.err
}

func (r *Reader) checkSurvey() error {
	s := r.survey
	if s.crossings > 0 && s.agreeing == 0 {
		return r.file().Errorf("wired and wireless lines disagree on the addresses: only ns-2's default hierarchy, of 10, 11 and 11 bits, is read")
	}
	unnamed := s.unnamed()
	for _, address := range unnamed {
		if s.addresses[address]&heardFrom != 0 && s.anywhere&onWire == 0 {
			return r.file().Errorf("packets arrive from the address %s, which sends none: the wired lines of this wired-cum-wireless run are missing, "+
				"so delivery cannot be counted; give the whole file from trace-all", dotted(address))
		}
	}
	if len(unnamed) > 0 {
		var list []string
		for _, address := range unnamed[:min(len(unnamed), mostNamed)] {
			id, _ := s.id(address)
			list = append(list, fmt.Sprintf("%s is called %d", dotted(address), id))
		}
		if len(unnamed) > mostNamed {
			list = append(list, fmt.Sprintf("and so on for %d more", len(unnamed)-mostNamed))
		}
		r.warnings = append(r.warnings, r.file().Sprintf("no line ties some addresses to a node's id, so %s", strings.Join(list, ", ")))
	}
	return nil
}

func dotted(address trace.NodeID) string {
	return fmt.Sprintf("%d.%d.%d", address>>(2*levelBits), address>>levelBits%firstCluster, address%firstCluster)
}
