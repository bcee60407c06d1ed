package papers

import (
	"context"

	"github.com/nsreplay/nsreplay/analyze/sweep"
)

// round is runs that can be done together, once those of the rounds before it are done.
type round struct {
	says   string
	stages []stage
}

// Facts come first, so that those which no draw fits are refused early.
var rounds = []round{
	{"screening draws of the unstated values by the facts", []stage{screening}},
	{"", []stage{assumed, drawn}},
	{"following up the results so far", []stage{followUp}},
}

// Run does all the runs that the studies need, in rounds, since some follow from the results of others.
// It returns how many runs other shards have to go. If none, the studies can be judged.
//
// Shards that a user starts share only the runs at the assumed values. Whichever ends last does the other rounds.
func (v *Verification) Run(ctx context.Context, batch *sweep.Batch) (left int, err error) {
	own, hasSpoken := *batch, false
	if own.Shard.Count > 0 && !own.IsTask {
		if left, err := own.Complete(ctx, v.plans(assumed)...); left > 0 || err != nil {
			return left, err
		}
		own.Shard, hasSpoken = sweep.Shard{}, true
	}
	for {
		next, err := v.nextRound(own.Store)
		switch {
		case err != nil:
			return 0, err
		case next == nil && hasSpoken:
			return 0, nil
		case next == nil:
			return own.Complete(ctx, v.plans(assumed, drawn)...) // which says that there is nothing to do
		case next.says != "" && own.Say != nil:
			own.Say(next.says)
		}
		if left, err := own.Complete(ctx, v.plans(next.stages...)...); left > 0 || err != nil {
			return left, err
		}
		hasSpoken = true
	}
}

// nextRound returns nil if no run is missing.
func (v *Verification) nextRound(store *sweep.Store) (*round, error) {
	for _, s := range v.Studies {
		if s.judgeWith(store); s.err != nil {
			return nil, s.err
		}
	}
	for _, r := range rounds {
		if len(sweep.Missing(store, sweep.Shard{}, v.plans(r.stages...)...)) > 0 {
			return &r, nil
		}
	}
	return nil, nil
}

func (v *Verification) plans(of ...stage) (plans []*sweep.Plan) {
	for _, s := range v.Studies {
		for _, stage := range of {
			plans = append(plans, s.plans[stage])
		}
	}
	return plans
}
