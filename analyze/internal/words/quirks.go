package words

import (
	"fmt"

	"github.com/nsreplay/nsreplay/trace"
)

// Quirk warns that a quirk acted so many times in all, in the given number of runs.
func Quirk(q trace.QuirkCount, runs int) string {
	often := fmt.Sprintf("%d times", q.Count)
	switch {
	case runs > 1:
		often += fmt.Sprintf(" in %d runs", runs)
	case q.Count == 1:
		often = "once"
	}
	if q.Fatal {
		return fmt.Sprintf("ns-2 would have stopped, but the replay carries on: %s (%s, %s)", q.Effect, q.Name, often)
	}
	return fmt.Sprintf("a bug of ns-2 acted %s: %s (%s); ns2.quirks=false leaves it out", often, q.Effect, q.Name)
}
