package radio

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/energy"
	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/replay/internal/record"
	"github.com/nsreplay/nsreplay/trace"
)

// Transceiver is one node's radio, under any MAC. A station embeds it, so that sensing a frame follows no pointer.
type Transceiver struct {
	// What every sensed frame touches comes first, to share cache lines.
	RxThreshold, SenseThreshold trace.Watts
	Battery                     energy.Battery

	Address             protocols.Address
	Power               protocols.Power
	ErrorsIn, ErrorsOut ErrorModel
	// Signal is the strength of the last frame whose packet went up. The MAC sets it.
	Signal trace.Watts
	// ChoosePower, if set, picks the power of a DATA frame from the strength of the CTS before it.
	ChoosePower func(cts trace.Watts) protocols.Power

	off, absent bool
	senseWhenOn trace.Watts
	errors      random.Stream // nil until it is needed
	streams     random.Streams
	recorder    *record.Recorder
}

// NewTransceiver returns the radio of node, which is at address.
func (c *Config) NewTransceiver(address protocols.Address, node trace.Node, battery energy.Battery,
	recorder *record.Recorder, streams random.Streams,
) Transceiver {
	own := c.Of(node)
	return Transceiver{
		RxThreshold: own.RxThreshold, SenseThreshold: own.SenseThreshold, senseWhenOn: own.SenseThreshold, Battery: battery,
		Address: address, Power: protocols.Power{Radiated: own.Power},
		ErrorsIn: c.errorsIn, ErrorsOut: c.errorsOut, streams: streams, recorder: recorder,
	}
}

// Radio returns t, so that a station which embeds it has this method of its interface.
func (t *Transceiver) Radio() *Transceiver { return t }

// PayToReceive bills a frame that arrives from start to end, and reports whether the node is still alive afterwards.
func (t *Transceiver) PayToReceive(start, end trace.Time) bool {
	t.Battery.Receive(start, end)
	dead := t.Battery.Empty()
	if dead || t.recorder.Packets && !t.Battery.Unlimited() {
		t.recorder.Battery(start, t.Address)
	}
	return !dead
}

// PayToSend bills a frame that is sent from start to end. The frame goes out whole even if it empties the battery.
func (t *Transceiver) PayToSend(start, end trace.Time, drawn trace.Watts) {
	if !t.Battery.Fitted() {
		return
	}
	t.Battery.Transmit(start, end, drawn)
	if t.Battery.Empty() {
		t.recorder.Battery(start, t.Address)
	}
}

// DataPower returns the power for a DATA frame that follows a CTS of the given strength.
func (t *Transceiver) DataPower(cts trace.Watts) protocols.Power {
	if t.ChoosePower == nil {
		return t.Power
	}
	power := t.ChoosePower(cts)
	return protocols.Power{Radiated: min(power.Radiated, t.Power.Radiated), Drawn: max(power.Drawn, 0)}
}
