package results

import (
	"bytes"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/nsreplay/nsreplay/trace"
)

const (
	largestFile = 1 << 30
	whatRunsAre = "expected the results that analyze, replay or sweep save, with a row for each run"
)

// Text is a file of saved results, in UTF-8.
type Text struct {
	Name    string
	Content []byte
	// Warnings are what its reading had to assume or skip.
	Warnings []string
}

// ReadText reads saved results, in any encoding that a spreadsheet gives them.
func ReadText(name string, source io.Reader) (*Text, error) {
	const glance = 1 << 16 // enough to refuse a trace of gigabytes without reading it
	var content bytes.Buffer
	source = transform.NewReader(source, unicode.BOMOverride(transform.Nop))
	_, err := content.ReadFrom(io.LimitReader(source, glance))
	t := &Text{Name: name, Content: content.Bytes()}
	if err == nil && (t.IsJSON() || t.isByNode() || csvHeader.Match(t.Content)) {
		_, err = content.ReadFrom(io.LimitReader(source, largestFile))
		t.Content = content.Bytes()
	}
	switch {
	case err != nil:
		return nil, trace.Origin{File: name}.Errorf("cannot be read: %v", err)
	case content.Len() > largestFile:
		return nil, trace.Origin{File: name}.Errorf("this is larger than the limit of 1 GiB")
	case !t.IsJSON() && !utf8.Valid(t.Content):
		t.Content, _ = charmap.Windows1252.NewDecoder().Bytes(t.Content) // it takes every byte
		t.Warnings = append(t.Warnings,
			name+": this is not UTF-8, and is read as Windows-1252: if names look wrong, save it as CSV UTF-8")
	}
	return t, nil
}

// IsJSON reports whether t is JSON, and not CSV.
func (t *Text) IsJSON() bool { return bytes.HasPrefix(bytes.TrimSpace(t.Content), []byte("{")) }

// Document returns the runs that t holds. Of a run's parts, none is read.
func (t *Text) Document() (d *Document, err error) {
	if t.IsJSON() {
		d, err = t.parseJSON()
	} else {
		d, err = t.parseCSV()
	}
	if err != nil {
		return nil, err
	}
	if len(d.AllRuns()) == 0 {
		return nil, trace.Origin{File: t.Name, Line: 1}.Errorf("this holds no runs: %s", whatRunsAre)
	}
	spellProtocolsAlike(d.Runs)
	return d, nil
}
