package sweep

import (
	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/results"
)

// Record is what is stored of one run.
//
// Deprecated: use [results.Run].
type Record struct {
	Version    int                 `json:"format_version"`
	Protocol   string              `json:"protocol"`
	Seed       int64               `json:"seed"`
	Parameters []analyze.Parameter `json:"-"`
	Metrics    analyze.Metrics     `json:"metrics"`
	Mechanisms map[string]int      `json:"mechanisms,omitempty"`
	Deaths     []float64           `json:"deaths_s,omitempty"`
	Warnings   []string            `json:"warnings,omitempty"`
	Failure    string              `json:"failure,omitempty"`
}

func recordsOf(runs []results.Run) (records []*Record) {
	for _, r := range runs {
		seed, _ := r.Seed.Number()
		records = append(records,
			&Record{recordVersion, r.Protocol, seed, r.Parameters, r.Metrics, r.Mechanisms, r.Deaths, r.Warnings, r.Failure})
	}
	return records
}

// Gather reads every run's record, and passes each to each in the order of the results' rows.
//
// Deprecated: use [Plan.Results].
func (p *Plan) Gather(store *Store, each func(*Record) error) (*Results, error) {
	all, err := p.Results(store)
	if err != nil {
		return nil, err
	}
	for _, record := range recordsOf(all.Runs) {
		if err := each(record); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// Records returns the stored run of each seed.
//
// Deprecated: use [Case.Runs].
func (c *Case) Records(store *Store) ([]*Record, error) {
	runs, err := c.Runs(store)
	return recordsOf(runs), err
}
