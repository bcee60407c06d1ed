package otcl

import (
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/flattcl"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
	"github.com/nsreplay/nsreplay/trace/internal/ns2objects"
)

// A movement or traffic file is given the same care when a script sources it as when it is read alone.

func withPlainLineEnds(text string) string {
	if strings.Contains(text, "\r") || strings.Contains(text, "\uFEFF") {
		return cleaner.Replace(text)
	}
	return text
}

// roleSpan is how much of a file's start decides its role.
const roleSpan = 64 << 10

// isFlat reports whether a text is a list of commands on ns-2's objects, each on its own line.
func isFlat(text string) bool {
	head := []byte(text[:min(len(text), roleSpan)])
	if !flattcl.Recognize(head) || RoleOf(head) != Flat {
		return false
	}
	for line := range strings.Lines(text) {
		if line[0] != '#' && !isWhole(line) && !flattcl.IsStray(line) {
			return false
		}
	}
	return true
}

func isWhole(line string) bool {
	return strings.Count(line, `"`)%2 == 0 && strings.Count(line, "{") == strings.Count(line, "}") &&
		strings.Count(line, "[") == strings.Count(line, "]") && !strings.Contains(line, `\`+"\n")
}

// at runs warn as if the given line were being read.
func (s *session) at(name string, line int, warn func()) {
	former := s.builder.Origin
	s.builder.Origin = trace.Origin{File: name, Line: line}
	warn()
	s.builder.Origin = former
}

// withoutStrays empties the titles and program output in a flat file. A line that calls one of the script's procs stays.
func (s *session) withoutStrays(name, text string) string {
	var kept strings.Builder
	var strays flattcl.Strays
	number, offset, copied := 0, 0, 0
	for line := range strings.Lines(text) {
		number, offset = number+1, offset+len(line)
		if !flattcl.IsStray(line) || s.isCommand(line) {
			continue
		}
		if copied == 0 && !isFlat(text) {
			return text
		}
		s.at(name, number, func() { strays.Skip(s.builder, line) })
		kept.WriteString(text[copied:offset-len(line)] + "\n")
		copied = offset
	}
	if copied == 0 {
		return text
	}
	return kept.String() + text[copied:]
}

var firstWord = lazy.Pattern(`[^\s;]+`)

func (s *session) isCommand(line string) bool {
	word := firstWord().FindString(line)
	found, _ := s.eval(list("namespace", "which", "-command", word), 0)
	return found != "" || ns2objects.IsStockClass(word) || word == ns2objects.OLSRClass
}

// onlyMoves reports whether every line places or moves a node, is for God, or is SUMO's activity with nothing to act on.
func (s *session) onlyMoves(text string) bool {
	hasActors, _ := s.eval("info exists ::g", 0)
	for line := range strings.Lines(text) {
		switch line = strings.ReplaceAll(strings.TrimSpace(line), "\t", " "); {
		case strings.Contains(line, `\`):
			return false
		case line == "" || line[0] == '#' || line == "set god_ [God instance]" || hasActors != "1" && flattcl.IsActivity(line):
		case line[0] != '$' || strings.Contains(line, "[") || strings.Contains(line, ";") || !isWhole(line):
			return false
		case !strings.Contains(line, " set-dist ") && !strings.Contains(line, " setdest ") &&
			!strings.Contains(line, " set X_ ") && !strings.Contains(line, " set Y_ ") && !strings.Contains(line, " set Z_ "):
			return false
		}
	}
	return true
}

// beforeCut returns the whole lines of a flat file whose compressed data broke off. Half a program would mean something else.
func (s *session) beforeCut(name, text string) (string, error) {
	text = withPlainLineEnds(text)
	if text = text[:strings.LastIndex(text, "\n")+1]; !isFlat(text) {
		return "", trace.Origin{File: name}.Errorf("cannot be read: the compressed data is cut short")
	}
	s.at(name, strings.Count(text, "\n")+1, func() { flattcl.WarnOfCut(s.builder) })
	return text, nil
}
