package analyze

import (
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// Span is the metrics of one stretch of a run.
type Span struct {
	Start, End trace.Time
	Metrics    Metrics
}

// ConnectivityMetrics returns the metrics that movement alone gives, in the order of output.
func ConnectivityMetrics() []Metric {
	return []Metric{Neighbors, LinkChanges, Partitions, ConnectedPairs}
}

// Limits on how often the links are looked at. A link that comes and goes between two looks is missed.
const (
	finestLook = 100 * trace.Millisecond
	mostLooks  = 5_000_000 // of one node
)

// MeasureConnectivity tells from movement alone how well nodes with links of up to reach metres are connected, in about 100 spans of the run.
func MeasureConnectivity(s *trace.Scenario, reach float64) []Span {
	return MeasureConnectivityIn(s, reach, Spans(0, s.Duration, roundStep(s.Duration, 100)))
}

// Spans cuts a stretch of time at the multiples of width, which 0 leaves to be chosen. They have no metrics yet.
func Spans(start, end, width trace.Time) []Span {
	if width == 0 {
		width = roundStep(end-start, 25)
	}
	var spans []Span
	for from := start; from < end; from = spans[len(spans)-1].End {
		spans = append(spans, Span{from, min(end, (from/width+1)*width), Metrics{}})
	}
	return spans
}

// MeasureConnectivityIn adds the ConnectivityMetrics to consecutive spans, and returns those.
func MeasureConnectivityIn(s *trace.Scenario, reach float64, spans []Span) []Span {
	if len(spans) == 0 {
		return spans
	}
	network, length := newTopology(s, reach), spans[len(spans)-1].End-spans[0].Start
	gap := max(finestLook, length/trace.Time(max(1, mostLooks/len(s.Nodes))))
	network.advance(spans[0].Start)
	before, state := network.sortedLinks(), network.measure()
	for _, span := range spans {
		looks := max(1, (span.End-span.Start)/gap)
		var sum connectivity
		changes := 0
		for look := range looks {
			if network.advance(span.Start + (span.End-span.Start)/looks*(look+1)) {
				now := network.sortedLinks()
				changes, before, state = changes+differences(before, now), now, network.measure()
			}
			sum.add(state)
		}
		m := span.Metrics
		m[Partitions], m[LinkChanges] = sum.partitions/float64(looks), float64(changes)
		if sum.withNodes > 0 {
			m[Neighbors] = sum.neighbors / sum.withNodes
		}
		if sum.withPairs > 0 {
			m[ConnectedPairs] = sum.connectedPairs / sum.withPairs
		}
	}
	return spans
}

// connectivity is what one look at the nodes that are present shows, or the sum of several.
type connectivity struct {
	neighbors      float64 // the mean number
	partitions     float64
	connectedPairs float64 // the share that have a path
	// The looks at which there was a node, and a pair of nodes.
	withNodes, withPairs float64
}

func (c *connectivity) add(other connectivity) {
	c.neighbors += other.neighbors
	c.partitions += other.partitions
	c.connectedPairs += other.connectedPairs
	c.withNodes += other.withNodes
	c.withPairs += other.withPairs
}

func (t *topology) measure() (state connectivity) {
	hops := make([]int, len(t.links))
	var nodes, ends, pairs float64
	for i, links := range t.links {
		if t.absent[i] {
			continue
		}
		nodes++
		ends += float64(len(links))
		if hops[i] == 0 {
			size := float64(len(t.spread(i, hops)))
			state.partitions++
			pairs += size * (size - 1)
		}
	}
	if nodes > 0 {
		state.neighbors, state.withNodes = ends/nodes, 1
	}
	if nodes > 1 {
		state.connectedPairs, state.withPairs = pairs/(nodes*(nodes-1)), 1
	}
	return state
}

func (t *topology) sortedLinks() []int64 {
	var all []int64
	for i, links := range t.links {
		from := len(all)
		for _, other := range links {
			if other > i {
				all = append(all, int64(i)<<32|int64(other))
			}
		}
		slices.Sort(all[from:])
	}
	return all
}

// differences counts the values that only one of two sorted lists has.
func differences(a, b []int64) int {
	count := len(a) + len(b)
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0] < b[0]:
			a = a[1:]
		case a[0] > b[0]:
			b = b[1:]
		default:
			a, b, count = a[1:], b[1:], count-2
		}
	}
	return count
}
