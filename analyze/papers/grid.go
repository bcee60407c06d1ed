package papers

import (
	"slices"
	"strconv"
)

// grid is some values of each varied setting, in the experiment's order.
type grid [][]string

// point is one value of each.
type point []string

func (g grid) points() []point {
	points := []point{nil}
	for _, values := range g {
		var longer []point
		for _, p := range points {
			for _, value := range values {
				longer = append(longer, append(slices.Clip(p), value))
			}
		}
		points = longer
	}
	return points
}

func (g grid) middle() (narrow grid) {
	for _, values := range g {
		narrow = append(narrow, middleOf(values))
	}
	return narrow
}

// middleOf keeps the middle value, or the later of two.
func middleOf[T any](values []T) []T {
	if len(values) == 0 {
		return nil
	}
	return values[len(values)/2:][:1]
}

// sameValue takes 10 and 10.0 for one.
func sameValue(a, b string) bool {
	x, xErr := strconv.ParseFloat(a, 64)
	y, yErr := strconv.ParseFloat(b, 64)
	return a == b || xErr == nil && yErr == nil && x == y
}

func hasValue(values []string, value string) bool {
	return slices.ContainsFunc(values, func(other string) bool { return sameValue(other, value) })
}
