package kernel

import (
	"math"

	"github.com/nsreplay/nsreplay/trace"
)

// Whether a receiver senses or decodes a frame is as good as random, and a processor would often guess it wrong.
// So the kernels keep a condition as 0 or 1, and choose between values with no branch.

// bit returns 1 for true.
func bit(condition bool) uint64 {
	if condition {
		return 1
	}
	return 0
}

// pick returns ifSet if condition is 1, and otherwise if it is 0.
func pick[T ~int64 | ~uint64](condition uint64, ifSet, otherwise T) T {
	return otherwise ^ (otherwise^ifSet)&-T(condition)
}

// pickWatts is pick for a power.
func pickWatts(condition uint64, ifSet, otherwise trace.Watts) trace.Watts {
	return trace.Watts(math.Float64frombits(pick(condition, math.Float64bits(float64(ifSet)), math.Float64bits(float64(otherwise)))))
}
