package tracks

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/input"
)

// Limits on XML. A whole file may be on one line, so a tag stands in for a line.
const (
	longestToken = input.MaxLine
	deepest      = 16
	mostSkipped  = 32 << 20 // bytes in a row that hold nothing of use
)

var (
	errCut       = errors.New("cut short")
	errLongToken = errors.New("a tag, comment or text is longer than the limit of 1 MiB")
)

// xmlStream yields the tokens of a document, within limits that encoding/xml lacks.
type xmlStream struct {
	decoder *xml.Decoder
	source  io.Reader
	name    string

	line       int // at which the current token begins
	depth      int
	inToken    int // bytes read for the current token
	progressAt int64
}

func newXMLStream(text io.Reader, name string) *xmlStream {
	s := &xmlStream{source: text, name: name}
	s.decoder = xml.NewDecoder(s)
	s.decoder.CharsetReader = func(charset string, text io.Reader) (io.Reader, error) {
		if charset = strings.ToLower(charset); charset == "iso-8859-1" || charset == "windows-1252" {
			return charmap.Windows1252.NewDecoder().Reader(text), nil
		}
		return text, nil // package input has decoded UTF-16, and any other fails at its first byte that is not UTF-8
	}
	return s
}

// Read feeds the decoder, which would otherwise keep a token of any length in memory.
func (s *xmlStream) Read(p []byte) (int, error) {
	if s.inToken > longestToken {
		return 0, errLongToken
	}
	n, err := s.source.Read(p)
	s.inToken += n
	return n, err
}

func (s *xmlStream) origin() trace.Origin { return trace.Origin{File: s.name, Line: s.line} }

// noteProgress says that the current token was of use.
func (s *xmlStream) noteProgress() { s.progressAt = s.decoder.InputOffset() }

// next returns io.EOF at the end of a whole document, and errCut at that of one which breaks off.
func (s *xmlStream) next() (xml.Token, error) {
	s.line, _ = s.decoder.InputPos()
	s.inToken = 0
	token, err := s.decoder.Token()
	switch token.(type) {
	case xml.StartElement:
		s.depth++
	case xml.EndElement:
		s.depth--
	}
	syntax, isSyntax := errors.AsType[*xml.SyntaxError](err)
	switch {
	case errors.Is(err, io.EOF):
		return nil, io.EOF
	case errors.Is(err, io.ErrUnexpectedEOF), isSyntax && strings.HasPrefix(syntax.Msg, "unexpected EOF"):
		return nil, errCut
	case isSyntax:
		return nil, trace.Origin{File: s.name, Line: syntax.Line}.Errorf("this is not well-formed XML: %.200s", syntax.Msg)
	case err != nil:
		return nil, s.origin().Errorf("cannot be read further: %.200v", err)
	case s.depth > deepest:
		return nil, s.origin().Errorf("elements are nested deeper than the limit of %d", deepest)
	case s.decoder.InputOffset()-s.progressAt > mostSkipped:
		return nil, s.origin().Errorf("the text since the last step or vehicle is longer than the limit of 32 MiB")
	}
	return token, nil
}

// attribute returns "" if the element has none of that name.
func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}
