// Package viewer writes the player: one HTML page that shows runs side by side, and needs no server or network.
//
// Every number on the page comes from an [analyze.History]. The page's script looks values up, and calculates none.
package viewer

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"errors"
	"html"
	"io"
	"path"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/misbehave"
)

// Page is all that the player shows. Its text is shown as it is, never as markup.
type Page struct {
	Title    string
	Caption  string // on what was run
	Scenario *trace.Scenario
	// Estimated nodes are marked as such, as are those that the Scenario calls so.
	Estimated []trace.NodeID
	// Runs each get a panel. Their histories must have the same start.
	Runs []Run
	// Notices stand above the panels. Warnings are folded away below them.
	Notices, Warnings []string
}

// Run is one run of a Page's scenario.
type Run struct {
	Label    string
	Protocol string // its id, which chooses its colour
	Recorded bool
	History  *analyze.History
	// Range is the radio's in metres; 0 if it is unknown.
	Range       float64
	Misbehaving []misbehave.Span
}

//go:embed page.html page.css js/*.js
var sources embed.FS

// Write writes the page, and returns its notices, with any on how it was thinned. Equal pages give equal bytes.
func (p *Page) Write(w io.Writer) (notices []string, err error) {
	if len(p.Runs) == 0 {
		return nil, errors.New("there is no run to show")
	}
	content := p.data()
	packed, err := pack(content)
	if err != nil {
		return nil, err
	}
	script, style := joinModules(), source("page.css")
	_, err = strings.NewReplacer(
		"{{title}}", html.EscapeString(content.Title),
		"{{style}}", style, "{{style hash}}", hashOf(style),
		"{{script}}", script, "{{script hash}}", hashOf(script),
		"{{data}}", packed,
	).WriteString(w, source("page.html"))
	return content.Notices, err
}

func source(name string) string {
	text, err := sources.ReadFile(name)
	if err != nil {
		panic(err) // it is embedded
	}
	return string(text)
}

// joinModules makes one script of main.js and all that it imports, since a page cannot import what is inside itself.
// Each import must be one line, and no two modules may declare the same name.
func joinModules() string {
	var script strings.Builder
	added := map[string]bool{}
	var add func(name string)
	add = func(name string) {
		if added[name] {
			return
		}
		added[name] = true
		var own strings.Builder
		for line := range strings.Lines(source(path.Join("js", name))) {
			if strings.HasPrefix(line, "import ") {
				add(path.Clean(strings.Split(line, `"`)[1]))
			} else {
				own.WriteString(strings.TrimPrefix(line, "export "))
			}
		}
		script.WriteString(own.String())
	}
	add("main.js")
	return script.String()
}

// hashOf names a script or style in the page's security policy, which lets nothing else run or load.
func hashOf(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}

// pack returns JSON, compressed and in base64, in which no name can end the element that holds it.
func pack(content *pageData) (string, error) {
	var packed bytes.Buffer
	compressor := gzip.NewWriter(&packed)
	err := errors.Join(json.NewEncoder(compressor).Encode(content), compressor.Close())
	return base64.StdEncoding.EncodeToString(packed.Bytes()), err
}
