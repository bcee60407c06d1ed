// Package scaffold writes a Go module for a user's own protocol.
package scaffold

import (
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"text/template"

	"github.com/nsreplay/nsreplay/trace/outfile"
)

//go:embed templates
var templates embed.FS

// Base is the protocol that a new one changes.
type Base string

// The bases.
const (
	AODV  Base = "aodv"
	AOMDV Base = "aomdv"
	None  Base = "none"
)

// Module is what is to be written.
type Module struct {
	Name    string // of the protocol; it must be a valid one
	Base    Base
	Library Library
}

// Write writes m into a folder that is new or empty, and returns the files' paths.
func (m Module) Write(folder string) ([]string, error) {
	entries, err := os.ReadDir(folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: cannot be used as a folder: %w", folder, errors.Unwrap(err))
	}
	if len(entries) > 0 {
		return nil, fmt.Errorf("%s: this folder has files, such as %s, and none will be overwritten: choose a new or empty one",
			folder, entries[0].Name())
	}
	files, err := m.Library.moduleFiles("example.com/" + m.Name)
	if err != nil {
		return nil, err
	}
	files = append([]outfile.File{
		m.fill("protocol.go", string(m.Base)+".go.tmpl"),
		m.fill("protocol_test.go", string(m.Base)+"_test.go.tmpl"),
		m.fill("main.go", "main.go.tmpl"),
		m.fill("paper.toml", "paper.toml.tmpl"),
	}, files...)
	return outfile.WriteTogether(folder, nil, files)
}

func (m Module) fill(name, templateName string) outfile.File {
	return outfile.File{Name: name, Content: func(w io.Writer) error {
		t, err := template.ParseFS(templates, "templates/"+templateName)
		if err != nil {
			return err
		}
		return t.Execute(w, m)
	}}
}

// PrintedName returns a first name for figures and tables, which the user may change.
func (m Module) PrintedName() string { return strings.ToUpper(m.Name) }

// Baseline returns the protocol with which the paper file compares the new one.
func (m Module) Baseline() Base {
	if m.Base == None {
		return AODV
	}
	return m.Base
}
