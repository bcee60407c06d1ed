package elaaodv

import (
	"math"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace"
)

// rateMeter estimates the rate at which data arrives at a node (rule 1).
type rateMeter struct {
	constant    trace.Time
	least, rate trace.BitRate
	lastArrival trace.Time
}

func (m *rateMeter) weight(now trace.Time) float64 {
	return math.Exp(-float64(now-m.lastArrival) / float64(m.constant))
}

func (m *rateMeter) arrive(now trace.Time, bits float64) {
	if gap := now - m.lastArrival; gap == 0 { // the formula's limit
		m.rate += trace.BitRate(bits / m.constant.Seconds())
	} else {
		w := m.weight(now)
		m.rate = trace.BitRate((1-w)*bits/gap.Seconds() + float64(w*float64(m.rate)))
	}
	m.lastArrival = now
}

// read lets a node that has fallen quiet look quiet, without changing the estimate.
func (m *rateMeter) read(now trace.Time) trace.BitRate {
	return max(m.least, trace.BitRate(m.weight(now))*m.rate)
}

// lifetime returns the seconds for which left lasts at rate.
func lifetime(left trace.Joules, rate trace.BitRate, perBit trace.Joules) float64 {
	return float64(left) / (float64(rate) * float64(perBit))
}

// loadSamples is how often in each window the MAC's busy time is noted. Between two
// notes it is taken to have grown evenly, which puts the load off by at most 0.025.
const loadSamples = 10

// loadMeter gives the share of the last window in which the channel was busy (rule 2).
type loadMeter struct {
	node   protocols.Node
	step   trace.Time
	busy   [loadSamples + 1]trace.Time // at the end of each step, by its number
	latest int
}

func newLoadMeter(node protocols.Node, window trace.Time) *loadMeter {
	m := &loadMeter{node: node, step: window / loadSamples}
	ondemand.Every(node, m.step, func() {
		m.latest++
		m.busy[m.latest%len(m.busy)] = node.BusyTime()
	})
	return m
}

func (m *loadMeter) read() float64 {
	oldest, next := m.busy[(m.latest+1)%len(m.busy)], m.busy[(m.latest+2)%len(m.busy)]
	share := float64(m.node.Now()-trace.Time(m.latest)*m.step) / float64(m.step)
	atStart := oldest + trace.Time(share*float64(next-oldest))
	return min(1, float64(m.node.BusyTime()-atStart)/float64(loadSamples*m.step))
}
