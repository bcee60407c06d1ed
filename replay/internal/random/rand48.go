package random

import "math/rand/v2"

// rand48 is POSIX's linear congruential generator of 48 bits.
type rand48 struct{ state uint64 }

func (r *rand48) next() uint64 {
	r.state = (r.state*0x5DEECE66D + 0xB) & (1<<48 - 1)
	return r.state
}

// IntN is nrand48 modulo n.
func (r *rand48) IntN(n int) int { return int(r.next()>>17) % n }

// Float64 is erand48.
func (r *rand48) Float64() float64 { return float64(r.next()) * 0x1p-48 }

// AsGloMoSim returns streams in which a node's backoffs and its router's jitter share one generator, which starts
// as GloMoSim's does when its SEED is seed. The other purposes are left to others.
func AsGloMoSim(seed int64, others Streams) Streams {
	// GloMoSim ignores all but a seed's low 16 bits, and leaves the state's low 16 at 0. Here the rest goes there.
	low, rest := uint64(seed)&0xffff, uint64(seed)>>16
	start := low<<16 | (rest^rest>>16^rest>>32)&0xffff
	nodes := map[int]*rand48{}
	return func(purpose Purpose, node int) Stream {
		if purpose != Backoff && purpose != Routing {
			return others(purpose, node)
		}
		if nodes[node] == nil {
			nodes[node] = &rand48{state: uint64(node+1)<<32 + start}
		}
		return nodes[node]
	}
}

// NormFloat64 implements [Stream].
func (r *rand48) NormFloat64() float64 { return rand.New(r).NormFloat64() }

// Uint64 implements [rand.Source], from the better bits of two draws.
func (r *rand48) Uint64() uint64 { return r.next()>>16<<32 | r.next()>>16 }
