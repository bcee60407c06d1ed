package viewer

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace"
)

// journeysData holds journeys in order of sending, column by column, since that compresses well.
type journeysData struct {
	LostOneIn int          `json:"lostOneIn"`
	Actions   []actionData `json:"actions"`

	// A value for each journey. UIDs and times of sending are differences.
	UIDs    []int64      `json:"uids,omitempty"`
	Sent    []trace.Time `json:"sent,omitempty"`
	Flows   []int        `json:"flows,omitempty"`
	Fates   []int        `json:"fates,omitempty"`
	Lasts   []int        `json:"lasts,omitempty"`
	Lengths []int        `json:"lengths,omitempty"`

	// A value for each of their lines.
	Waits    []trace.Time `json:"waits,omitempty"` // since the journey's line before
	Nodes    []int        `json:"nodes,omitempty"`
	NextHops []int        `json:"nextHops,omitempty"`
	Did      []int        `json:"did,omitempty"` // places in Actions
}

// actionData is what a line of a journey says, but for its time and nodes.
type actionData struct {
	Words  string `json:"words"`
	Code   string `json:"code"` // as in a trace of the old format
	IsDrop bool   `json:"isDrop"`
}

type broadcastsData struct {
	Times []trace.Time `json:"times"` // as differences
	Nodes []int        `json:"nodes"`
}

func (d *pageData) journeys(h *analyze.History) journeysData {
	all := slices.Concat(h.Delivered.Items, h.Lost.Items)
	slices.SortStableFunc(all, func(a, b analyze.Journey) int { return cmp.Compare(a.Lines[0].At, b.Lines[0].At) })
	fates := map[analyze.Fate]int{}
	for i, fate := range h.Result.Fates {
		fate.Count = 0
		fates[fate] = i
	}
	data := journeysData{LostOneIn: h.Lost.OneIn, Actions: []actionData{}}
	actions := map[analyze.JourneyLine]int{}
	for _, j := range all {
		last := j.Lines[0].At
		data.UIDs = append(data.UIDs, j.UID)
		data.Sent = append(data.Sent, last)
		data.Flows = append(data.Flows, d.placeOfFlow(&h.Result.Flows[j.Flow]))
		data.Fates = append(data.Fates, fates[j.Fate])
		data.Lasts = append(data.Lasts, j.Last)
		data.Lengths = append(data.Lengths, len(j.Lines))
		for _, line := range j.Lines {
			action := analyze.JourneyLine{Kind: line.Kind, Layer: line.Layer, Reason: line.Reason}
			if _, listed := actions[action]; !listed {
				actions[action] = len(data.Actions)
				data.Actions = append(data.Actions, describe(action))
			}
			data.Waits = append(data.Waits, line.At-last)
			data.Nodes = append(data.Nodes, d.placeOf(line.Node))
			data.NextHops = append(data.NextHops, d.placeOf(line.NextHop))
			data.Did = append(data.Did, actions[action])
			last = line.At
		}
	}
	data.UIDs, data.Sent = differences(data.UIDs), differences(data.Sent)
	return data
}

func describe(line analyze.JourneyLine) actionData {
	drop := analyze.Fate{Class: analyze.Dropped, Layer: line.Layer, Reason: line.Reason}
	var letter, words string
	switch isAgent := line.Layer == trace.Agent; {
	case line.Kind == trace.Drop && line.Reason == trace.RunEnded:
		letter, words = "D", "still here when the run ended"
	case line.Kind == trace.Drop:
		letter, words = "D", "dropped ("+drop.Label()+")"
	case line.Kind == trace.Forward:
		letter, words = "f", "forwarded"
	case line.Kind == trace.Send && isAgent:
		letter, words = "s", "created"
	case line.Kind == trace.Send:
		letter, words = "s", "sent"
	case isAgent:
		letter, words = "r", "delivered"
	case line.Layer == trace.Router:
		letter, words = "r", "reached the router"
	default:
		letter, words = "r", "received"
	}
	code := letter + " " + drop.LayerCode()
	if line.Reason != trace.Unrecorded {
		code = strings.TrimSpace(code + " " + string(line.Reason))
	}
	return actionData{plain(words), plain(code), line.Kind == trace.Drop}
}

func (d *pageData) broadcasts(sample analyze.Sample[analyze.Broadcast]) broadcastsData {
	data := broadcastsData{Nodes: []int{}}
	for _, broadcast := range sample.Items {
		data.Times = append(data.Times, broadcast.At)
		data.Nodes = append(data.Nodes, d.placeOf(broadcast.Node))
	}
	data.Times = differences(data.Times)
	return data
}
