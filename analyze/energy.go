package analyze

import (
	"maps"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// energy follows every battery.
type energy struct {
	batteries  map[trace.NodeID]*battery
	cache      [1024]*battery // spares most readings the map
	deaths     []trace.Time
	start, end trace.Time
}

type battery struct {
	node                  trace.NodeID
	initial, left         trace.Joules
	atStart               trace.Joules // the level at the last reading before Options.Start
	itemsAtStart          trace.Energy
	seen, seenEarly, dead bool
	diedAt                trace.Time
	items                 trace.Energy // the last reading that had more than the energy left
}

// level falls by what the node spends. For a meter with no battery, it falls from 0.
func (b *battery) level() trace.Joules {
	if b.items.Unlimited {
		return -(b.items.Idle + b.items.Transmit + b.items.Receive)
	}
	return b.left
}

func (b *battery) spent() (joules trace.Joules, known bool) {
	switch {
	case !b.seen: // no reading is before Options.End
		return 0, true
	case b.seenEarly:
		return b.atStart - b.level(), true
	case b.items.Unlimited:
		return -b.level(), true
	}
	return b.initial - b.left, b.initial > 0
}

// lacksEdges reports whether the run is cut at a time at which its batteries were not read.
func (en *energy) lacksEdges(fewReadings bool, duration trace.Time) bool {
	return fewReadings && (en.start > 0 || en.end <= duration)
}

func (en *energy) battery(id trace.NodeID) *battery {
	cached := &en.cache[uint32(id)%uint32(len(en.cache))]
	if *cached == nil || (*cached).node != id {
		if en.batteries[id] == nil {
			en.batteries[id] = &battery{node: id}
		}
		*cached = en.batteries[id]
	}
	return *cached
}

func (en *energy) read(e *trace.Event) {
	b := en.battery(e.Node)
	if b.initial = max(b.initial, e.Energy.Initial); e.Time < en.end && e.Energy.Level >= trace.Itemized {
		b.items = e.Energy
	}
	en.readLeft(b, e.Time, e.Energy.Left, e.Energy.Unlimited)
}

func (en *energy) readLeft(b *battery, at trace.Time, left trace.Joules, unlimited bool) {
	if at >= en.end {
		return
	}
	b.left, b.seen = left, true
	if at < en.start {
		b.seenEarly, b.atStart, b.itemsAtStart = true, b.level(), b.items
	}
	if left <= 0 && !b.dead && !unlimited {
		b.dead, b.diedAt, en.deaths = true, at, append(en.deaths, at)
	}
}

func (en *energy) report(r *Result, fewReadings bool) {
	if len(en.batteries) == 0 {
		return
	}
	m := r.Metrics
	for _, b := range en.batteries {
		if !b.items.Unlimited {
			r.batteries++
			m[DeadNodes] = float64(len(en.deaths))
		}
	}
	if r.deaths = slices.Sorted(slices.Values(en.deaths)); len(r.deaths) > 0 {
		m[FirstDeath] = r.deaths[0].Seconds()
	}
	if en.lacksEdges(fewReadings, r.duration) {
		r.warn("the batteries were not read at the start and end that were asked for, so the energy used is unknown")
		return
	}

	var consumed, resting, aboveIdle, unbilled trace.Joules
	least, most := trace.Audited, trace.NoBattery
	for _, id := range slices.Sorted(maps.Keys(en.batteries)) { // a fixed order gives equal sums
		b := en.batteries[id]
		spent, known := b.spent()
		if !known {
			return
		}
		consumed += spent
		resting += b.items.Idle + b.items.Sleep - b.itemsAtStart.Idle - b.itemsAtStart.Sleep
		aboveIdle += b.items.AboveIdle - b.itemsAtStart.AboveIdle
		unbilled += b.items.Unbilled
		least, most = min(least, b.items.Level), max(most, b.items.Level)
	}
	m[EnergyConsumed] = float64(consumed)
	switch {
	case least == trace.Audited:
		m[EnergyActive], m[EnergyAboveIdle], m[EnergyUnbilled] = float64(consumed-resting), float64(aboveIdle), float64(unbilled)
	case en.start > 0 || en.end < r.duration: // a trace's totals stand only on packet lines, so they cannot be cut there
	case most >= trace.Itemized && resting == 0: // idling is free
		m[EnergyActive], m[EnergyAboveIdle], m[EnergyUnbilled] = float64(consumed), float64(consumed), 0
	case least >= trace.Itemized:
		en.reportActiveAsItemized(r)
	}
}

// reportActiveAsItemized trusts the totals on packet lines only if little was spent after each node's last.
func (en *energy) reportActiveAsItemized(r *Result) {
	var active, since trace.Joules
	for _, id := range slices.Sorted(maps.Keys(en.batteries)) {
		b := en.batteries[id]
		active += b.items.Transmit + b.items.Receive
		since += b.items.Left - b.left
	}
	if since <= active/100 {
		r.Metrics[EnergyActive] = float64(active)
	}
}
