package viewer

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/misbehave"
)

// OfComparison runs a comparison's first seed again, and returns the page that plays a part of it.
// The recorded history is that of the trace among the inputs. It is not used if there is none.
func OfComparison(
	ctx context.Context, c *sweep.Comparison, found *sweep.Compared, part analyze.Options, recorded *analyze.History,
) (*Page, error) {
	seed, succeeded := firstToSucceed(c.Protocols, found.Document.Runs)
	if succeeded == nil {
		return nil, errors.New("every run failed, so there is none to show")
	}
	inputs, err := c.Inputs.ForSeed(seed)
	if err != nil {
		return nil, err
	}
	s, shown := inputs.Scenario, *c
	shown.Protocols = succeeded
	histories, err := shown.Histories(ctx, s, seed, part)
	if err != nil {
		return nil, err
	}
	misbehaving, err := misbehave.Spans(s, seed)
	if err != nil {
		return nil, err
	}

	p := &Page{
		Title: titleOf(inputs.Files), Caption: captionOf(s, seed, histories[0]), Scenario: s,
		Estimated: inputs.Estimated, Warnings: found.Document.Warnings,
	}
	reach, _ := replay.Range(s) // the runs have checked the settings
	run := Run{Range: reach, Misbehaving: misbehaving}
	p.addRecorded(inputs.Report, recorded, run, c.Options.Settings)
	for i, protocol := range succeeded {
		run.Label, run.Protocol, run.History = protocol.Printed(), protocol.Name, histories[i]
		p.Runs = append(p.Runs, run)
	}
	if failed := len(c.Protocols) - len(succeeded); failed > 0 {
		p.Notices = append(p.Notices, fmt.Sprintf("No panel shows the %s that failed", tables.Plural(failed, "run")))
	}
	return p, nil
}

// firstToSucceed returns the first seed with which any of the protocols ran to the end, and those that did.
func firstToSucceed(all []protocols.Protocol, runs []results.Run) (first int64, succeeded []protocols.Protocol) {
	for _, protocol := range all {
		place := slices.IndexFunc(runs, func(run results.Run) bool {
			return run.Protocol == protocol.Name && run.Failure == ""
		})
		if place < 0 {
			continue
		}
		switch seed, _ := runs[place].Seed.Number(); {
		case succeeded == nil || seed < first:
			first, succeeded = seed, []protocols.Protocol{protocol}
		case seed == first:
			succeeded = append(succeeded, protocol)
		}
	}
	return first, succeeded
}

// addRecorded gives the recorded run what the replays have in common, but for what --set may have changed.
func (p *Page) addRecorded(report *load.Report, history *analyze.History, run Run, given trace.Settings) {
	switch {
	case report == nil || history == nil:
		return
	case report.Totals != nil:
		p.Notices = append(p.Notices, filepath.Base(report.Name)+" holds only totals, so the recorded run has no panel")
		return
	case history.End <= history.Start:
		p.Notices = append(p.Notices, fmt.Sprintf("The recorded run ends at %v, so it has no panel", history.End))
		return
	}
	for key := range given {
		if strings.HasPrefix(key, "radio.") {
			run.Range = 0
		}
		if strings.HasPrefix(key, "misbehave.") {
			run.Misbehaving = nil
		}
	}
	run.Protocol, run.Recorded, run.History = report.Run.Protocol, true, history
	run.Label = analyze.Names(nil).Label(results.RecordedLabel(run.Protocol))
	p.Runs = append(p.Runs, run)
}

func titleOf(files []string) string {
	const mostNamed = 3
	var names []string
	for _, file := range files[:min(len(files), mostNamed)] {
		names = append(names, filepath.Base(file))
	}
	if len(files) > mostNamed {
		names = append(names, "…")
	}
	return strings.Join(names, ", ")
}

func captionOf(s *trace.Scenario, seed int64, replayed *analyze.History) string {
	length := s.Duration.String()
	if replayed.Start > 0 || replayed.End < s.Duration {
		length = fmt.Sprintf("from %v to %v of %v", replayed.Start, replayed.End, s.Duration)
	}
	nodes, flows := tables.Plural(len(s.Nodes), "node"), tables.Plural(len(s.Flows), "flow")
	return fmt.Sprintf("%s, %s, %s, seed %d", nodes, flows, length, seed)
}
