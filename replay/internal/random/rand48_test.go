package random

import "testing"

// The values are those of the C library's nrand48 and erand48, from the state {0, 7, 4}.
func TestNode3OfSeed7DrawsAsPOSIXDoes(t *testing.T) {
	streams := AsGloMoSim(7, nil)
	if got := streams(Backoff, 3).IntN(1023); got != 1494689405%1023 {
		t.Errorf("the backoff is %d", got)
	}
	if got := streams(Routing, 3).Float64(); got != 0.09577733578655767 {
		t.Errorf("the jitter, which comes from the same generator, is %v", got)
	}
}
