package analyze

import (
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

const (
	firstBinWidth = 10 * trace.Millisecond
	mostBins      = 1000
)

// timeline counts packets by when they were sent. Its bins widen tenfold whenever they would be too many.
type timeline struct {
	width trace.Time
	bins  []bin
}

type bin struct{ sent, received int32 }

func (t *timeline) at(when trace.Time) *bin {
	if t.width == 0 {
		t.width = firstBinWidth
	}
	for when/t.width >= mostBins {
		*t = t.widened(10 * t.width)
	}
	i := int(when / t.width)
	for len(t.bins) <= i {
		t.bins = append(t.bins, bin{})
	}
	return &t.bins[i]
}

// widened returns t in bins of width, which must be a multiple of its own.
func (t *timeline) widened(width trace.Time) timeline {
	wide := timeline{width: width}
	for i, b := range t.bins {
		j := int(trace.Time(i) * t.width / width)
		if j == len(wide.bins) {
			wide.bins = append(wide.bins, bin{})
		}
		wide.bins[j].sent += b.sent
		wide.bins[j].received += b.received
	}
	return wide
}

func (t *timeline) clone() timeline { return timeline{t.width, slices.Clone(t.bins)} }
