package sweep

import (
	"fmt"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/misbehave"
)

// warnOfHonestReplay speaks up if nodes swallow data in a trace, and none does in its replays.
// The trace cannot say how they misbehaved.
func warnOfHonestReplay(recorded *analyze.Result, s *trace.Scenario) []string {
	var ids []string
	for _, node := range recorded.Nodes {
		if node.Metrics[analyze.Swallowed] > 0 {
			ids = append(ids, fmt.Sprint(node.Node))
		}
	}
	_, named := s.Settings[misbehave.NodesKey]
	_, drawn := s.Settings[misbehave.CountKey]
	if ids == nil || named || drawn {
		return nil
	}
	return []string{fmt.Sprintf("data is swallowed in the trace, but every node is honest in the replays: "+
		"add the script, or --set %s=%s with a %s", misbehave.NodesKey, strings.Join(ids, ","), misbehave.KindKey)}
}
