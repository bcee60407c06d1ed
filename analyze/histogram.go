package analyze

import (
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// bucketBits splits each power of two into 256 buckets, none wider than 0.4% of its values.
const bucketBits = 8

// histogram gives quantiles of times in bounded memory.
type histogram struct {
	buckets []bucket
	lowest  int // the number of buckets[0]
	count   int
}

type bucket struct {
	count int
	sum   float64
}

func (h *histogram) add(t trace.Time) {
	// The top bits of a float are its exponent and leading digits: a logarithm for free.
	number := int(math.Float64bits(float64(max(t, trace.Microsecond))) >> (52 - bucketBits))
	switch {
	case h.count == 0:
		h.lowest = number
	case number < h.lowest:
		h.buckets, h.lowest = slices.Insert(h.buckets, 0, make([]bucket, h.lowest-number)...), number
	}
	if missing := number - h.lowest + 1 - len(h.buckets); missing > 0 {
		h.buckets = append(h.buckets, make([]bucket, missing)...)
	}
	b := &h.buckets[number-h.lowest]
	b.count, b.sum, h.count = b.count+1, b.sum+float64(t), h.count+1
}

// quantile returns, in seconds, the least value that the share q of all values do not exceed.
func (h *histogram) quantile(q float64) float64 {
	rank := int(math.Ceil(q*float64(h.count) - 1e-9))
	for _, b := range h.buckets {
		if rank -= b.count; rank <= 0 && b.count > 0 {
			return b.sum / float64(b.count) / 1e9
		}
	}
	return math.NaN()
}
