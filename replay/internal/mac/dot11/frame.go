package dot11

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/record"
	"github.com/nsreplay/nsreplay/trace"
)

// Sizes in bytes as traces show them, which counts the PLCP header.
const (
	PLCPSize = 24
	RTSSize  = 44
	CTSSize  = 38
	ACKSize  = 38
)

// Kind is a frame's type.
type Kind uint8

// The kinds.
const (
	NoFrame Kind = iota
	RTS
	CTS
	Data
	ACK
)

var names = [...]string{RTS: "RTS", CTS: "CTS", ACK: "ACK"}

// Frame is what one transmission says.
type Frame struct {
	Kind                  Kind
	Size                  int32
	Transmitter, Receiver protocols.Address
	Airtime               trace.Time
	Duration              trace.Time       // the duration field
	Packet                protocols.Packet // if Kind is Data

	described record.Frame // what Record last returned
}

// Record describes f with its size on the air.
func (f *Frame) Record() *record.Frame {
	r := &f.described
	r.Name, r.Size, r.Duration, r.Receiver = names[f.Kind], f.Size, f.Duration, f.Receiver
	r.Transmitter, r.Packet = 0, nil
	if f.Kind == RTS || f.Kind == Data { // CTS and ACK do not name their sender
		r.Transmitter = f.Transmitter
	}
	if f.Kind == Data {
		r.Packet = &f.Packet
	}
	return r
}

// RecordUnwrapped describes f as it is once the MAC has taken its header off.
func (f *Frame) RecordUnwrapped() *record.Frame {
	r := f.Record()
	if f.Kind == Data {
		r.Size = f.Packet.Size
	}
	return r
}

// Tappable reports whether promiscuous stations want f.
func (f *Frame) Tappable() bool {
	return f.Kind == Data && f.Receiver != protocols.Broadcast && f.Packet.Class != trace.ARP && !f.Packet.SkipsListeners
}
