// Package energy is ns-2's battery: each frame is paid for at its first bit, no
// instant is paid for twice, and idle time is billed only with the next frame.
package energy

import (
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Config is what the radio draws, and the battery of nodes that have none of their own.
type Config struct {
	Initial                 trace.Joules // 0 for no battery
	Transmit, Receive, Idle trace.Watts
}

// ReadConfig reads the energy.* settings.
func ReadConfig(r *setting.Reader) Config {
	power := func(key, value, help string) trace.Watts {
		return trace.Watts(r.Float(setting.Spec{Key: key, Default: value, Unit: "W", Source: setting.NS2, Help: help}, 0, 1e6))
	}
	return Config{
		Initial: trace.Joules(r.Float(setting.Spec{Key: "energy.initial", Unit: "J", Source: setting.NS2,
			Help: "each node's battery; with none or 0, energy is not modelled"}, 0, 1e9)),
		Transmit: power("energy.tx_power", "0.66", "drawn while sending"),
		Receive:  power("energy.rx_power", "0.395", "drawn while sensing a frame"),
		Idle:     power("energy.idle_power", "0", "drawn otherwise"),
	}
}

// Battery is one node's store. The zero value is no battery at all.
type Battery struct {
	left      trace.Joules
	paidUntil trace.Time
	active    trace.Time
	config    *Config

	initial, idle, transmit trace.Joules
}

// NewBattery returns a full battery, or none if initial is 0.
func NewBattery(initial trace.Joules, config *Config) Battery {
	if initial == 0 {
		return Battery{}
	}
	return Battery{left: initial, initial: initial, config: config}
}

// Fitted reports whether there is a battery.
func (b *Battery) Fitted() bool { return b.config != nil }

// Empty reports whether a fitted battery has run out.
func (b *Battery) Empty() bool { return b.left <= 0 && b.config != nil }

// Charge returns the energy left and at the start.
func (b *Battery) Charge() (left, initial trace.Joules) { return b.left, b.initial }

// Receive pays for a frame that is sensed from start to end.
func (b *Battery) Receive(start, end trace.Time) { b.pay(start, end, b.config.Receive) }

// Transmit pays for a frame that is sent from start to end.
func (b *Battery) Transmit(start, end trace.Time, power trace.Watts) {
	b.transmit += b.pay(start, end, power)
}

func (b *Battery) pay(start, end trace.Time, power trace.Watts) trace.Joules {
	if b.config.Idle > 0 && start > b.paidUntil {
		b.idle += b.draw(start-b.paidUntil, b.config.Idle)
	}
	unpaid := max(0, end-max(start, b.paidUntil))
	b.paidUntil = max(b.paidUntil, end)
	b.active += unpaid
	return b.draw(unpaid, power)
}

func (b *Battery) draw(span trace.Time, power trace.Watts) trace.Joules {
	amount := cost(span, power)
	if amount > b.left {
		amount = b.left
	}
	b.left -= amount
	return amount
}

func cost(span trace.Time, power trace.Watts) trace.Joules {
	return trace.Joules(float64(span) * 1e-9 * float64(power))
}

// Reading returns the battery's state at now.
func (b *Battery) Reading(now trace.Time) trace.Energy {
	if !b.Fitted() {
		return trace.Energy{}
	}
	active := b.initial - b.left - b.idle
	return trace.Energy{
		Level: trace.Audited, Initial: b.initial, Left: b.left,
		Idle: b.idle, Transmit: b.transmit, Receive: max(0, active-b.transmit),
		AboveIdle: active - cost(b.active, b.config.Idle),
		Unbilled:  min(b.left, cost(max(0, now-b.paidUntil), b.config.Idle)),
	}
}
