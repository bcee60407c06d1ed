package clock

import (
	"cmp"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/nsreplay/nsreplay/trace"
)

func TestEventsFireByTimeThenByScheduling(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const end = 50 * trace.Millisecond
		delays := rapid.SliceOf(rapid.Int64Range(0, 12)).Draw(t, "delays")
		c := New(end)
		var got, want []int
		for i, delay := range delays {
			after := trace.Time(delay) * 5 * trace.Millisecond
			c.After(after, func() { got = append(got, i) })
			if after < end {
				want = append(want, i)
			}
		}
		for c.Run(3) {
		}
		slices.SortStableFunc(want, func(a, b int) int { return cmp.Compare(delays[a], delays[b]) })
		if !slices.Equal(got, want) || c.Now() != end {
			t.Fatalf("got %v at %v, want %v", got, c.Now(), want)
		}
	})
}

func TestLastComesAfterItsInstantAndSkipStopsAtTheNextEvent(t *testing.T) {
	c, order := New(100), ""
	c.Last(10, 2, func() { order += "c" })
	c.Last(10, 1, func() { order += "b" })
	c.At(10, func() { order += "a" })
	if c.Skip(10) || !c.Skip(9) || c.Now() != 9 {
		t.Errorf("skipped to %v", c.Now())
	}
	if c.Run(9); order != "abc" {
		t.Errorf("got %s", order)
	}
}
