// Package culprits reads and writes the value of misbehave.nodes: entries of the form
// NODE[:KIND[:SHARE]][@FROM[..UNTIL]], with commas between them.
package culprits

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/literal"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// The kinds, as settings spell them.
const (
	Drop      = "drop"
	BlackHole = "black-hole"
	Selfish   = "selfish"
)

// none is the list that has no entry.
const none = "none"

// Entry is one node, with whatever it has in place of misbehave.kind, misbehave.share and misbehave.from.
type Entry struct {
	Node  trace.NodeID
	Kind  string // empty if it has none of its own
	Share *float64
	From  *trace.Time
	Until trace.Time // trace.Never if it does not stop
}

// Parse reads a list.
func Parse(text string) ([]Entry, error) {
	if strings.EqualFold(strings.TrimSpace(text), none) {
		return nil, nil
	}
	var entries []Entry
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || unicode.IsSpace(r) }) {
		entry, err := parseEntry(word)
		if err != nil {
			return nil, err
		}
		entries = append(entries, entry)
	}
	return entries, nil
}

func parseEntry(word string) (Entry, error) {
	what, when, isTimed := strings.Cut(word, "@")
	node, how, hasKind := strings.Cut(what, ":")
	id, err := strconv.ParseInt(node, 10, 32)
	if err != nil || id < 0 {
		return Entry{}, fmt.Errorf("%.40q is not the number of a node: write a list such as 3,7", node)
	}
	entry := Entry{Node: trace.NodeID(id), Until: trace.Never}
	if hasKind {
		err = entry.parseKind(how)
	}
	if isTimed && err == nil {
		err = entry.parseTimes(when)
	}
	if err != nil {
		return Entry{}, fmt.Errorf("in %.40q, %w", word, err)
	}
	return entry, nil
}

func (e *Entry) parseKind(text string) error {
	kind, share, hasShare := strings.Cut(text, ":")
	e.Kind = strings.ToLower(kind)
	if kinds := []string{Drop, BlackHole, Selfish}; !slices.Contains(kinds, e.Kind) {
		return fmt.Errorf("the kind must be one of %s", strings.Join(kinds, ", "))
	}
	if !hasShare {
		return nil
	}
	value, err := strconv.ParseFloat(share, 64)
	if inRange := value >= 0 && value <= 1; err != nil || !inRange {
		return errors.New("the share must be a number from 0 to 1")
	}
	e.Share = &value
	return nil
}

func (e *Entry) parseTimes(text string) error {
	first, last, stops := strings.Cut(text, "..")
	from, err := setting.ParseTime(first)
	if stops && err == nil {
		e.Until, err = setting.ParseTime(last)
	}
	if err == nil && e.Until <= from {
		return errors.New("the node must start before it stops")
	}
	e.From = &from
	return err
}

// Format returns the list that Parse reads as entries.
func Format(entries []Entry) string {
	if len(entries) == 0 {
		return none
	}
	words := make([]string, len(entries))
	for i, e := range entries {
		words[i] = e.String()
	}
	return strings.Join(words, ",")
}

// String leaves out a share that has no kind to follow, and a stop that has no start.
func (e Entry) String() string {
	word := strconv.Itoa(int(e.Node))
	if e.Kind != "" {
		word += ":" + e.Kind
		if e.Share != nil {
			word += ":" + literal.Number(*e.Share)
		}
	}
	if e.From != nil {
		word += "@" + literal.Seconds(*e.From)
		if e.Until != trace.Never {
			word += ".." + literal.Seconds(e.Until)
		}
	}
	return word
}
