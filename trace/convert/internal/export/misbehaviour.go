package export

import (
	"strings"

	"github.com/nsreplay/nsreplay/trace/misbehave"
)

// dropMisbehaviour records that misbehaving nodes are lost. It must come before the nodes are renumbered.
func (j *Job) dropMisbehaviour() {
	var settings []string
	for _, key := range []string{
		misbehave.KindKey, misbehave.NodesKey, misbehave.CountKey,
		misbehave.ShareKey, misbehave.FromKey, misbehave.ForgeryKey,
	} {
		j.Carried(key)
		if j.Given(key) {
			settings = append(settings, key+"="+j.Settings[key].Value)
		}
	}
	if spans, _ := misbehave.Spans(j.Scenario, j.Seed); len(spans) > 0 { // the caller has checked the settings
		j.Losef("misbehaving nodes are not carried to %s, which needs a patch for them: every node is honest there (%s)",
			j.simulator, strings.Join(settings, ", "))
	}
}
