package sweep

import (
	"slices"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/results"
)

// Results are a whole sweep's.
type Results struct {
	// Runs has a record for each row: by point, by protocol, and then by seed.
	Runs []results.Run
	// Groups has one for each protocol at each point, in that order. Each has a result for every seed; that of a
	// failed run is empty.
	Groups []analyze.Group
	// Differences has one for each group but the baseline's: its results less the baseline's at the same point and seed.
	Differences []analyze.Group
	Failures    []Failure
}

// Results reads every run of p from store.
func (p *Plan) Results(store *Store) (*Results, error) {
	logs := store.newReader()
	defer logs.close()
	all, reported := &Results{}, map[identity]bool{}
	for _, c := range p.cases {
		runs, err := c.runsFrom(logs)
		if err != nil {
			return nil, err
		}
		group := analyze.Group{Label: c.protocol.Name, Protocol: c.protocol.Name, Parameters: c.parameters}
		for i, run := range runs {
			group.Results = append(group.Results, run.Result())
			if run.Failure != "" && !reported[c.identity()] {
				all.Failures = append(all.Failures, c.Failure(c.seed(i), run.Failure))
			}
		}
		reported[c.identity()] = true
		all.Runs = append(all.Runs, runs...)
		all.Groups = append(all.Groups, group)
	}
	for point := range slices.Chunk(all.Groups, len(p.Protocols)) {
		baseline := point[slices.Index(p.Protocols, p.Baseline)]
		for _, group := range point {
			if group.Protocol != p.Baseline {
				all.Differences = append(all.Differences, group.Less(baseline))
			}
		}
	}
	return all, nil
}

// IsStored reports whether store has the run of each seed, be it a failure since the store was opened.
func (c *Case) IsStored(store *Store) bool {
	for index := range c.seeds.Count {
		if !store.has(Run{c, index}) {
			return false
		}
	}
	return true
}

// Runs returns the stored run of each seed.
func (c *Case) Runs(store *Store) ([]results.Run, error) {
	logs := store.newReader()
	defer logs.close()
	return c.runsFrom(logs)
}

func (c *Case) runsFrom(logs storeReader) (runs []results.Run, err error) {
	runs = make([]results.Run, c.seeds.Count)
	for i := range runs {
		if runs[i], err = logs.fetch(c, c.seed(i)); err != nil {
			return nil, err
		}
	}
	return runs, nil
}
