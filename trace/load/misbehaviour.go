package load

import (
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/culprits"
	"github.com/nsreplay/nsreplay/trace/misbehave"
)

// overrideMisbehaviour makes the user's misbehave.* settings beat all that the files say, even of single nodes.
// It must come before they are copied into s.
func overrideMisbehaviour(s *trace.Scenario, users trace.Settings) {
	rivals := map[string]string{misbehave.CountKey: misbehave.NodesKey, misbehave.NodesKey: misbehave.CountKey}
	for key, rival := range rivals {
		_, givesKey := users[key]
		_, givesRival := users[rival]
		if written, found := s.Settings[rival]; found && givesKey && !givesRival {
			s.Warnings = append(s.Warnings, written.Origin.Sprintf(
				"%s takes the place of this file's %s=%s", key, rival, written.Value))
			delete(s.Settings, rival)
		}
	}
	if kind, given := users[misbehave.KindKey]; given && !strings.EqualFold(kind.Value, string(misbehave.BlackHole)) {
		delete(s.Settings, misbehave.ForgeryKey)
	}
	if _, given := users[misbehave.NodesKey]; !given {
		overrideEntries(s, users)
	}
	restateMeanings(s, users)
}

// overrideEntries takes from the files' list of nodes the values that the user gives for all.
func overrideEntries(s *trace.Scenario, users trace.Settings) {
	list := s.Settings[misbehave.NodesKey]
	entries, err := culprits.Parse(list.Value)
	if err != nil || len(entries) == 0 { // the engine will say what is wrong
		return
	}
	kind, givesKind := users[misbehave.KindKey]
	_, givesShare := users[misbehave.ShareKey]
	_, givesFrom := users[misbehave.FromKey]
	if givesFrom && slices.ContainsFunc(entries, func(e culprits.Entry) bool { return e.From != nil }) {
		s.Warnings = append(s.Warnings, list.Origin.Sprintf(
			"%s holds for every node, so this file's times of starting and stopping are left out", misbehave.FromKey))
	}
	var kept []culprits.Entry
	seen := map[trace.NodeID]bool{}
	for _, e := range entries {
		if givesShare {
			e.Share = nil
		}
		if givesKind && e.Share == nil {
			e.Kind = ""
		} else if givesKind { // a share is written after a kind
			e.Kind = kind.Value
		}
		if givesFrom {
			e.From, e.Until = nil, trace.Never
		}
		if !givesFrom || !seen[e.Node] {
			kept, seen[e.Node] = append(kept, e), true
		}
	}
	list.Value = culprits.Format(kept)
	s.Settings[misbehave.NodesKey] = list
}

// restateMeanings mends the warnings about a script's words, once the user has chosen what they mean.
func restateMeanings(s *trace.Scenario, users trace.Settings) {
	var chosen []string
	for _, key := range []string{misbehave.KindKey, misbehave.ShareKey, misbehave.ForgeryKey} {
		if setting, given := users[key]; given {
			chosen = append(chosen, key+"="+setting.Value)
		}
	}
	if chosen == nil {
		return
	}
	_, givesKind := users[misbehave.KindKey]
	for i, warning := range s.Warnings {
		word, meaning, found := strings.Cut(warning, culprits.TakenAs)
		if !found {
			continue
		}
		restated := chosen
		if end := strings.IndexAny(meaning, " :,"); !givesKind && end > 0 && strings.HasPrefix(meaning, misbehave.KindKey) {
			restated = slices.Concat([]string{meaning[:end]}, chosen)
		}
		s.Warnings[i] = word + culprits.TakenAs + strings.Join(restated, ", ")
	}
}
