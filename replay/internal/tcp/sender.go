package tcp

import (
	"cmp"
	"math"

	"github.com/nsreplay/nsreplay/replay/internal/clock"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/trace"
)

const endless = math.MaxInt32

// Sender is the end of a connection that has the data.
type Sender struct {
	config      *Config
	own         trace.TCP
	segmentSize int
	clock       *clock.Clock
	send        Send
	timer       *timer
	roundTrip   roundTrip
	draws       random.Stream

	options
	delayed *timer // ends the wait that overhead asks for
	overdue bool   // that wait has just ended

	acked, highest int64 // the last segment acknowledged, and the last ever sent
	next, end      int64 // the segment to send next, and the first that the application has not supplied
	openings       int   // how often segment 0 was sent

	congestion float64 // the window, in segments
	threshold  int     // where slow start ends
	recovery

	// At most one of these is set. Tahoe, Reno and NewReno need neither.
	vegas *vegas
	sack  *sack
}

// NewSender returns the sender of flow, with nothing to send yet.
func NewSender(config *Config, flow *trace.Flow, c *clock.Clock, draws random.Stream, send Send) *Sender {
	s := &Sender{config: config, own: flow.TCP.As(config.variant), segmentSize: flow.SegmentSize, clock: c, send: send,
		draws: draws, threshold: cmp.Or(flow.TCP.FirstThreshold, config.FirstThreshold)}
	if !config.quirks {
		s.threshold = s.own.Window
	}
	s.timer, s.delayed = newTimer(c, s.timeOut), newTimer(c, s.sendDelayed)
	switch s.own.Variant {
	case trace.Vegas:
		s.vegas = &vegas{Sender: s, limits: config.thresholds(s.own), doubles: true}
		s.timer.expire = s.vegas.timeOut
	case trace.Sack:
		s.sack = &sack{Sender: s}
		s.timer.expire = s.sack.timeOut
	default:
	}
	s.begin()
	return s
}

// begin gives the sender the state of one that has sent nothing. Its timers run on.
func (s *Sender) begin() {
	c := s.config
	s.acked, s.highest, s.next, s.end, s.openings, s.congestion, s.recovery = -1, -1, 0, 0, 0, 1, recovery{}
	s.roundTrip = roundTrip{config: c, estimate: c.firstRTO, phase: trace.Time(s.draws.Float64() * float64(c.tick))}
	if !c.syn {
		s.congestion = float64(s.own.InitialWindow)
	}
}

// Change takes a reset, or a new segment size, window or option, which counts from the next ack, timeout or message.
func (s *Sender) Change(change trace.TimedChange) {
	switch value := int(change.Value); change.What {
	case trace.FlowSegmentSize:
		s.segmentSize = value
	case trace.TCPWindow:
		s.own.Window = value
	case trace.TCPMaxWindow:
		s.own.MaxWindow = value
	case trace.TCPInitialWindow:
		s.own.InitialWindow = value
	case trace.TCPMaxBurst:
		s.maxBurst = value
	case trace.TCPOverhead:
		s.overhead = trace.Seconds(change.Value)
	case trace.TCPTimestamps:
		s.timestamps = value != 0
	case trace.TCPHighestSent:
		s.highest = int64(value)
	case trace.ResetSource:
		s.begin()
		s.threshold = s.own.Window
	}
}

// Write takes a message. It is padded to whole segments, and never shares one.
func (s *Sender) Write(bytes int) {
	s.end = min(endless, s.end+int64((bytes+s.segmentSize-1)/s.segmentSize))
	s.fillWindow(s.burst())
}

// Open supplies data until the connection has carried that many segments, or without end if that is 0.
func (s *Sender) Open(segments int) {
	end := int64(min(cmp.Or(segments, endless), endless))
	if s.sendsSYN() && s.openings > 0 {
		end++
	}
	s.end = max(s.end, min(end, endless))
	s.fillWindow(s.burst())
}

// Close withdraws the data not yet sent. As in ns-2, no timeout will resend the last segment (the quirk tcp-last-segment).
func (s *Sender) Close() {
	s.end = s.highest + 1
	if s.config.quirks {
		s.end = max(s.highest, 0)
	}
	s.fillWindow(s.burst())
}

// Receive takes an ack, with the blocks that it lists and the timestamp that it echoes.
func (s *Sender) Receive(ack int32, blocks []Block, echo trace.Time) {
	s.roundTrip.stamped, s.roundTrip.echo = s.timestamps, echo
	switch seq := int64(ack); {
	case s.vegas != nil:
		s.vegas.receive(seq)
		return
	case s.sack != nil:
		s.sack.receive(seq, blocks)
		return
	case seq == s.acked:
		s.countDuplicate()
	case seq < s.acked:
	case s.own.Variant == trace.NewReno && s.recovering && seq < s.lossEnd:
		s.repairNextHole(seq)
	default:
		s.advance(seq)
	}
	s.fillWindow(s.burstLimit())
}

// acknowledge takes a new ack, and leaves the window as it is.
func (s *Sender) acknowledge(seq int64) {
	s.acked, s.next = seq, max(s.next, seq+1)
	s.endRecovery()
	s.roundTrip.acked(seq, s.clock.Now())
	s.restartTimer()
}

func (s *Sender) advance(seq int64) {
	s.acknowledge(seq)
	if s.congestion < float64(s.threshold) {
		s.congestion++
	} else {
		s.congestion += 1 / s.congestion
	}
	s.capWindow()
	if seq == 0 {
		s.congestion = float64(s.own.InitialWindow)
		if s.openings > 1 {
			s.congestion = 1
		}
	}
}

func (s *Sender) capWindow() {
	if s.own.MaxWindow > 0 && int(s.congestion) > s.own.MaxWindow {
		s.congestion = float64(s.own.MaxWindow)
	}
}

// window is how many segments may be unacknowledged.
func (s *Sender) window() float64 {
	return min(s.congestion+float64(s.inflation), float64(s.own.Window))
}

func (s *Sender) fillWindow(most int) {
	if s.delayed.running() {
		return
	}
	if s.sack != nil {
		s.sack.fill(most)
		return
	}
	for last := s.acked + int64(s.window()); most > 0 && s.next <= last && s.next < s.end; most-- {
		if s.putsOff() {
			return
		}
		s.transmit(s.next)
		s.next++
	}
}

func (s *Sender) sendsSYN() bool { return s.config.syn && s.vegas == nil }

func (s *Sender) sizeOf(seq int64) int {
	switch {
	case seq == 0 && s.sendsSYN():
		return trace.TCPHeaderSize
	case s.config.quirks && (seq == 0 || s.vegas != nil): // the quirk tcp-no-header
		return s.segmentSize
	case s.timestamps:
		return trace.TCPHeaderSize + timestampSize + s.segmentSize
	}
	return trace.TCPHeaderSize + s.segmentSize
}

func (s *Sender) transmit(seq int64) {
	if seq == 0 {
		s.openings++
		if s.sendsSYN() && s.highest < 0 { // it carries none of the data
			s.end = min(endless, s.end+1)
		}
	}
	if s.vegas != nil {
		s.vegas.noteSent(seq)
	}
	keepsTimer := s.vegas != nil && s.config.quirks // the quirk vegas-stale-timer
	if s.acked == s.highest && !keepsTimer || !s.timer.running() {
		s.restartTimer()
	}
	if seq > s.highest {
		s.highest = seq
		s.roundTrip.sent(seq, s.clock.Now())
	}
	s.send(int32(s.sizeOf(seq)), int32(seq))
}

func (s *Sender) restartTimer() { s.timer.start(s.roundTrip.timeout()) }
