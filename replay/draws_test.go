package replay

import (
	"slices"
	"testing"
)

// ns2Draws is L'Ecuyer's MRG32k3a (Operations Research 47(1), 1999), which gives the draws of
// ns-2's default generator. One instance serves every purpose, as there, so a run repeats
// ns-2's only if it makes the same draws in the same order.
type ns2Draws struct{ first, second [3]int64 }

func newNS2Draws(seed int64) *ns2Draws {
	return &ns2Draws{[3]int64{seed, seed, seed}, [3]int64{seed, seed, seed}}
}

func (d *ns2Draws) Float64() float64 {
	const m1, m2 = 4294967087, 4294944443
	a := ((1403580*d.first[1]-810728*d.first[0])%m1 + m1) % m1
	b := ((527612*d.second[2]-1370589*d.second[0])%m2 + m2) % m2
	d.first, d.second = [3]int64{d.first[1], d.first[2], a}, [3]int64{d.second[1], d.second[2], b}
	if a <= b {
		a += m1
	}
	return float64(a-b) / (m1 + 1)
}

func (d *ns2Draws) IntN(n int) int { return int(d.Float64()*(1<<31)) % n }

func (d *ns2Draws) NormFloat64() float64 { panic("shadowing has a stream of its own in ns-2") }

func TestDrawsAreThoseThatNS2Prints(t *testing.T) {
	draws := newNS2Draws(1)
	var got []int
	for range 4 {
		got = append(got, draws.IntN(1<<31))
	}
	if want := []int{729236, 1193744747, 30504276, 189241995}; !slices.Equal(got, want) { // $defaultRNG next-random
		t.Errorf("got %v, want %v", got, want)
	}
}
