// Package papers re-runs a paper's experiments and judges its claims.
//
// A paper is data: a sweep's experiment, with tables for its claims, alternative readings and figures.
package papers

import (
	"crypto/sha256"
	"embed"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace/load"
)

//go:embed data/*.toml
var data embed.FS

// BuiltIn returns the ids of the papers that come with nsreplay.
func BuiltIn() []string {
	return []string{"e2aodv", "ela-aodv", "pl-aomdv-split", "pl-aomdv-ccf", "pcev-aomdv"}
}

// Controls returns the ids of the built-in experiments whose truth is known by calculation.
func Controls() []string { return []string{"control-dcf", "control-waypoint"} }

// AllControls stands for the [Controls] among the names of papers.
const AllControls = "controls"

// Paper is an experiment and what is claimed of it.
type Paper struct {
	ID   string
	Name string // by which it was opened
	Text string // of its file

	about      about
	experiment *sweep.Experiment
	quick      bool
	claims     []claim
	alts       []alt
	placebos   []alt
	facts      []fact
	figures    []figure
}

// Digest returns the SHA-256 of p's file, by which saved verdicts tell what they were made from.
func (p *Paper) Digest() string { return fmt.Sprintf("%x", sha256.Sum256([]byte(p.Text))) }

// about is what a paper's file says of the paper itself.
type about struct {
	title, authors       string
	protocol             string // the one that it proposes
	stated, partlyStated []string
	runs                 int // for each point, in the paper itself
	notes                []string
	labels               map[string]string // of the varied settings, by full key
}

// Options say how papers are opened.
type Options struct {
	// Quick applies each paper's [quick] table.
	Quick bool
	// Known and Program are as in a [sweep.Experiment], and may be left empty.
	Known   protocols.Set
	Program string
}

// Open is [Options.Open] with nsreplay's own protocols.
func Open(idOrPath string, quick bool) (*Paper, error) { return Options{Quick: quick}.Open(idOrPath) }

// Open reads a built-in paper by its id, or else a file.
func (o Options) Open(idOrPath string) (*Paper, error) {
	path, text, err := textOf(idOrPath)
	if err != nil {
		return nil, err
	}
	paper, err := o.parse(path, text)
	if paper != nil {
		paper.Name = idOrPath
	}
	return paper, err
}

func textOf(idOrPath string) (path, text string, err error) {
	if id := strings.ToLower(idOrPath); slices.Contains(slices.Concat(BuiltIn(), Controls()), id) {
		content, err := data.ReadFile("data/" + id + ".toml")
		return id + ".toml", string(content), err
	}
	if _, err := os.Stat(idOrPath); err != nil && !strings.ContainsAny(idOrPath, `./\`) {
		return "", "", fmt.Errorf("unknown paper %q: give a file, or one of %s, or %s", idOrPath, strings.Join(BuiltIn(), ", "), AllControls)
	}
	text, err = load.Text(idOrPath)
	return idOrPath, text, err
}
