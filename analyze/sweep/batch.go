package sweep

import (
	"context"
	"fmt"

	"github.com/nsreplay/nsreplay/analyze/tables"
)

// Watcher is told how runs go on. Any field may be left unset.
type Watcher struct {
	// Say takes a sentence for the user.
	Say func(message string)
	// Begin is told how many runs are about to start.
	Begin func(runs int) Progress
}

// Progress shows how far some runs have come.
type Progress interface {
	// Follow is called as each run begins. It returns the function that is told what share of that run is done.
	Follow() func(share float64)
	Finish()
}

type unwatched struct{}

func (unwatched) Follow() func(float64) { return func(float64) {} }
func (unwatched) Finish()               {}

func (w Watcher) sayf(format string, args ...any) {
	if w.Say != nil {
		w.Say(fmt.Sprintf(format, args...))
	}
}

func (w Watcher) begin(runs int) Progress {
	if w.Begin == nil {
		return unwatched{}
	}
	return w.Begin(runs)
}

// Batch says where and how the runs of plans are done.
type Batch struct {
	Store *Store
	Jobs  int   // runs at a time; 0 is one for each processor
	Shard Shard // this process's share
	Slurm *Slurm
	// IsTask says that another process waits for this shard, and will start more if the runs call for others.
	IsTask bool
	Watcher
}

// Complete does the missing runs of the plans that fall to this shard. It returns how many other shards have to go.
func (b *Batch) Complete(ctx context.Context, plans ...*Plan) (left int, err error) {
	missing, all := Missing(b.Store, b.Shard, plans...), 0
	for _, plan := range plans {
		_, distinct := plan.Runs()
		all += distinct
	}
	b.sayf("%d of %s to do", len(missing), tables.Plural(all, "run"))
	reasons, err := b.Store.WhyRedone(missing)
	if err != nil {
		return 0, err
	}
	for _, reason := range reasons {
		b.sayf("%s", reason)
	}

	if len(missing) > 0 {
		if err := b.do(ctx, missing); err != nil {
			return 0, err
		}
	}
	return len(Missing(b.Store, Shard{}, plans...)), nil
}

func (b *Batch) do(ctx context.Context, missing []Run) error {
	progress := b.begin(len(missing))
	defer progress.Finish()
	if b.Slurm != nil {
		return b.Slurm.do(ctx, b, missing, progress)
	}
	return Do(ctx, b.Store, missing, b.Jobs, progress.Follow)
}
