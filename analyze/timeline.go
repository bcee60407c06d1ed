package analyze

import (
	"cmp"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

const (
	firstBinWidth = 10 * trace.Millisecond
	mostBins      = 1000
	// mostChosenBins is for a width that the user has chosen.
	mostChosenBins = 100_000
)

// timeline counts what happened when. Its bins widen tenfold whenever they would be too many.
type timeline struct {
	width  trace.Time
	chosen bool
	bins   []bin
}

type bin struct {
	sent, received      int32   // by time of sending, as is delaySum
	delaySum            float64 // in nanoseconds
	arrivedBytes        int64   // by time of arrival
	control, collisions int32
}

func (b *bin) add(other bin) {
	*b = bin{b.sent + other.sent, b.received + other.received, b.delaySum + other.delaySum,
		b.arrivedBytes + other.arrivedBytes, b.control + other.control, b.collisions + other.collisions}
}

func (t *timeline) at(when trace.Time) *bin {
	if t.bins == nil {
		t.width, t.bins = cmp.Or(t.width, firstBinWidth), make([]bin, 0, mostBins)
	}
	i := when / t.width
	for ; i >= mostChosenBins || i >= mostBins && !t.chosen; i = when / t.width {
		wide := t.widened(10 * t.width)
		t.width, t.bins = wide.width, append(t.bins[:0], wide.bins...)
	}
	for len(t.bins) <= int(i) {
		t.bins = append(t.bins, bin{})
	}
	return &t.bins[i]
}

// widened returns t in bins of width, which must be a multiple of its own.
func (t *timeline) widened(width trace.Time) timeline {
	wide := timeline{width: width, chosen: t.chosen}
	for i, b := range t.bins {
		j := int(trace.Time(i) * t.width / width)
		if j == len(wide.bins) {
			wide.bins = append(wide.bins, bin{})
		}
		wide.bins[j].add(b)
	}
	return wide
}

func (t *timeline) clone() timeline { return timeline{t.width, t.chosen, slices.Clone(t.bins)} }

// TimeMetrics returns the metrics that a stretch of a run has, in the order of output.
func TimeMetrics() []Metric {
	return []Metric{Sent, Received, DeliveryRatio, DelayMean, Throughput, ControlPackets, Collisions, Alive}
}

// OverTime cuts the run into spans of Options.Bin, or about 25. A packet counts where it was sent, but for throughput where it arrived.
func (r *Result) OverTime() []Span {
	width := r.timeline.width
	if !r.timeline.chosen {
		width = max(width, roundStep(r.duration-r.start, 25))
	}
	bins, spans := r.timeline.widened(width).bins, Spans(r.start, r.duration, width)
	for i, span := range spans {
		var b bin
		for place := int(span.Start / width); place < len(bins); place++ { // the last also takes what happened at the very end
			if b.add(bins[place]); i < len(spans)-1 || r.cut {
				break
			}
		}
		m := span.Metrics
		for metric, value := range map[Metric]int32{Sent: b.sent, Received: b.received, ControlPackets: b.control, Collisions: b.collisions} {
			if _, known := r.Metrics[metric]; known {
				m[metric] = float64(value)
			}
		}
		if _, known := m[Sent]; known {
			m[Throughput] = 8 * float64(b.arrivedBytes) / (span.End - span.Start).Seconds()
		}
		if b.sent > 0 {
			m[DeliveryRatio] = float64(b.received) / float64(b.sent)
		}
		if b.received > 0 {
			m[DelayMean] = b.delaySum / float64(b.received) / 1e9
		}
		if dead, _ := slices.BinarySearch(r.deaths, span.End+1); r.batteries > 0 {
			m[Alive] = float64(r.batteries - dead)
		}
	}
	return spans
}
