package wpan

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/replay/internal/record"
	"github.com/nsreplay/nsreplay/trace"
)

// kind is a frame's type.
type kind uint8

const (
	dataFrame kind = iota
	ackFrame
	beaconRequest
	beacon
	joinRequest
	poll
	joinResponse
)

func (k kind) isCommand() bool { return k != dataFrame && k != ackFrame && k != beacon }

// kinds holds each kind's name and size in a trace. A data frame has its packet's.
var kinds = [...]struct {
	name string
	size int32
}{
	ackFrame: {"ACK", ackSize}, beaconRequest: {"CM7", 8}, beacon: {"BCN", 11},
	joinRequest: {"CM1", 17}, poll: {"CM4", 16}, joinResponse: {"CM2", 25},
}

// header is what a frame says, apart from its packet.
type header struct {
	kind         kind
	number       uint8 // the sender's sequence number; in an ACK, that of the frame which it answers
	wantsACK     bool
	hasOldNumber bool // see numbering
	// Without ns-2's bugs, a long packet is split. These count the fragments before and after this one.
	earlier, later int32
	size           int32 // as traced
	from, to       protocols.Address
	uid            int64 // of the packet that the frame holds or acknowledges
}

// length returns the size that the PHY sees, which ns-2 keeps in one byte.
func (h *header) length() int32 { return h.size & 0xff }

// frame is one transmission. It returns to its channel's pool once nothing refers to it.
type frame struct {
	radio.Wave
	header
	packet  protocols.Packet // if it is a dataFrame
	airtime trace.Time
	band    band
	corrupt bool
	serial  uint64
	users   int

	overhearers []overhearer

	onTravel, onOverheard func()
}

// record reports what s did with a frame, unless s is dead or absent.
func (s *Station) record(kind trace.Kind, h *header, p *protocols.Packet, size int32, reason trace.Reason) {
	if s.Battery.Empty() || s.Absent() {
		return
	}
	c := s.channel
	c.described = record.Frame{Name: kinds[h.kind].name, UID: h.uid, NamesNextHop: true, Size: size,
		Receiver: h.to, Transmitter: h.from}
	if h.kind == dataFrame {
		c.described.Packet = p
	}
	c.recorder.Frame(s.now(), kind, s.Address, &c.described, reason)
}

func (s *Station) recordDrop(f *frame, reason trace.Reason) {
	s.record(trace.Drop, &f.header, &f.packet, f.length(), reason)
}

func (s *Station) recordArrival(f *frame) {
	if s.channel.recorder.Frames {
		s.record(trace.Receive, &f.header, &f.packet, f.size, trace.NoReason)
	}
}
