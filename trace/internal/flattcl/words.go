package flattcl

import (
	"errors"
	"strings"
)

// deepest bounds the nesting of brackets and indexes, so that no line can exhaust the stack.
const deepest = 16

// blanks include what web pages and DOS editors leave.
const blanks = " \t\u00a0\x1a"

var (
	errOpenQuote   = errors.New("a quote is not closed: the file may be cut short")
	errOpenBracket = errors.New("a bracket is not closed: the file may be cut short")
	errOpenBrace   = errors.New("a brace is not closed on its line. " + onlyFlat)
	errTooDeep     = errors.New("brackets or scheduled commands are nested too deeply")
	errTooLong     = errors.New("a word grows beyond the limit of 1 MiB")
)

// scanner splits text into commands and words, and substitutes variables and bracketed commands.
type scanner struct {
	reader *Reader
	text   string
	depth  int
}

// run runs each command up to the end of the text or, if bracketed, a closing bracket.
func (s *scanner) run(bracketed bool) (result string, err error) {
	var words []string
	for {
		s.text = strings.TrimLeft(s.text, blanks)
		atEnd := s.text == "" || bracketed && s.text[0] == ']' || len(words) == 0 && s.text[0] == '#'
		if !atEnd && s.text[0] != ';' {
			if len(words) == 1 && isControlFlow(words[0]) { // its braces need not be understood to refuse it
				return s.reader.command(words)
			}
			word, err := s.word(bracketed)
			if err != nil {
				return "", err
			}
			words = append(words, word)
			continue
		}
		if bracketed && !strings.HasPrefix(s.text, "]") && atEnd {
			return "", errOpenBracket
		}
		if len(words) > 0 {
			if result, err = s.reader.command(words); err != nil {
				return "", err
			}
			words = words[:0]
		}
		if atEnd && !bracketed {
			return result, nil
		}
		if s.text = s.text[1:]; atEnd {
			return result, nil
		}
	}
}

func (s *scanner) word(bracketed bool) (string, error) {
	switch s.text[0] {
	case '{':
		return s.braced()
	case '"':
		s.text = s.text[1:]
		return s.closedBy(`"`, errOpenQuote)
	}
	if bracketed {
		return s.substituteUntil(" \t\u00a0;]")
	}
	return s.substituteUntil(" \t\u00a0;")
}

func (s *scanner) braced() (string, error) {
	open := 0
	for i := range len(s.text) {
		switch s.text[i] {
		case '{':
			open++
		case '}':
			if open--; open == 0 {
				word := s.text[1:i]
				s.text = s.text[i+1:]
				return word, nil
			}
		}
	}
	return "", errOpenBrace
}

func (s *scanner) closedBy(closer string, unclosed error) (string, error) {
	word, err := s.substituteUntil(closer)
	if err != nil {
		return "", err
	}
	var closed bool
	if s.text, closed = strings.CutPrefix(s.text, closer); !closed {
		return "", unclosed
	}
	return word, nil
}

func (s *scanner) substituteUntil(stops string) (string, error) {
	if s.depth++; s.depth > deepest {
		return "", errTooDeep
	}
	defer func() { s.depth-- }()
	var word strings.Builder
	for {
		plain := strings.IndexFunc(s.text, func(r rune) bool { return startsSubstitution(r) || strings.ContainsRune(stops, r) })
		if plain < 0 {
			plain = len(s.text)
		}
		word.WriteString(s.text[:plain])
		if s.text = s.text[plain:]; s.text == "" || !startsSubstitution(rune(s.text[0])) {
			return word.String(), nil
		}
		value, err := s.substitute()
		if err != nil {
			return "", err
		}
		if word.WriteString(value); word.Len() > 1<<20 {
			return "", errTooLong
		}
	}
}

func startsSubstitution(r rune) bool { return r == '$' || r == '[' || r == '\\' }

func (s *scanner) substitute() (string, error) {
	special := s.text[0]
	s.text = s.text[1:]
	switch special {
	case '[':
		return s.run(true)
	case '\\':
		escaped := s.text[:min(1, len(s.text))]
		s.text = s.text[len(escaped):]
		return escaped, nil
	}
	name, err := s.variableName()
	return s.reader.variable(name), err
}

func (s *scanner) variableName() (string, error) {
	if strings.HasPrefix(s.text, "{") {
		return s.braced()
	}
	rest := strings.TrimLeftFunc(s.text, func(r rune) bool {
		return r == '_' || r == ':' || r >= '0' && r <= '9' || r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z'
	})
	name := s.text[:len(s.text)-len(rest)]
	var indexed bool
	if s.text, indexed = strings.CutPrefix(rest, "("); !indexed {
		return name, nil
	}
	index, err := s.closedBy(")", errOpenBracket)
	return name + "(" + index + ")", err
}
