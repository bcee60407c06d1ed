package report

import (
	"io"

	"github.com/nsreplay/nsreplay/analyze/tables"
)

// Verdicts is a page that opens with one figure of every claim, and then has a part for each paper.
type Verdicts struct {
	Warnings, Notes, Commands []string
	Legend                    string // under each paper's tables
	Papers                    []Paper
	Figures                   []Figure // that open the page
	Summary                   tables.Table
}

// Paper is one paper's part.
type Paper struct {
	ID, Title, Authors string
	Tally              string // its verdicts in one line
	Claims             []Claim
	Tables             []tables.Table
	Notes, Warnings    []string
	Parameters         tables.Table
	Ranges             []tables.Table // of what the paper leaves out, and the facts that screen them
	Assumptions        []string
	Figures            []Figure
	Commands           []string
}

// Claim is a verdict in plain words, and the tables behind it.
type Claim struct {
	Sentence, Place string
	Details         []tables.Table
}

// Write writes the page. Equal verdicts give equal bytes.
func (v Verdicts) Write(w io.Writer) error {
	return pages().ExecuteTemplate(w, "verdicts.html.tmpl", v)
}
