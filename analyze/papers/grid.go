package papers

import (
	"cmp"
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

func (p point) grid() grid {
	g := grid{}
	for _, value := range p {
		g = append(g, []string{value})
	}
	return g
}

// with returns g with one value of a setting.
func (g grid) with(axis int, value string) grid {
	g = slices.Clone(g)
	g[axis] = []string{value}
	return g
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

func allNumbers(values []string) bool {
	return !slices.ContainsFunc(values, func(value string) bool {
		_, err := strconv.ParseFloat(value, 64)
		return err != nil
	})
}

// inRisingOrder leaves values that are not all plain numbers in the order of the file.
func inRisingOrder(values []string) []string {
	if !allNumbers(values) {
		return values
	}
	return slices.SortedFunc(slices.Values(values), func(a, b string) int {
		x, _ := strconv.ParseFloat(a, 64)
		y, _ := strconv.ParseFloat(b, 64)
		return cmp.Compare(x, y)
	})
}
