package kernel

import (
	"math/rand/v2"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
)

// BenchmarkFrame runs the kernels on one frame among 32 nodes. With GODEBUG=cpu.avx2=off it times the Go versions.
func BenchmarkFrame(b *testing.B) {
	d := draws{rand.New(rand.NewPCG(1, 1))}
	source := &Source{Now: trace.Second, X: 300, Power: 0.28, Path: Path{6.8e-4, 5.06, 90 * 90}, Weakest: 1.559e-11, HalfSide: 500}
	courses, near, m := d.courses(source.Now), d.blocks(8), &Measurement{}
	f, receivers := &Frame{Airtime: 300 * trace.Microsecond, Horizon: trace.Never}, d.receivers(0)
	var involved Set
	b.Run("Measure", func(b *testing.B) {
		for b.Loop() {
			Measure(source, courses, near, m)
			source.Now += trace.Time(m.Reached[0] & 1) // as in a run, a frame waits for the one before
		}
	})
	b.Run("Sense", func(b *testing.B) {
		for b.Loop() {
			Sense(f, receivers, &m.Spread, &involved)
			f.Start += f.Airtime + trace.Time(involved[0]&1)
		}
	})
	b.Run("Bill", func(b *testing.B) {
		for b.Loop() {
			f.Start += f.Airtime + trace.Time(bit(Bill(f, receivers, &m.Spread)))
		}
	})
}
