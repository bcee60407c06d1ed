package tables

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
)

// Format is a form of output.
type Format string

// The formats. JSON and CSV are for programs, and the others for people.
const (
	Text     Format = "table"
	Markdown Format = "markdown"
	LaTeX    Format = "latex"
	JSON     Format = "json"
	CSV      Format = "csv"
)

// JSONVersion is the format_version of every JSON document.
const JSONVersion = 1

// Sheet is one answer in every format.
type Sheet struct {
	Value  any     // for JSON
	Exact  Table   // for CSV
	Tables []Table // for people
	Notes  []string
	// Width is what its LaTeX tables must fit; see [Table.WriteLaTeXWithin].
	Width Width
}

// Write writes s in the given format.
func (s Sheet) Write(w io.Writer, format Format) error {
	switch format {
	case JSON:
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(s.Value)
	case CSV:
		return s.Exact.WriteCSV(w)
	case Markdown:
		return s.writeForPeople(w, Table.WriteMarkdown, MarkdownText)
	case LaTeX:
		before := ""
		write := func(t Table, w io.Writer) error {
			if _, err := io.WriteString(w, before); err != nil {
				return err
			}
			before = betweenTabulars
			return t.WriteLaTeXWithin(w, s.Width)
		}
		return s.writeForPeople(w, write, latexComment)
	default:
		return s.writeForPeople(w, Table.WriteText, Printable)
	}
}

// In returns what writes s in the given format.
func (s Sheet) In(format Format) func(io.Writer) error {
	return func(w io.Writer) error { return s.Write(w, format) }
}

// latexComment breaks up ^^, by which TeX would read a line end even within a comment.
func latexComment(note string) string { return "% " + strings.ReplaceAll(Printable(note), "^^", "^ ^") }

func (s Sheet) writeForPeople(w io.Writer, write func(Table, io.Writer) error, asNote func(string) string) error {
	separator := ""
	for _, table := range s.Tables {
		if _, err := io.WriteString(w, separator); err != nil {
			return err
		}
		if err := write(table, w); err != nil {
			return err
		}
		separator = "\n"
	}
	for _, note := range s.Notes {
		if _, err := fmt.Fprintf(w, "%s%s\n", separator, asNote(note)); err != nil {
			return err
		}
		separator = ""
	}
	return nil
}

// Plural returns a count with its noun, as in "1 run" or "2 runs".
func Plural(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
