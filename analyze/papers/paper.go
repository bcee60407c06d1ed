// Package papers re-runs a paper's experiments and judges its claims.
//
// A paper is data: a sweep's experiment, with tables for its claims, alternative readings and figures.
package papers

import (
	"embed"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

//go:embed data/*.toml
var data embed.FS

// BuiltIn returns the ids of the papers that come with nsreplay.
func BuiltIn() []string {
	return []string{"e2aodv", "ela-aodv", "pl-aomdv-split", "pl-aomdv-ccf", "pcev-aomdv"}
}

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
	figures    []figure
}

// about is what a paper's file says of the paper itself.
type about struct {
	title, authors       string
	protocol             string // the one that it proposes
	stated, partlyStated []string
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
	if id := strings.ToLower(idOrPath); slices.Contains(BuiltIn(), id) {
		content, err := data.ReadFile("data/" + id + ".toml")
		return id + ".toml", string(content), err
	}
	if _, err := os.Stat(idOrPath); err != nil && !strings.ContainsAny(idOrPath, `./\`) {
		return "", "", fmt.Errorf("unknown paper %q: give a file, or one of %s", idOrPath, strings.Join(BuiltIn(), ", "))
	}
	text, err = load.Text(idOrPath)
	return idOrPath, text, err
}

// scale is what a change in the mean is divided by.
type scale string

const (
	ofBaseline scale = "baseline"
	ofNodes    scale = "nodes"
	inPoints   scale = "points" // nothing: the metric is a share already
)

// comparison is how one protocol is set against another.
type comparison struct {
	measure            measure
	scale              scale
	protocol, baseline protocols.Protocol
	at                 grid
	versus             grid           // if not nil, the effect there is subtracted
	changes            trace.Settings // for both protocols
	switchedOff        string         // a mechanism of protocol
}

type claim struct {
	id, says, place string
	comparison
	assertion
	also []measure
}

// assertion is what a claim says of its effect.
type assertion struct {
	sign       float64   // +1 or -1
	size       []float64 // none, one figure or a range, as positive shares
	untestable string    // why, if it is
}

// alt is another fair reading: of a setting, or of what some claims compare.
type alt struct {
	name               string
	claims             []string // none stands for all
	changes            trace.Settings
	protocol, baseline *protocols.Protocol
	scale              scale
}

func (a alt) applyTo(c comparison) comparison {
	if c.changes = a.changes; a.protocol != nil {
		c.protocol = *a.protocol
	}
	if a.baseline != nil {
		c.baseline = *a.baseline
	}
	if a.scale != "" {
		c.scale = a.scale
	}
	return c
}
