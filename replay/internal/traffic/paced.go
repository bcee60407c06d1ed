package traffic

import (
	"math"

	"github.com/nsreplay/nsreplay/replay/internal/clock"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/trace"
)

// paced is ns-2's CBR, Exponential or Pareto application, or the timer of its Agent/PBC.
type paced struct {
	flow    *trace.Flow
	clock   *clock.Clock
	draws   random.Stream
	write   func(bytes int)
	onTimer func()

	size     int
	rate     trace.BitRate
	jitter   bool
	limit    int // of messages; 0 is none
	messages int
	due      trace.Time
	// seconds is the unrounded time of the last message, so that rounding to nanoseconds does not add up.
	seconds float64

	burstLeft float64 // messages
	burstGap  float64 // seconds; as in ns-2, a change of size or rate does not move it until the next start
}

func startPaced(flow *trace.Flow, c *clock.Clock, draws random.Stream, write func(bytes int), changed Changed) {
	s := &paced{flow: flow, clock: c, draws: draws, write: write, size: flow.PacketSize, rate: flow.Rate, due: trace.Never}
	s.jitter, s.limit, s.onTimer = flow.Jitter, flow.MaxPackets, s.sendIfDue
	scheduleChanges(flow, c, func(change trace.TimedChange) {
		s.change(change)
		changed(change)
	})
	for _, step := range flow.Steps {
		c.At(step.At, func() { s.obey(step) })
	}
}

func (s *paced) bursty() bool { return s.flow.Kind == trace.Exponential || s.flow.Kind == trace.Pareto }

// isEarly reports whether ns-2 has the next message a hair before it is due, which its sum of gaps often does. That decides a tie with a stop.
func (s *paced) isEarly() bool { return !s.clock.Exact && s.seconds < s.due.Seconds() }

func (s *paced) obey(step trace.Step) {
	if s.isEarly() {
		s.sendIfDue()
	}
	switch step.Action {
	case trace.Start:
		s.seconds = step.At.Seconds()
		switch {
		case s.bursty():
			s.burstLeft, s.burstGap = 0, s.gap()
			s.scheduleNext()
		case s.flow.Kind == trace.Periodic:
			s.scheduleAfter(float64(s.gap() * s.draws.Float64()))
		default:
			s.sendMessage()
		}
	case trace.Stop:
		s.due = trace.Never
	default:
		s.size, s.rate = step.PacketSize, step.Rate
	}
}

func (s *paced) change(change trace.TimedChange) {
	if s.isEarly() {
		s.sendIfDue()
	}
	switch change.What {
	case trace.FlowJitter:
		s.jitter = change.Value != 0
	case trace.FlowMaxPackets:
		s.limit = int(change.Value)
	}
}

func (s *paced) sendIfDue() {
	if s.clock.Now() == s.due {
		s.sendMessage()
	}
}

func (s *paced) sendMessage() {
	s.write(s.size)
	s.messages++
	s.scheduleNext()
	if s.limit > 0 && s.messages >= s.limit {
		s.due = trace.Never
	}
}

func (s *paced) gap() float64 { return float64(8*s.size) / float64(s.rate) }

func (s *paced) scheduleNext() {
	gap := s.gap()
	switch {
	case s.bursty():
		if gap = s.burstGap; s.burstLeft == 0 {
			s.burstLeft = max(1, math.Round(s.draw(s.flow.Bursts.On.Seconds()/gap)))
			gap += s.draw(s.flow.Bursts.Off.Seconds())
		}
		s.burstLeft--
	case s.flow.Kind == trace.Periodic:
		gap = max(0, gap+float64(s.flow.Spread.Seconds()*(2*s.draws.Float64()-1)))
	case s.jitter:
		gap = float64(gap * (0.5 + s.draws.Float64()))
	}
	s.scheduleAfter(gap)
}

func (s *paced) scheduleAfter(gap float64) {
	s.seconds += gap
	s.due = max(trace.Seconds(s.seconds), s.clock.Now()+1)
	if s.due == s.clock.End() && s.isEarly() && s.due > s.clock.Now()+1 {
		s.due--
	}
	s.clock.At(s.due, s.onTimer)
}

// draw returns the length of a burst or of an idle time.
func (s *paced) draw(mean float64) float64 {
	uniform := max(s.draws.Float64(), math.SmallestNonzeroFloat32)
	if shape := s.flow.Bursts.Shape; s.flow.Kind == trace.Pareto {
		return mean * (shape - 1) / shape / math.Pow(uniform, 1/shape)
	}
	return float64(-mean * math.Log(uniform))
}
