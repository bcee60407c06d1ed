package mac

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/replay/internal/record"
	"github.com/nsreplay/nsreplay/trace"
)

type frameKind uint8

const (
	noFrame frameKind = iota
	rts
	cts
	data
	ack
)

var frameNames = [...]string{rts: "RTS", cts: "CTS", ack: "ACK"}

// frame is one transmission. It returns to its channel's pool once every listener has dealt with it.
type frame struct {
	kind       frameKind
	corrupt    bool
	tapped     bool // promiscuous stations take it too
	size       int32
	sender     *Station
	receiver   protocols.Address
	start      trace.Time
	airtime    trace.Time
	duration   trace.Time // the duration field
	captureNAV trace.Time // how long it silences a node whose frame survives it
	serial     uint64
	// overheardUntil keeps it from being reused while a GloMoSim receiver may yet report losing it, or a tap is due.
	overheardUntil trace.Time
	packet         protocols.Packet // if kind is data

	travelling  []radio.Signal // signals that have yet to arrive
	listeners   []listener
	nextTurn    int // in listeners
	overhearers []listener

	onTravel, onEnd, onDelivery, onOverheard func()

	described record.Frame // what record last returned
}

// listener is a node that locked on to a frame, with power enough to decode it.
type listener struct {
	station *Station
	end     trace.Time
	power   trace.Watts
	intact  bool // known once the station has caught up with end
}

// before orders by distance, which the power tells where rounding has made the ends equal.
func (l *listener) before(other *listener) bool {
	if l.end != other.end {
		return l.end < other.end
	}
	return l.power > other.power || l.power == other.power && l.station.address < other.station.address
}

// record describes f with its size on the air.
func (f *frame) record() *record.Frame {
	r := &f.described
	r.Name, r.Size, r.Duration, r.Receiver, r.Transmitter, r.Packet = frameNames[f.kind], f.size, f.duration, f.receiver, 0, nil
	if f.kind == rts || f.kind == data { // CTS and ACK do not name their sender
		r.Transmitter = f.sender.address
	}
	if f.kind == data {
		r.Packet = &f.packet
	}
	return r
}

// recordUnwrapped describes f as it is once the MAC has taken its header off.
func (f *frame) recordUnwrapped() *record.Frame {
	r := f.record()
	if f.kind == data {
		r.Size = f.packet.Size
	}
	return r
}
