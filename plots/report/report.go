// Package report turns results into a folder of figures, with one HTML page that needs no other file and no network.
package report

import (
	"embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"
	"sync"

	"github.com/nsreplay/nsreplay/analyze/tables"
)

// Report is all that the page shows. Its text is shown as it is, never as markup.
type Report struct {
	Commands []string // that made it, in order
	Notes    []string // on what was run
	Warnings []string
	Tables   []tables.Table
	Figures  []Figure
	Settings tables.Table
}

// Figure is a drawn figure.
type Figure struct {
	Name, Caption string
	SVG           []byte
}

//go:embed *.tmpl
var layouts embed.FS

var pages = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("report").Funcs(functions).ParseFS(layouts, "*.tmpl"))
})

var functions = template.FuncMap{
	// As an image, an SVG keeps its font to itself and can run nothing.
	"image": func(svg []byte) template.URL {
		return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg))
	},
	"text":    tables.Printable,
	"heading": func(text string) string { return tables.Printable(strings.Join(strings.Fields(text), " ")) },
}

// Write writes the page. Equal reports give equal bytes.
func (r Report) Write(w io.Writer) error { return pages().ExecuteTemplate(w, "report.html.tmpl", r) }
