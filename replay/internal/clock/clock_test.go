package clock

import (
	"cmp"
	"math/rand/v2"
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

// Events that schedule more go round the wheel many times, crowd its slots, and mix with those of the heap.
func TestEventsFireInOrderAsTheyAreScheduled(t *testing.T) {
	type scheduled struct {
		at    trace.Time
		order int
	}
	const turn = slots << slotBits
	for seed := range uint64(30) {
		random, c := rand.New(rand.NewPCG(seed, 0)), New(trace.Second)
		var pending []scheduled
		var count int
		var schedule func()
		schedule = func() {
			count++
			longest := []trace.Time{1, 3, 1 << slotBits, turn / 20, turn, 3 * turn}[random.IntN(6)]
			own := scheduled{c.Now() + longest - trace.Time(random.Int64N(int64(longest)))*trace.Time(random.IntN(2)), count}
			pending = append(pending, own)
			c.At(own.at, func() {
				first := slices.MinFunc(pending, func(a, b scheduled) int { return cmp.Or(cmp.Compare(a.at, b.at), a.order-b.order) })
				if own != first || c.Now() != own.at {
					t.Fatalf("seed %d: %v fired at %v, but %v was next", seed, own, c.Now(), first)
				}
				pending = slices.DeleteFunc(pending, func(s scheduled) bool { return s == own })
				if count < 2000 {
					schedule()
				}
			})
		}
		for range 1 + seed*seed/4 {
			schedule()
		}
		for c.Run(100) {
		}
		if slices.ContainsFunc(pending, func(s scheduled) bool { return s.at < c.End() }) {
			t.Fatalf("seed %d: some of %v never fired", seed, pending)
		}
	}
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
