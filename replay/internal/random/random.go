// Package random gives each source of chance in a run a stream of its own, so
// that one protocol's draws never move another's traffic.
package random

import (
	"crypto/sha256"
	"encoding/binary"
	"math/rand/v2"
)

// Stream is a sequence of draws.
type Stream interface {
	IntN(n int) int
	Float64() float64
	NormFloat64() float64
}

// Purpose is what a stream decides. The values are part of every seed's meaning.
type Purpose uint64

// The purposes.
const (
	Traffic   Purpose = 1 // one stream per flow
	Backoff   Purpose = 2 // one per node
	Routing   Purpose = 3 // one per node
	Shadowing Purpose = 4
	Ties      Purpose = 5  // one per node: whether a signal beats a timer that is due at the same instant
	Errors    Purpose = 6  // one per node
	Choices   Purpose = 7  // one per node: what its router leaves to chance, but for times
	Drops     Purpose = 15 // one per node: which packets its RED queue drops early

	Misbehaviour Purpose = 20 // one per node: which packets it drops, if it drops a share
)

// Streams returns the stream of one flow or node for one purpose.
type Streams func(purpose Purpose, index int) Stream

// Seeded returns independent streams. Traffic and Shadowing follow seed, the others networkSeed.
func Seeded(seed, networkSeed int64) Streams {
	return func(purpose Purpose, index int) Stream {
		chosen := seed
		if purpose != Traffic && purpose != Shadowing {
			chosen = networkSeed
		}
		// Hashing keeps neighbouring seeds from giving related streams.
		var name []byte
		for _, part := range []uint64{uint64(chosen), uint64(purpose), uint64(index)} {
			name = binary.LittleEndian.AppendUint64(name, part)
		}
		state := sha256.Sum256(name)
		return rand.New(rand.NewPCG(binary.LittleEndian.Uint64(state[:]), binary.LittleEndian.Uint64(state[8:])))
	}
}
