package wpan

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// Change implements [mac.Changer].
func (s *Station) Change(change trace.TimedChange) {
	s.Transceiver.Change(change)
	switch change.What {
	case "radio.capture_ratio":
		s.captureRatio = change.Value
	case trace.WPANAcks:
		s.acks = change.Value != 0
	case trace.WPANCallback:
		s.callback = callback(change.Value)
	case trace.LinkDown, trace.LinkUp:
		s.setLink(trace.NodeID(change.Value), change.What == trace.LinkDown)
	case trace.NodeDown:
		s.down = true
	case trace.NodeUp:
		s.comeUp()
	case trace.StartCoordinator:
		s.startPAN(coordinator, int(change.Value), change.At)
	case trace.StartRouter:
		s.startPAN(router, int(change.Value), change.At)
	case trace.StartDevice:
		s.startPAN(endDevice, int(change.Value), change.At)
	}
}

func (s *Station) setLink(peer trace.NodeID, isDown bool) {
	if s.linksDown == nil {
		s.linksDown, s.channel.hasLinksDown = map[protocols.Address]bool{}, true
	}
	if address, exists := s.channel.recorder.Address(peer); exists {
		s.linksDown[address] = isDown
	}
}

// ignores reports whether f comes over a link that is down, and so is not on the air at s.
func (s *Station) ignores(f *frame) bool { return s.channel.stations[f.from].linksDown[s.Address] }

// comeUp ends a node-down. The packet that ran into it is lost.
func (s *Station) comeUp() {
	wasDown := s.down
	s.down = false
	isStuck := s.step == hung || s.step == idle && s.data.pending && s.data.stalled
	if !wasDown || !isStuck {
		return
	}
	if s.data.pending && s.packet.IsTraffic() {
		s.channel.recorder.Drop(trace.Queue, s.Address, &s.packet, trace.NodeAbsent)
	}
	s.step, s.data.pending, s.command.pending = idle, false, false
	s.takeNext()
}
