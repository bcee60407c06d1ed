package sweep

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/internal/parallel"
	"github.com/nsreplay/nsreplay/analyze/results"
)

// Shard is one of Count shares of a sweep's runs. The zero value is all of them.
type Shard struct {
	Index int // from 0; Count stands for 0 too, so that shards may also be counted from 1
	Count int
}

func (s Shard) has(r Run) bool { return s.Count == 0 || r.Shard(s.Count) == s.Index%s.Count }

// Shard returns which of count shards has r. Each gets a mix of cases, whatever the count.
func (r Run) Shard(count int) int { return (r.of.earlier + r.index) % count }

// Missing returns the plans' runs in a shard that store lacks, and that have not failed since it was opened.
func Missing(store *Store, shard Shard, plans ...*Plan) []Run {
	runs := slices.DeleteFunc(allRuns(plans...), func(r Run) bool { return !shard.has(r) })
	digestSeeds(runs)
	return slices.DeleteFunc(runs, store.has)
}

// digestSeeds runs in parallel the scripts that the keys of runs need.
func digestSeeds(runs []Run) {
	type need struct {
		source *source
		seed   int64
	}
	var needs []need
	listed := map[need]bool{}
	for _, run := range runs {
		c, seed := run.caseAndSeed()
		if n := (need{c.source, seed}); c.source.readsBySeed && !listed[n] {
			listed[n] = true
			needs = append(needs, n)
		}
	}
	_ = parallel.Do(context.Background(), len(needs), 0, func(i int) error { // it cannot fail
		needs[i].source.digestFor(needs[i].seed)
		return nil
	})
}

// Do does the runs, jobs at a time, and stores each as it ends. One that fails is stored as such, and the others go on.
// follow is called as each begins, and returns the function that is told what share of it is done.
func Do(ctx context.Context, store *Store, runs []Run, jobs int, follow func() func(share float64)) error {
	r := runner{jobs: jobs, follow: follow, finish: func(run Run, record results.Run, _ analyze.Result) error {
		if err := store.add(run, record); err != nil {
			return fmt.Errorf("a run cannot be stored: %w. Those before it are kept, and the same command goes on from there", err)
		}
		return nil
	}}
	return errors.Join(r.do(ctx, runs), store.closeOwn())
}
