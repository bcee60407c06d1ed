package scenariotoml

import (
	"fmt"
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/literal"
	"github.com/nsreplay/nsreplay/trace/setting"
)

var flowOrders = []string{trace.DetachSource, trace.AttachSource, trace.DetachSink, trace.AttachSink}

// changes reads the timed changes of a node or a flow. Scenario.Validate checks the ranges of their values.
func (r *reader) changes(list *value, orders, variables []string) []trace.TimedChange {
	var changes []trace.TimedChange
	for _, table := range r.tables(list) {
		change := trace.TimedChange{At: r.time(r.get(table, "at")), Origin: table.Origin()}
		action, variable, to := r.get(table, "action"), r.get(table, "set"), r.get(table, "to")
		r.finish(table, "a change", "at")
		switch {
		case action != nil && variable == nil && to == nil:
			change.What = choose(r, action, orders...)
		case action == nil && variable != nil && to != nil:
			change.What, change.Value = r.text(variable), r.number(to, 0, math.MaxFloat64)
			if !slices.Contains(variables, change.What) {
				r.failf(variable, "%.40q cannot be set here; the nearest is %s", change.What, setting.Nearest(change.What, variables))
			}
		default:
			r.failf(table, "a change needs either an action, or both set and to")
		}
		if len(changes) > 0 && change.At < changes[len(changes)-1].At {
			r.failf(table, "this change is earlier than the one before it")
		}
		changes = append(changes, change)
	}
	return changes
}

func changeText(c trace.TimedChange) string {
	if c.IsOrder() {
		return fmt.Sprintf("{ at = %s, action = %q }", literal.Seconds(c.At), c.What)
	}
	return fmt.Sprintf("{ at = %s, set = %q, to = %s }", literal.Seconds(c.At), c.What, literal.Number(c.Value))
}
