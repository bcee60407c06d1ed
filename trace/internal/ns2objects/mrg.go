package ns2objects

import "sync"

// state is the last three values of each of MRG32k3a's two recurrences.
type state [2][3]uint64

// transition moves a state on by some number of steps.
type transition [2][3][3]uint64

var moduli = [2]uint64{4294967087, 4294944443}

var (
	oneStep = &transition{
		{{0, 1, 0}, {0, 0, 1}, {moduli[0] - 810728, 1403580, 0}},
		{{0, 1, 0}, {0, 0, 1}, {moduli[1] - 1370589, 0, 527612}},
	}
	// Streams lie 2^127 steps apart, and substreams 2^76 (L'Ecuyer, Simard, Chen and Kelton, Operations Research 50, 2002).
	streamJump    = sync.OnceValue(func() *transition { return oneStep.squared(127) })
	substreamJump = sync.OnceValue(func() *transition { return oneStep.squared(76) })
)

func (s state) jump(by func() *transition) state { return s.times(by()) }

func (s state) times(t *transition) (next state) {
	for part, m := range moduli {
		for row := range 3 {
			for k := range 3 {
				next[part][row] = (next[part][row] + t[part][row][k]*s[part][k]%m) % m
			}
		}
	}
	return next
}

func (t *transition) squared(times int) *transition {
	for range times {
		var square transition
		for column := range 3 {
			var s state
			for part := range 2 {
				s[part] = [3]uint64{t[part][0][column], t[part][1][column], t[part][2][column]}
			}
			for part, values := range s.times(t) {
				for row, value := range values {
					square[part][row][column] = value
				}
			}
		}
		t = &square
	}
	return t
}
