package reference

import (
	"context"
	"fmt"
	"strings"
)

// DefaultSeeds is how many runs of each case are behind the figures in the docs.
const DefaultSeeds = 20

// Outcome is what replaying a case showed.
type Outcome struct {
	*Case
	comparisons []comparison
	refusal     error // why there are no comparisons
}

// Judge replays a case, and compares it with the recorded runs. A miss is an outcome, and not an error.
func Judge(ctx context.Context, c *Case, seeds int) (Outcome, error) {
	recorded, err := c.recorded()
	if err != nil {
		return Outcome{}, err
	}
	outcome := Outcome{Case: c}
	replayed, refusal := c.replay(ctx, seeds)
	outcome.refusal = refusal
	if refusal == nil {
		outcome.comparisons = compare(recorded, replayed, c.part.floors)
	}
	return outcome, ctx.Err()
}

// Faults returns all that is wrong with the outcome.
func (o Outcome) Faults() []error {
	switch {
	case o.refusal != nil && o.unmodelled == nil:
		return []error{fmt.Errorf("%s is refused, but is not in not-modelled.tsv: %w", o, o.refusal)}
	case o.refusal != nil && !o.refusedAsListed():
		return []error{fmt.Errorf("%s is refused, but not with %q: %w", o, o.unmodelled.refusal, o.refusal)}
	case o.refusal != nil:
		return nil
	case len(o.comparisons) == 0:
		return []error{fmt.Errorf("%s has no metric with a value in every recorded run", o)}
	}
	var faults []error
	if o.unmodelled != nil {
		faults = append(faults, fmt.Errorf("%s is replayed, so it must not be in not-modelled.tsv", o))
	}
	for _, c := range o.comparisons {
		if !c.agrees() {
			faults = append(faults, fmt.Errorf("%s: %s is %s in %s and %s in nsreplay, but may differ by only %s",
				o, c.metric, digits(c.recorded, 5), o.part.simulator, digits(c.replayed, 5), digits(c.allowed, 3)))
		}
	}
	return faults
}

func (o Outcome) refusedAsListed() bool {
	return o.refusal != nil && o.unmodelled != nil && strings.Contains(o.refusal.Error(), o.unmodelled.refusal)
}

// agreeing returns how many of the comparisons are within tolerance.
func (o Outcome) agreeing() int {
	count := 0
	for _, c := range o.comparisons {
		if c.agrees() {
			count++
		}
	}
	return count
}
