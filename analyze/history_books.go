package analyze

import (
	"maps"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// The step of a History is the shortest that keeps within these limits.
const (
	shortestStep = 10 * trace.Millisecond
	mostSteps    = 2400
	mostValues   = 300_000 // steps times nodes and flows
	fewestSteps  = 20      // are allowed however many nodes there are
)

// Sums that are no metrics themselves.
const (
	delaySum        Metric = "delay_sum_ns"
	hopSum          Metric = "hop_sum"
	withoutHopCount Metric = "without_hop_count"
)

// slot n holds what happened in the step that ends at n steps from time 0. Slot 0 holds all before the start.
type slot int64

// ledger holds what each slot added to some sums.
type ledger map[Metric]map[slot]int64

// level is a battery's at the end of a slot.
type level struct {
	slot   slot
	joules trace.Joules
}

type nodeBook struct {
	ledger ledger
	levels []level // in order of slots
}

// books count what happened in each step. The step lengthens as the run goes on, since a trace does not say
// how long it is.
type books struct {
	start, step trace.Time
	fitsUntil   trace.Time
	totals      ledger
	nodes       map[trace.NodeID]*nodeBook
	flows       map[[2]trace.Endpoint]ledger
	fates       map[Fate]ledger
}

func newBooks(start trace.Time) books {
	return books{
		start: start, step: shortestStep, totals: ledger{},
		nodes: map[trace.NodeID]*nodeBook{}, flows: map[[2]trace.Endpoint]ledger{}, fates: map[Fate]ledger{},
	}
}

func (b *books) node(id trace.NodeID) *nodeBook {
	book := b.nodes[id]
	if book == nil {
		book = &nodeBook{ledger: ledger{}}
		b.nodes[id] = book
	}
	return book
}

func (b *books) flow(ends [2]trace.Endpoint) ledger { return ledgerOf(b.flows, ends) }

func (b *books) fate(fate Fate) ledger { return ledgerOf(b.fates, fate) }

func ledgerOf[K comparable](all map[K]ledger, key K) ledger {
	if all[key] == nil {
		all[key] = ledger{}
	}
	return all[key]
}

// slotOf may lengthen the step, which renumbers the slots.
func (b *books) slotOf(at trace.Time) slot {
	if at < b.start {
		return 0
	}
	if at > b.fitsUntil {
		b.fit(at, len(b.nodes))
		b.fitsUntil = at + b.step
	}
	return slot(at/b.step + 1)
}

func (b *books) add(to ledger, metric Metric, at trace.Time, amount int64) {
	if amount == 0 {
		return
	}
	place := b.slotOf(at)
	if to[metric] == nil {
		to[metric] = map[slot]int64{}
	}
	to[metric][place] += amount
}

func (b *books) noteLevel(node trace.NodeID, at trace.Time, joules trace.Joules) {
	place := b.slotOf(at)
	book := b.node(node)
	// Traces round the times of readings, so one can be a little earlier than the one before.
	// It still has the last word, as in the collector.
	kept := len(book.levels)
	for kept > 0 && book.levels[kept-1].slot >= place {
		kept--
	}
	book.levels = append(book.levels[:kept], level{place, joules})
}

// fit lengthens the step until a run that lasts to end keeps within the limits.
// Steps go 10 ms, 50 ms, 100 ms, 500 ms...
func (b *books) fit(end trace.Time, nodes int) {
	allowed := min(mostSteps, max(fewestSteps, mostValues/max(1, nodes+len(b.flows))))
	for (end-b.start)/b.step > trace.Time(allowed) {
		leading := b.step
		for leading >= 10 {
			leading /= 10
		}
		if leading == 5 {
			b.lengthen(2)
		} else {
			b.lengthen(5)
		}
	}
}

func (b *books) lengthen(factor slot) {
	b.step *= trace.Time(factor)
	wider := func(s slot) slot { return (s + factor - 1) / factor }
	ledgers := slices.Concat([]ledger{b.totals}, slices.Collect(maps.Values(b.flows)), slices.Collect(maps.Values(b.fates)))
	for _, book := range b.nodes {
		ledgers = append(ledgers, book.ledger)
		var levels []level
		for i, l := range book.levels {
			if i+1 == len(book.levels) || wider(book.levels[i+1].slot) > wider(l.slot) {
				levels = append(levels, level{wider(l.slot), l.joules})
			}
		}
		book.levels = levels
	}
	for _, l := range ledgers {
		for metric, amounts := range l {
			l[metric] = map[slot]int64{}
			for s, amount := range amounts {
				l[metric][wider(s)] += amount
			}
		}
	}
}
