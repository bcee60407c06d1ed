package sweep

import (
	"fmt"
	"slices"

	"github.com/nsreplay/nsreplay/analyze"
)

// Results are a whole sweep's.
type Results struct {
	// Groups has one for each protocol at each point, in that order. Each has a result for every seed; that of a failed run is empty.
	Groups []analyze.Group
	// Differences has one for each group but the baseline's: its results less the baseline's at the same point and seed.
	Differences []analyze.Group
	Failures    []Failure
}

// Failure is a run that gave no result.
type Failure struct {
	Cause   string
	Command string // repeats it
}

// Gather reads every run's record, and passes each to each in the order of the results' rows.
func (p *Plan) Gather(store *Store, each func(*Record) error) (*Results, error) {
	fetch, done := store.reader()
	defer done()
	all, reported := &Results{}, map[key]bool{}
	for _, c := range p.cases {
		group := analyze.Group{Label: c.protocol.Name, Protocol: c.protocol.Name, Parameters: c.parameters}
		for seed := p.FirstSeed; seed < p.FirstSeed+int64(p.Seeds); seed++ {
			record, err := fetch(c.key(seed))
			if err != nil {
				return nil, fmt.Errorf("%s with seed %d: %w", c.protocol.Name, seed, err)
			}
			if record.Parameters = c.parameters; record.Failure != "" && !reported[c.key(seed)] {
				reported[c.key(seed)], all.Failures = true, append(all.Failures, Failure{record.Failure, c.Command(seed)})
			}
			if err := each(record); err != nil {
				return nil, err
			}
			group.Results = append(group.Results, analyze.Result{Metrics: record.Metrics, Mechanisms: record.Mechanisms})
		}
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

// Records returns the stored run of each seed.
func (c *Case) Records(store *Store) (records []*Record, err error) {
	fetch, done := store.reader()
	defer done()
	for i := range int64(c.plan.Seeds) {
		record, err := fetch(c.key(c.plan.FirstSeed + i))
		if err != nil {
			return nil, fmt.Errorf("%s with seed %d: %w", c.protocol.Name, c.plan.FirstSeed+i, err)
		}
		records = append(records, record)
	}
	return records, nil
}
