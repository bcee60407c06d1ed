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
	atStart               *battery // as it was last seen before Options.Start
	seen, seenEarly, dead bool
	diedAt                trace.Time
	items                 trace.Energy // the last reading that had more than the energy left
}

func (b *battery) spent() (joules trace.Joules, known bool) {
	switch {
	case b.items.Unlimited:
	case b.atStart != nil:
		return b.atStart.left - b.left, true
	case !b.seen || b.seenEarly: // no reading is within the time that counts
		return 0, true
	}
	if b.items.Unlimited {
		return b.items.Idle + b.items.Transmit + b.items.Receive, true
	}
	return b.initial - b.left, b.initial > 0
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
	switch {
	case at >= en.end:
		return
	case at < en.start:
		b.seenEarly = true
	case b.seenEarly && b.atStart == nil:
		b.atStart = &battery{left: b.left}
	}
	if b.left, b.seen = left, true; left <= 0 && !b.dead && !unlimited {
		b.dead, b.diedAt, en.deaths = true, at, append(en.deaths, at)
	}
}

func (en *energy) report(r *Result) {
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

	var consumed, resting, aboveIdle, unbilled trace.Joules
	least, most := trace.Audited, trace.NoBattery
	for _, id := range slices.Sorted(maps.Keys(en.batteries)) { // a fixed order gives equal sums
		b := en.batteries[id]
		spent, known := b.spent()
		if !known {
			return
		}
		consumed += spent
		resting += b.items.Idle + b.items.Sleep
		aboveIdle += b.items.AboveIdle
		unbilled += b.items.Unbilled
		least, most = min(least, b.items.Level), max(most, b.items.Level)
	}
	m[EnergyConsumed] = float64(consumed)
	switch {
	case en.start > 0 || en.end < r.duration: // the other sums cannot be cut there
	case least == trace.Audited:
		m[EnergyActive], m[EnergyAboveIdle], m[EnergyUnbilled] = float64(consumed-resting), float64(aboveIdle), float64(unbilled)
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
