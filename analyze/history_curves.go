package analyze

import (
	"maps"
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// addCurves needs the history's Result, which says what the run can tell.
func (h *HistoryCollector) addCurves(history *History) {
	b, r := &h.books, &history.Result
	history.Totals = b.curves(b.totals, r.Metrics, deliverySoFar)
	for _, flow := range r.Flows {
		known := maps.Clone(flow.Metrics)
		known[PacketsLost] = 0
		ends := [2]trace.Endpoint{flow.Source, flow.Destination}
		history.Flows = append(history.Flows, b.curves(b.flow(ends), known, deliverySoFar))
	}
	for _, fate := range r.Fates {
		fate.Count = 0
		history.Fates = append(history.Fates, b.curves(b.fate(fate), Metrics{Packets: 0}, countsSoFar)[Packets])
	}

	spentInSlot := map[slot]float64{0: 0}
	for _, node := range r.Nodes {
		known := maps.Clone(node.Metrics)
		if r.Metrics[BroadcastsSent] > 0 {
			known[BroadcastsSent], known[BroadcastsReceived] = 0, 0
		}
		part := NodeHistory{Curves: b.curves(b.node(node.Node).ledger, known, countsSoFar)}
		if battery := h.collector.energy.batteries[node.Node]; battery != nil {
			b.addEnergy(&part, battery, spentInSlot)
		}
		history.Nodes = append(history.Nodes, part)
	}
	if _, known := r.Metrics[EnergyConsumed]; known {
		var total Curve
		spent := 0.0
		for _, s := range slices.Sorted(maps.Keys(spentInSlot)) {
			spent += spentInSlot[s]
			total.set(b.timeOf(s), spent)
		}
		history.Totals[EnergyConsumed] = total
	}
	if r.batteries > 0 {
		history.Totals[Alive] = b.alive(r)
	}
}

func (b *books) timeOf(s slot) trace.Time { return trace.Time(s) * b.step }

// set gives c a value from a time on, which must not be before its last change.
func (c *Curve) set(at trace.Time, value float64) {
	if count := len(*c); count > 0 && (*c)[count-1].At == at {
		*c = (*c)[:count-1]
	}
	last := math.NaN()
	if count := len(*c); count > 0 {
		last = (*c)[count-1].Value
	}
	if value != last && (!math.IsNaN(value) || !math.IsNaN(last)) {
		*c = append(*c, Change{at, value})
	}
}

// curves turns a ledger's running sums into those metrics that are among the known.
func (b *books) curves(l ledger, known Metrics, soFar func(sums map[Metric]int64) Metrics) CurveSet {
	slots := []slot{0}
	for _, amounts := range l {
		slots = slices.AppendSeq(slots, maps.Keys(amounts))
	}
	slices.Sort(slots)
	curves, sums := CurveSet{}, map[Metric]int64{}
	for _, s := range slices.Compact(slots) {
		for metric, amounts := range l {
			sums[metric] += amounts[s]
		}
		values := soFar(sums)
		for metric := range known {
			value, defined := values[metric]
			if !defined {
				value = math.NaN()
			}
			curve := curves[metric]
			if curve.set(b.timeOf(s), value); curve != nil {
				curves[metric] = curve
			}
		}
	}
	return curves
}

func countsSoFar(sums map[Metric]int64) Metrics {
	m := Metrics{}
	for _, metric := range append(eventCounts[:], Received, DroppedHere, Swallowed, Packets) {
		m[metric] = float64(sums[metric])
	}
	return m
}

func deliverySoFar(sums map[Metric]int64) Metrics {
	count := flowCount{
		sent: int(sums[Sent]), received: int(sums[Received]), delaySum: float64(sums[delaySum]),
		hops: int(sums[hopSum]), withoutHopCount: int(sums[withoutHopCount]),
	}
	r := Result{Metrics: countsSoFar(sums)}
	maps.Copy(r.Metrics, count.metrics())
	r.addLoss()
	delete(r.Metrics, LossRatio)
	return r.Metrics
}

// addEnergy gives a node the curves of its battery, and adds what it spent in each slot to that of all nodes.
func (b *books) addEnergy(node *NodeHistory, battery *battery, spentInSlot map[slot]float64) {
	var left, used Curve
	if battery.initial > 0 {
		node.Battery = battery.initial
		left.set(0, float64(battery.initial))
	}
	used.set(0, 0)
	spentInAll, spentIsKnown := battery.spent()
	before := 0.0
	for _, l := range b.node(battery.node).levels {
		spent := float64(spentInAll + battery.level() - l.joules)
		left.set(b.timeOf(l.slot), float64(l.joules))
		used.set(b.timeOf(l.slot), spent)
		spentInSlot[l.slot] += spent - before
		before = spent
	}
	if !battery.items.Unlimited {
		node.Curves[BatteryLeft] = left
	}
	if spentIsKnown {
		node.Curves[EnergyConsumed] = used
	}
	if battery.dead {
		node.Curves[Death] = Curve{{b.timeOf(b.slotOf(battery.diedAt)), battery.diedAt.Seconds()}}
	}
}

func (b *books) alive(r *Result) Curve {
	alive := Curve{{0, float64(r.batteries)}}
	for i, death := range r.deaths {
		alive.set(b.timeOf(b.slotOf(death)), float64(r.batteries-i-1))
	}
	return alive
}
