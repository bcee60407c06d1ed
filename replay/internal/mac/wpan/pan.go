package wpan

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// band is one of 802.15.4's numbered channels. Frames on different ones do not meet.
type band uint8

// A scan covers these bands, and every PAN settles on the first.
const firstBand, lastBand band = 11, 13

const (
	superframe   = 15360 * trace.Microsecond
	responseWait = 32 * superframe
	restartWait  = trace.Second
	shortPoll    = 10 // bytes, from a device that has been given a short address
	longestScan  = 14 // as an exponent; ns-2 refuses a longer one, and so never starts the node
)

// role is what a node is started as.
type role uint8

const (
	coordinator role = iota + 1
	router           // a device that lets others join it
	endDevice
)

// panStep is how far a node is with starting or joining a PAN.
type panStep uint8

const (
	notStarting panStep = iota
	aboutToStart
	scanning
	requesting
	awaitingDecision // with the radio off
	polling
	awaitingResponse
	admitted // until the response has gone up, a gap after its ACK
)

// pan is a node's part in setting up a PAN. Data needs none of it, but it costs frames and spells of deafness.
type pan struct {
	role         role
	scanExponent int
	panStep      panStep
	panTimer     timer
	bandsMissed  int               // by a busy channel, in this scan
	parent       protocols.Address // Nobody until a scan finds one

	hasJoined   bool
	admits      bool              // it answers beacon requests
	joiner      protocols.Address // the one device that it is admitting
	joinerUntil trace.Time
	owesAnswer  bool // to the joiner's poll, once that is acknowledged
}

// startPAN does what ns-2's sscs startPANCoord and startDevice do.
func (s *Station) startPAN(role role, beaconOrder int, at trace.Time) {
	s.role, s.scanExponent = role, beaconOrder
	if role != coordinator {
		s.scanExponent++
	}
	switch {
	case s.scanExponent > longestScan:
	case at == 0: // such a change comes before the run, and so before the routers' first draws
		s.awaitPAN(aboutToStart, 0)
	default:
		s.beginScan()
	}
}

func (s *Station) awaitPAN(next panStep, delay trace.Time) {
	s.panStep = next
	s.start(&s.panTimer, delay)
}

func (s *Station) isScanning() bool { return s.panStep == scanning }

// nextPANStep runs when the time of the current step is up.
func (s *Station) nextPANStep() {
	switch s.panStep {
	case aboutToStart:
		s.beginScan()
	case scanning:
		s.finishBand()
	case awaitingDecision:
		s.panStep = polling
		s.sendCommand(poll, s.parent)
	case awaitingResponse:
		s.startOver()
	case admitted:
		s.panStep, s.admits = notStarting, s.role == router
		if s.step == turning { // ns-2 turns the radio back
			s.beginAccess(s.current)
		}
	default:
	}
}

func (s *Station) beginScan() {
	s.panTimer.stop()
	s.panStep, s.parent = scanning, protocols.Nobody
	s.scan(firstBand)
}

func (s *Station) scan(b band) {
	s.tune(b)
	s.sendCommand(beaconRequest, protocols.Broadcast)
}

func (s *Station) tune(b band) {
	if s.band != b {
		s.band = b
		s.unlock()
		if s.step == holdingBack {
			s.abandonAccess()
		}
	}
}

func (s *Station) noteBeacon(from protocols.Address) {
	if s.isScanning() && s.parent == protocols.Nobody {
		s.parent = from
	}
}

func (s *Station) finishBand() {
	switch {
	case s.band < lastBand:
		s.scan(s.band + 1)
	case s.bandsMissed > 0: // ns-2 tries again, but does not get back to the band
		s.bandsMissed--
		s.scan(lastBand)
	case s.role == coordinator:
		s.tune(firstBand)
		s.panStep, s.admits, s.data.stalled = notStarting, true, false
		s.resume()
	case s.parent == protocols.Nobody: // it stays on the last band meanwhile
		s.startOver()
	default:
		s.tune(firstBand)
		s.panStep = requesting
		s.sendCommand(joinRequest, s.parent)
	}
}

func (s *Station) startOver() {
	s.data.stalled = false
	s.awaitPAN(aboutToStart, restartWait)
	s.resume()
}

// sendCommand sends a command ahead of any packet.
func (s *Station) sendCommand(k kind, to protocols.Address) {
	s.command = outgoing{pending: true, header: header{kind: k, size: kinds[k].size, from: s.Address, to: to,
		wantsACK: k != beacon && k != beaconRequest}}
	if k == poll && s.hasJoined {
		s.command.size = shortPoll
	}
	if k != beacon {
		s.command.number = s.newNumber()
	}
	if s.step == awaitingACK {
		s.current.timeouts++
	}
	if s.step == hung { // only the packet is
		s.step, s.data.stalled = idle, true
	}
	if s.step.contends() || s.step == awaitingACK {
		s.abandonAccess()
	}
	s.resume()
}

// skipsAccess reports whether a command is sent with no backoff and no check.
func (o *outgoing) skipsAccess() bool {
	return o.kind == poll && !o.isLate || o.kind == joinResponse && o.timeouts+o.forgiven == 0
}

func (s *Station) sendAtOnce() {
	s.current = &s.command
	switch {
	case s.listensFrom > s.now()+turnaround: // the radio is off, and has no need to turn
		s.await(turning, 0)
	case s.locked != nil:
		s.step = holdingBack
	default:
		s.turnToSend()
	}
}

// finishCommand runs when the node's command has been sent and, if need be, acknowledged, or has failed.
func (s *Station) finishCommand(succeeded bool) {
	switch k := s.command.kind; {
	case k == beaconRequest && succeeded:
		s.data.stalled = true
		s.awaitPAN(scanning, turnaround+superframe*(1<<s.scanExponent+1))
	case k == beaconRequest:
		s.bandsMissed++
		s.finishBand()
	case k == joinRequest && succeeded:
		s.listensFrom, s.data.stalled = trace.Never, true
		s.awaitPAN(awaitingDecision, responseWait)
	case k == poll && succeeded:
		s.data.stalled = true
		s.awaitPAN(awaitingResponse, responseWait)
	case k == joinRequest, k == poll:
		s.startOver()
	case k == beacon:
		s.data.stalled = false
	case k == joinResponse:
		s.joinerUntil = 0
	}
}

// acceptCommand handles another node's command.
func (s *Station) acceptCommand(f *frame) {
	now := s.now()
	switch {
	case f.kind == beaconRequest && s.admits && !s.command.pending:
		s.sendCommand(beacon, f.from)
	case f.kind == joinRequest && now >= s.joinerUntil:
		s.joiner, s.joinerUntil = f.from, now+2*responseWait
	case f.kind == poll:
		s.owesAnswer = f.from == s.joiner && now < s.joinerUntil
	case f.kind == joinResponse && (s.panStep == awaitingResponse || s.panStep == polling):
		s.hasJoined = true
		s.command.isLate = true // if the poll's ACK was lost, the poll is still repeated
		s.awaitPAN(admitted, turnaround+airtime(ackSize)+longGap)
	}
}

// afterOwnACK runs when the node has acknowledged a frame.
func (s *Station) afterOwnACK() {
	if s.owesAnswer {
		s.owesAnswer = false
		s.data.stalled = s.data.pending && s.step == idle && s.acts(stalledByJoin)
		s.sendCommand(joinResponse, s.joiner)
	}
}
