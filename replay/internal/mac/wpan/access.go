package wpan

import "github.com/nsreplay/nsreplay/trace"

// step is how far a node is with its current frame.
type step uint8

const (
	idle step = iota

	// Unslotted CSMA-CA.
	turningBack  // the backoff of a node whose radio was left turned to send
	backingOff   // until halfway through the check
	checkedClear // until the check's end
	checkedBusy
	holdingBack // for a frame that began in the second half of a clear check

	turning
	sending
	awaitingACK
	hung // by a bug of ns-2, or by node-down
)

// contends reports whether the node is between its first backoff and turning to send.
func (s step) contends() bool { return s >= turningBack && s <= holdingBack }

func (s *Station) await(next step, delay trace.Time) {
	s.step = next
	s.start(&s.stepTimer, delay)
}

// nextStep runs when the time of the current step is up.
func (s *Station) nextStep() {
	switch s.step {
	case turningBack:
		s.leftTurned, s.listensFrom = false, s.now()+turnaround
		s.await(backingOff, turnaround+checkTime/2)
	case backingOff:
		s.sample()
	case checkedClear:
		s.actOnClear()
	case checkedBusy:
		s.actOnBusy()
	case turning:
		s.send()
	case sending:
		s.sent()
	case awaitingACK:
		s.timeOut()
	default:
	}
}

func (s *Station) beginAccess(o *outgoing) {
	s.current, s.checks = o, 0
	s.backOff()
}

// backOff waits for a random number of slots. The wait never freezes.
func (s *Station) backOff() {
	window := 1 << min(leastExponent+s.checks, mostExponent)
	wait := trace.Time(s.random.IntN(window)) * slotTime
	if s.leftTurned {
		s.await(turningBack, wait)
		return
	}
	s.listensFrom = min(s.listensFrom, s.now()+wait) // a check switches the radio on, and cuts a turnaround short
	s.await(backingOff, wait+checkTime/2)
}

// abandonAccess ends a backoff or a check. A check that has begun is still paid for.
func (s *Station) abandonAccess() {
	if s.step == backingOff && s.Battery.Fitted() {
		if toCheck := s.stepTimer.at - checkTime/2 - s.now(); toCheck < 0 || toCheck == 0 && !s.signalWins() {
			s.channel.clock.At(s.stepTimer.at, s.onAbandonedCheck)
		}
	}
	s.stepTimer.stop()
	s.step = idle
}

// sample is the one instant at which a check looks at the channel.
func (s *Station) sample() {
	if s.Battery.Fitted() {
		s.payForCheck()
	}
	if !s.down && s.powerOnAir(s.now()) > 0 {
		s.await(checkedBusy, checkTime/2)
	} else {
		s.await(checkedClear, checkTime/2)
	}
}

func (s *Station) payForCheck() {
	if s.Battery.Empty() {
		return
	}
	end := s.now() + checkTime/2
	start := end - checkTime - turnaround
	switch {
	case !s.channel.quirks:
		s.Battery.Receive(start, end)
	case s.Battery.PaidUntil() >= start+checkTime:
		s.acts(dearCheck)
		s.Battery.Listen(start, end, true)
	default:
		s.Battery.Listen(start, end, false)
	}
	if s.Battery.Empty() {
		s.channel.recorder.Battery(s.now(), s.Address)
	}
}

func (s *Station) actOnClear() {
	switch {
	case s.locked == nil, s.down:
		s.turnToSend()
	case s.channel.quirks:
		s.step = holdingBack
	default:
		s.actOnBusy()
	}
}

// endHold runs when the frame that the node held back for has ended, and needs no ACK.
func (s *Station) endHold(wasAccepted bool) {
	switch {
	case wasAccepted && s.acts(stalled):
		s.step, s.current.stalled = idle, true
	case !wasAccepted && s.acts(sentUnchecked):
		s.turnToSend()
	default:
		s.step = idle
		s.resume()
	}
}

func (s *Station) actOnBusy() {
	if s.checks++; s.checks < mostChecks {
		s.backOff()
	} else {
		s.finish(false)
	}
}

func (s *Station) turnToSend() {
	s.listensFrom = trace.Never
	s.await(turning, turnaround)
}
