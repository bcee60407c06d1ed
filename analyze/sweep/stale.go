package sweep

import (
	"encoding/json"
	"fmt"

	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/analyze/tables"
)

// staleness is why a stored run cannot stand in for one that is needed. A lower one is the closer match.
type staleness uint8

const (
	failedBefore staleness = iota + 1
	otherSettings
	otherFiles
	otherBuild
	firstRelease
)

var stalenessWords = [...]string{
	failedBefore:  "they failed last time",
	otherSettings: "their settings have changed",
	otherFiles:    "a file that they read has changed",
	otherBuild:    "another build of this program made them, whose code may differ",
	firstRelease:  "an earlier release made them, whose code differs",
}

func (b basis) stalenessOf(stored basis) staleness {
	switch {
	case stored.Build != b.Build:
		return otherBuild
	case stored.Files != b.Files:
		return otherFiles
	case stored.Settings != b.Settings:
		return otherSettings
	}
	return failedBefore
}

// runPlace names a run within its experiment.
type runPlace struct {
	protocol string
	seed     results.Seed
	place    shortDigest // empty in a line of the first release
}

// WhyRedone returns a sentence for each reason for which some missing runs were done before, and must be done again.
func (s *Store) WhyRedone(missing []Run) (sentences []string, err error) {
	if len(missing) == 0 || len(s.logs) == 0 {
		return nil, nil
	}
	stored, err := s.bases()
	var counts [len(stalenessWords)]int
	for _, run := range missing {
		c, seed := run.caseAndSeed()
		needed := c.basis(s.build, seed)
		name := runPlace{protocol: c.protocol.Name, seed: results.SeedOf(seed)}
		var reason staleness
		if old := stored[name]; len(old) > 0 { // it is not known at which point they were, so each stands for one run
			reason, stored[name] = firstRelease, old[1:]
		}
		name.place = needed.Place
		for _, old := range stored[name] {
			if found := needed.stalenessOf(old); reason == 0 || found < reason {
				reason = found
			}
		}
		counts[reason]++
	}
	for reason := failedBefore; reason <= firstRelease; reason++ {
		if counts[reason] > 0 {
			sentences = append(sentences, fmt.Sprintf("%s to be done again: %s", tables.Plural(counts[reason], "run"), stalenessWords[reason]))
		}
	}
	return sentences, err
}

// bases returns what each stored run was made from.
func (s *Store) bases() (map[runPlace][]basis, error) {
	all := map[runPlace][]basis{}
	for _, log := range s.logs {
		err := eachLine(log.path, 0, func(_ int64, line []byte) {
			var fields struct {
				MadeFrom basis `json:"made_from"`
				Protocol string
				Seed     results.Seed
			}
			if _, sound := checkLine(line); sound && json.Unmarshal(line[jsonStart:], &fields) == nil {
				name := runPlace{fields.Protocol, fields.Seed, fields.MadeFrom.Place}
				all[name] = append(all[name], fields.MadeFrom)
			}
		})
		if err != nil {
			return all, err
		}
	}
	return all, nil
}
