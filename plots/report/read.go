package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/trace"
)

// figureName keeps a saved figure's files inside their folder.
var figureName = regexp.MustCompile(`^\w[\w.-]*$`)

// Opened is saved results, read back. Saved runs come without figures.
type Opened struct {
	*Plots
	Path string // of the file that held them
	// Doubts are those of the warnings that arose in reading.
	Doubts []string
}

// Open reads a folder of figures or of a sweep, or saved runs in JSON or CSV. The path "-" stands for stdin.
func Open(path string, stdin io.Reader) (*Opened, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		candidates := []string{filepath.Join(path, plotsName), filepath.Join(path, "results.csv")}
		found := slices.IndexFunc(candidates, func(name string) bool {
			_, err := os.Stat(name)
			return err == nil
		})
		if found < 0 {
			return nil, trace.Origin{File: path}.Errorf("this folder has neither %s nor results.csv: plot takes a folder that "+
				"--plots wrote, or the JSON or CSV of analyze or replay with a row for each run", plotsName)
		}
		path = candidates[found]
	}
	text, err := results.OpenText(path, stdin)
	if err != nil {
		return nil, err
	}
	return open(text)
}

func open(text *results.Text) (*Opened, error) {
	if text.IsJSON() {
		var outline struct {
			Runs     json.RawMessage
			Figures  []json.RawMessage
			Commands []string
		}
		if err := text.Decode(&outline); err != nil {
			return nil, err
		}
		if outline.Runs == nil && outline.Commands != nil {
			return openPlots(text, outline.Figures)
		}
	}
	return openRuns(text)
}

func openPlots(text *results.Text, figures []json.RawMessage) (*Opened, error) {
	var saved savedPlots
	if err := text.Decode(&saved); err != nil {
		return nil, err
	}
	for i, figure := range saved.Figures {
		err := figure.Validate()
		sameName := func(other analyze.Figure) bool { return other.Name == figure.Name }
		if !figureName.MatchString(figure.Name) || slices.ContainsFunc(saved.Figures[:i], sameName) {
			err = errors.New("it needs a name of its own, of letters, digits, _ and -")
		}
		if err != nil {
			return nil, text.Origins(figures...)[i].Errorf("the figure %q cannot be drawn: %v", figure.Name, err)
		}
	}
	return &Opened{Plots: saved.plots(), Path: text.Name}, nil
}

func openRuns(text *results.Text) (*Opened, error) {
	d, err := text.Document()
	if err != nil {
		return nil, err
	}
	runs := d.AllRuns()
	groups, warnings, err := results.Groups(runs)
	if err != nil {
		return nil, err
	}
	doubts := slices.Concat(text.Warnings, warnings)
	return &Opened{Path: text.Name, Doubts: doubts, Plots: &Plots{
		Notes:    []string{fmt.Sprintf("From %s in %s.", tables.Plural(len(runs), "run"), filepath.Base(text.Name))},
		Warnings: slices.Concat(d.Warnings, doubts), Tables: tables.Complete(groups), Groups: groups,
	}}, nil
}
