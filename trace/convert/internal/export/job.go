// Package export holds what the writers for all simulators need: a scenario with nodes numbered from 0,
// its settings, and the list of what is lost.
package export

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Job is one scenario on its way to one simulator. Node i has the id i, and nothing is scheduled past trace.MaxDuration.
type Job struct {
	*trace.Scenario
	// Seed is above 0, since to some simulators 0 means the wall clock.
	Seed int64

	simulator string
	base      string
	formerIDs []trace.NodeID
	entries   []setting.Entry
	carried   map[string]bool
	losses    []loss

	changesCarried bool
}

// loss is one sentence, with the flows that it is true of.
type loss struct {
	text  string
	flows []*trace.Flow
}

// NewJob returns a Job with its own copy of s, which must be valid.
func NewJob(simulator string, s *trace.Scenario, entries []setting.Entry, base string, seed int64) (*Job, error) {
	own := *s
	j := &Job{Scenario: &own, simulator: simulator, base: base, entries: entries, carried: map[string]bool{}}
	if j.Text("radio.model") == "" {
		return nil, errors.New("the engine's settings are needed to write a scenario for " + simulator)
	}
	if network, given := j.value("seed.network").(int); given {
		seed = int64(network)
	}
	const seeds = math.MaxInt32 - 1
	j.Seed = 1 + ((seed-1)%seeds+seeds)%seeds
	j.dropMisbehaviour()
	j.renumber()
	j.dropPresence()
	j.foldJumps()
	for _, gap := range s.Gaps {
		j.Losef("%s is not carried; %s=%s stands in for it", gap.What, gap.Key, gap.Value)
	}
	return j, nil
}

func (j *Job) renumber() {
	j.Nodes, j.Moves, j.Flows = slices.Clone(j.Nodes), slices.Clone(j.Moves), slices.Clone(j.Flows)
	ids := map[trace.NodeID]trace.NodeID{trace.Broadcast: trace.Broadcast}
	for i := range j.Nodes {
		node := &j.Nodes[i]
		j.formerIDs = append(j.formerIDs, node.ID)
		ids[node.ID], node.ID = trace.NodeID(i), trace.NodeID(i)
	}
	j.Moves = slices.DeleteFunc(j.Moves, func(m trace.Move) bool { return m.At > trace.MaxDuration })
	for i := range j.Moves {
		j.Moves[i].Node = ids[j.Moves[i].Node]
	}
	j.Changes = slices.Clone(j.Changes)
	for i := range j.Changes {
		change := &j.Changes[i]
		change.Node = ids[change.Node]
		if change.What == trace.LinkDown || change.What == trace.LinkUp {
			change.Value = float64(ids[trace.NodeID(change.Value)])
		}
	}
	for i := range j.Flows {
		f := &j.Flows[i]
		f.Source.Node, f.Destination.Node = ids[f.Source.Node], ids[f.Destination.Node]
		f.Steps = slices.DeleteFunc(slices.Clone(f.Steps), func(s trace.Step) bool { return s.At > trace.MaxDuration })
	}
	if j.isRenumbered() {
		j.Losef("%s numbers nodes without gaps, so they are renumbered from 0 to %d in order; the main file ends with a list", j.simulator, len(j.Nodes)-1)
	}
}

func (j *Job) isRenumbered() bool { return int(j.formerIDs[len(j.Nodes)-1]) != len(j.Nodes)-1 }

// Losef records something that the simulator cannot express, or that was changed for it.
func (j *Job) Losef(format string, args ...any) { j.FlowLosef(nil, format, args...) }

// FlowLosef is Losef for one of j.Flows. Flows that lose the same share a sentence.
func (j *Job) FlowLosef(f *trace.Flow, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	i := slices.IndexFunc(j.losses, func(l loss) bool { return l.text == text })
	if i < 0 {
		i, j.losses = len(j.losses), append(j.losses, loss{text: text})
	}
	if l := &j.losses[i]; f != nil && (len(l.flows) == 0 || l.flows[len(l.flows)-1] != f) {
		l.flows = append(l.flows, f)
	}
}

// Losses returns what was recorded, and names the given settings that no writer asked for.
func (j *Job) Losses() []string {
	const mostNamed = 3
	j.noteChanges()
	var sentences, dropped []string
	for _, l := range j.losses {
		var names []string
		for _, f := range l.flows[:min(len(l.flows), mostNamed)] {
			to := "all"
			if !f.IsBroadcast() {
				to = fmt.Sprint(j.formerIDs[f.Destination.Node])
			}
			names = append(names, fmt.Sprintf("%d to %s", j.formerIDs[f.Source.Node], to))
		}
		switch list := strings.Join(names, ", "); {
		case len(l.flows) > mostNamed:
			l.text += fmt.Sprintf(" (flows %s and %d more)", list, len(l.flows)-mostNamed)
		case len(l.flows) > 1:
			l.text += " (flows " + list + ")"
		case len(l.flows) == 1:
			l.text += " (flow " + list + ")"
		}
		sentences = append(sentences, l.text)
	}
	for _, key := range slices.Sorted(maps.Keys(j.Settings)) {
		if !j.carried[key] {
			dropped = append(dropped, key+"="+j.Settings[key].Value)
		}
	}
	if dropped != nil {
		sentences = append(sentences, fmt.Sprintf("these settings are not carried to %s: %s", j.simulator, strings.Join(dropped, ", ")))
	}
	return sentences
}

// ChooseProtocol returns the scenario's protocol if the simulator has it, else the nearest that it has. All have AODV.
func (j *Job) ChooseProtocol(has ...string) string {
	own := cmp.Or(j.Protocol, "aodv")
	switch {
	case slices.Contains(has, own):
		return own
	case slices.Contains(has, j.base):
		j.Losef("%s has no %s, so its base, %s, is written", j.simulator, own, j.base)
		return j.base
	}
	j.Losef("%s has no %s, so aodv is written", j.simulator, own)
	return "aodv"
}

// NotePacketType records it if the simulator will give f's packets another type than they had.
func (j *Job) NotePacketType(f *trace.Flow) {
	switch {
	case f.Kind != trace.Recorded || f.PacketType == "cbr":
	case f.PacketType == "tcp" || f.PacketType == "ack":
		j.FlowLosef(f, "recorded TCP packets are sent over UDP, and do not react to loss")
	default:
		j.FlowLosef(f, "recorded packets of the type %s become cbr", f.PacketType)
	}
}
