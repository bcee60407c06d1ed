package papers

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/outfile"
)

// Verification is several papers on their way to verdicts.
type Verification struct {
	Studies []*Study
	// Outcomes has one for each study, once they have been judged.
	Outcomes []Outcome
	// Results are the files of runs made elsewhere, if those were judged.
	Results []string
}

// Verify checks the named papers, or with no names the built-in ones, before anything runs.
// Of scripts, only the way to run them is used.
func (o Options) Verify(names []string, scripts load.Options) (*Verification, error) {
	if len(names) == 0 {
		names = BuiltIn()
	}
	if i := slices.Index(names, AllControls); i >= 0 {
		names = slices.Concat(names[:i], Controls(), names[i+1:])
	}
	v := &Verification{}
	for _, name := range names {
		paper, err := o.Open(name)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(v.Studies, func(earlier *Study) bool { return strings.EqualFold(earlier.ID, paper.ID) }) {
			return nil, fmt.Errorf("%s: two papers have the id %s: give one another, under [paper]", name, paper.ID)
		}
		study, err := NewStudy(paper, scripts)
		if err != nil {
			return nil, err
		}
		v.Studies = append(v.Studies, study)
	}
	return v, nil
}

// Files returns all that the verdicts are made from.
func (v *Verification) Files() []string {
	files := slices.Clone(v.Results)
	for _, s := range v.Studies {
		files = append(files, s.Plan.Files...)
	}
	return files
}

// Judge gives the verdicts once store has every run.
func (v *Verification) Judge(store *sweep.Store) error {
	v.Outcomes = nil
	for _, s := range v.Studies {
		outcome, err := s.Judge(store)
		if err != nil {
			return err
		}
		v.Outcomes = append(v.Outcomes, outcome)
	}
	return nil
}

// JudgeFiles gives the verdicts on saved runs. A study that none bears on is dropped with a warning, unless each is
// needed.
func (v *Verification) JudgeFiles(paths []string, needsEach bool) (warnings []string, err error) {
	runs, warnings, err := results.ReadFiles(paths...)
	if err != nil {
		return nil, err
	}
	judged := Verification{Results: paths}
	var unfit []error
	for _, s := range v.Studies {
		outcome, err := s.JudgeRuns(runs)
		if _, hasNone := errors.AsType[*NoRunsError](err); hasNone {
			unfit = append(unfit, trace.Origin{File: paths[0]}.Errorf("%v", err))
			continue
		}
		if err != nil {
			return nil, err
		}
		judged.Studies, judged.Outcomes = append(judged.Studies, s), append(judged.Outcomes, outcome)
	}
	if len(judged.Studies) == 0 || needsEach && len(unfit) > 0 {
		return nil, errors.Join(unfit...)
	}
	for _, err := range unfit {
		warnings = append(warnings, err.Error())
	}
	*v = judged
	return warnings, nil
}

// Err returns an error that lists the runs that failed, if any did.
func (v *Verification) Err() error {
	var failures []sweep.Failure
	for _, o := range v.Outcomes {
		for _, failure := range o.Failures {
			failures = append(failures, sweep.Failure(failure))
		}
	}
	return sweep.FailureError(failures)
}

// Export writes p's file into a folder, to be edited, and returns its path. It replaces no other text.
func (p *Paper) Export(folder string) (string, error) {
	path := filepath.Join(folder, p.ID+".toml")
	if text, err := os.ReadFile(path); err == nil && string(text) != p.Text {
		return "", fmt.Errorf("%s: this differs from the paper, and will not be overwritten: choose another folder", path)
	}
	return path, outfile.Write(path, nil, outfile.Bytes([]byte(p.Text)))
}
