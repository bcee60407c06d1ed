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
)

// pan is a node's part in setting up a PAN. Data needs none of it, but it costs frames and spells of deafness.
type pan struct {
	role         role
	scanExponent int
	panStep      panStep
	panTimer     timer
	parent       protocols.Address // Nobody until a scan finds one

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
		s.sendAtOnce(poll, s.parent)
	case awaitingResponse:
		s.startOver()
	default:
	}
}

func (s *Station) beginScan() {
	s.panStep, s.parent = scanning, protocols.Nobody
	s.scan(firstBand)
}

func (s *Station) scan(b band) {
	s.band = b
	s.sendCommand(beaconRequest, protocols.Broadcast)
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
	case s.role == coordinator:
		s.panStep, s.band, s.admits = notStarting, firstBand, true
		s.resume()
	case s.parent == protocols.Nobody: // it stays on the last band meanwhile
		s.startOver()
	default:
		s.panStep, s.band = requesting, firstBand
		s.sendCommand(joinRequest, s.parent)
	}
}

func (s *Station) startOver() {
	s.awaitPAN(aboutToStart, restartWait)
	s.resume()
}

func (s *Station) setCommand(k kind, to protocols.Address) {
	s.command = outgoing{pending: true, header: header{kind: k, size: kinds[k].size, from: s.Address, to: to,
		wantsACK: k != beacon && k != beaconRequest}}
	if k != beacon {
		s.command.number = s.newNumber()
	}
	if s.step.contends() {
		s.abandonAccess(idle)
	}
}

// sendCommand sends a command ahead of any packet.
func (s *Station) sendCommand(k kind, to protocols.Address) {
	s.setCommand(k, to)
	s.resume()
}

// sendAtOnce sends a command with no backoff and no check.
func (s *Station) sendAtOnce(k kind, to protocols.Address) {
	s.setCommand(k, to)
	if s.step != idle || s.ackStep != noACK {
		return
	}
	s.current = &s.command
	if s.radioOff {
		s.await(turning, 0)
	} else {
		s.turnToSend()
	}
}

// finishCommand runs when the node's command has been sent and, if need be, acknowledged, or has failed.
func (s *Station) finishCommand(succeeded bool) {
	switch k := s.command.kind; {
	case k == beaconRequest && succeeded:
		s.awaitPAN(scanning, turnaround+superframe*(1<<s.scanExponent+1))
	case k == beaconRequest:
		s.finishBand()
	case k == joinRequest && succeeded:
		s.radioOff, s.listensFrom = true, trace.Never
		s.awaitPAN(awaitingDecision, responseWait)
	case k == poll && succeeded:
		s.awaitPAN(awaitingResponse, responseWait)
	case k == joinRequest, k == poll:
		s.startOver()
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
	case f.kind == joinResponse && s.panStep == awaitingResponse:
		s.panTimer.stop()
		s.panStep, s.admits = notStarting, s.role == router
	}
}

// afterOwnACK runs when the node has acknowledged a frame.
func (s *Station) afterOwnACK() {
	if s.owesAnswer {
		s.owesAnswer = false
		if s.step == deferring {
			s.step = idle
		}
		s.sendAtOnce(joinResponse, s.joiner)
	}
}
