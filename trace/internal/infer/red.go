package infer

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/nsreplay/nsreplay/trace"
)

const (
	// mostArrivals bounds what is kept of one node's queue.
	mostArrivals = 20_000
	// meanPacket is the bytes that RED counts as one packet of its limit.
	meanPacket = 500
	// usualWeight is the q_weight_ of most scripts.
	usualWeight = 0.002
)

// queueArrival is a data packet that came to a queue, with what waited there but for the packet in the MAC.
type queueArrival struct {
	packets, bytes int32
	dropped        bool
	// quiet says that no routing packet, which cannot be followed, can have taken up room.
	quiet bool
}

func (a queueArrival) length(inBytes bool) float64 {
	if inBytes {
		return float64(a.bytes)
	}
	return float64(a.packets)
}

func (b *backlog) noteArrival(now trace.Time) {
	const routingLingers = 2 * trace.Second
	if len(b.arrivals) == mostArrivals {
		b.packets[len(b.packets)-1].arrival = -1
		return
	}
	a := queueArrival{quiet: b.routedAt == 0 || now-b.routedAt > routingLingers}
	for i := 1; i < len(b.packets)-1; i++ {
		a.packets, a.bytes = a.packets+1, a.bytes+b.packets[i].size
	}
	b.packets[len(b.packets)-1].arrival = len(b.arrivals)
	b.arrivals = append(b.arrivals, a)
}

// dropsEarly reports whether queues dropped packets while they held clearly fewer than they were seen to have room for.
func (q *queues) dropsEarly() bool {
	const fewest, slack = 10, 5
	var early, all int
	for _, b := range q.waiting {
		for _, a := range b.arrivals {
			if a.dropped && a.quiet {
				all++
				if int(a.packets)+slack < b.longest {
					early++
				}
			}
		}
	}
	return early >= fewest && 10*early >= all
}

// redFit is a rule by which a queue drops every arrival while its average length is at a threshold.
type redFit struct {
	weight    float64
	inBytes   bool
	threshold float64
	atDrops   float64 // the median of the average at the drops
	missed    float64 // the arrivals that the rule gets wrong, for each drop
}

func (q *queues) fit(weight float64, inBytes bool) redFit {
	type point struct {
		average float64
		dropped bool
	}
	var points []point
	var atDrops []float64
	for _, node := range slices.Sorted(maps.Keys(q.waiting)) {
		average := 0.0
		for _, a := range q.waiting[node].arrivals {
			if average += weight * (a.length(inBytes) - average); !a.quiet {
				continue
			}
			if points = append(points, point{average, a.dropped}); a.dropped {
				atDrops = append(atDrops, average)
			}
		}
	}
	slices.SortStableFunc(points, func(a, b point) int { return cmp.Compare(a.average, b.average) })
	best := redFit{weight: weight, inBytes: inBytes, atDrops: median(atDrops), missed: math.Inf(1)}
	wrong := len(points) - len(atDrops) // with the threshold below them all
	for i, p := range points {
		if missed := float64(wrong) / float64(len(atDrops)); missed < best.missed && (i == 0 || p.average > points[i-1].average) {
			best.threshold, best.missed = p.average, missed
		}
		if wrong--; p.dropped {
			wrong += 2
		}
	}
	return best
}

// describeRED adds to r the rule that best explains the drops.
func (q *queues) describeRED(r *Result, inferred trace.Origin) {
	const fewMissed = 0.1
	set := func(key, value string) { r.Settings[key] = trace.Setting{Value: value, Origin: inferred} }
	setNumber := func(key string, value float64) { set(key, strconv.FormatFloat(value, 'g', -1, 64)) }
	warn := func(format string, args ...any) {
		r.Warnings = append(r.Warnings, trace.Origin{File: inferred.File}.Sprintf("the queue is taken to be RED, since "+format, args...))
	}
	set("queue.type", "red")
	setNumber("queue.red_weight", usualWeight)
	if full := q.fit(1, true); full.missed <= fewMissed {
		packets := max(1, math.Floor(full.threshold/meanPacket))
		setNumber("queue.length", packets)
		warn("it drops packets when about %.0f bytes wait, however many packets those are", packets*meanPacket)
		return
	}
	best := redFit{missed: math.Inf(1)}
	for _, weight := range []float64{0.0005, 0.001, 0.002, 0.003, 0.004, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2} {
		for _, inBytes := range []bool{false, true} {
			if fit := q.fit(weight, inBytes); fit.missed < best.missed {
				best = fit
			}
		}
	}
	if best.missed > 0.5 { // the drops were random
		best = q.fit(usualWeight, false)
		best.threshold = best.atDrops
	}
	limit := roundest(0.98*best.threshold, 1.02*best.threshold)
	setNumber("queue.length", float64(max(defaultQueueLength, q.longest)))
	setNumber("queue.red_weight", best.weight)
	set("queue.red_in_bytes", strconv.FormatBool(best.inBytes))
	set("queue.red_gentle", "false")
	setNumber("queue.red_unset_min", limit)
	setNumber("queue.red_unset_max", limit)
	warn("it drops packets while it has room; the replay drops them from an average of %g %s, which is an estimate: "+
		"the script would give the thresholds", limit, map[bool]string{false: "packets", true: "bytes"}[best.inBytes])
}
