// Package reference compares nsreplay's means over seeds with results that real ns-2 and GloMoSim gave,
// and records ns-2's results.
package reference

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace"
)

// Case is one set of inputs under one protocol.
type Case struct {
	part     *part
	name     string
	protocol string   // empty if the inputs name their own
	inputs   []string // what nsreplay is given
	results  string   // the table that holds the real simulator's runs

	duration trace.Time        // of a scenario, like the next two
	settings map[string]string // by nsreplay's names
	options  []string          // the same for run.tcl
	script   string            // what ns-2 runs, in a case of the scripts

	unmodelled *unmodelled // nil if the case must agree
}

func (c *Case) String() string { return strings.Join(c.key(), " ") }

func (c *Case) key() []string {
	if c.protocol == "" {
		return []string{c.name}
	}
	return []string{c.name, c.protocol}
}

// Load returns every case of the checkout at root.
func Load(root string) ([]*Case, error) {
	scenarioCases, err := loadScenarios(filepath.Join(root, dataFolder, scenarios.name))
	if err != nil {
		return nil, err
	}
	scriptCases, err := loadScripts(filepath.Join(root, dataFolder, scripts.name))
	if err != nil {
		return nil, err
	}
	glomosimCases, err := loadGloMoSim(filepath.Join(root, glomosimFolder))
	if err != nil {
		return nil, err
	}
	err = cmp.Or(checkOwners(root, scenarios, scenarioCases), checkOwners(root, scripts, scriptCases))
	if err != nil {
		return nil, err
	}
	cases := slices.Concat(scenarioCases, scriptCases, glomosimCases)
	return cases, markUnmodelled(cases, filepath.Join(root, dataFolder, "not-modelled.tsv"))
}

// checkOwners refuses results that belong to no case, so that a case cannot drop out unnoticed.
func checkOwners(root string, p *part, cases []*Case) error {
	rows, err := readTSV(filepath.Join(root, dataFolder, p.name, ns2Results), p.columns()...)
	if err != nil {
		return err
	}
	for _, r := range rows {
		if !slices.ContainsFunc(cases, func(c *Case) bool { return c.owns(r) }) {
			return r.origin.Errorf("this is a run of %q, but there is no such case", strings.Join(p.keyOf(r), " "))
		}
	}
	return nil
}

// Choose returns the cases that are in a part called one of only, or whose name starts so, and that run under one of
// the protocols. An empty list leaves no case out.
func Choose(cases []*Case, only, protocols []string) ([]*Case, error) {
	cases, err := keep(cases, "--only", only, func(c *Case, word string) bool {
		return c.part.name == word || strings.HasPrefix(c.name, word)
	})
	if err != nil {
		return nil, err
	}
	return keep(cases, "--protocol", protocols, func(c *Case, word string) bool {
		return strings.EqualFold(c.protocol, word)
	})
}

// keep refuses a word that matches nothing, since a misspelt one would pass unnoticed.
func keep(cases []*Case, flag string, words []string, matches func(*Case, string) bool) ([]*Case, error) {
	if len(words) == 0 {
		return cases, nil
	}
	for _, word := range words {
		if !slices.ContainsFunc(cases, func(c *Case) bool { return matches(c, word) }) {
			return nil, fmt.Errorf("%s: no case matches %q", flag, word)
		}
	}
	return slices.DeleteFunc(slices.Clone(cases), func(c *Case) bool {
		return !slices.ContainsFunc(words, func(word string) bool { return matches(c, word) })
	}), nil
}

// owns says whether a row of the case's table of results is one of its own runs.
func (c *Case) owns(r row) bool {
	return len(c.part.keys) == 0 || slices.Equal(c.part.keyOf(r), c.key())
}

// recorded returns the real simulator's runs.
func (c *Case) recorded() ([]analyze.Metrics, error) {
	rows, err := readTSV(c.results, c.part.columns()...)
	if err != nil {
		return nil, err
	}
	var runs []analyze.Metrics
	for _, r := range rows {
		if !c.owns(r) {
			continue
		}
		run, err := r.metrics(c.part.metrics)
		if err != nil {
			return nil, err
		}
		runs = append(runs, run)
	}
	if len(runs) < fewestRuns {
		return nil, trace.Origin{File: c.results}.Errorf(
			"%s needs at least %d recorded runs, but has %d: see --record", c, fewestRuns, len(runs))
	}
	return runs, nil
}

// fewestRuns are enough for a variance.
const fewestRuns = 2
