// Package energy is ns-2's battery: each frame is paid for at its first bit, no
// instant is paid for twice, and idle time is billed only with the next frame.
// GloMoSim's statistic is the same meter with other powers, and no battery behind it.
package energy

import (
	"math"

	"github.com/nsreplay/nsreplay/trace"
)

// Battery is one node's store. The zero value is no battery at all.
type Battery struct {
	left      trace.Joules
	paidUntil trace.Time
	active    trace.Time
	config    *Config

	initial, idle, transmit, receive trace.Joules
	granted                          trace.Joules // by Refill; negative if that took energy away
	suspended                        bool
}

// NewBattery returns a full battery, or if initial is 0, at most a meter.
func NewBattery(initial trace.Joules, config *Config) Battery {
	switch {
	case initial == 0 && config.Continuous:
		return Battery{left: trace.Joules(math.Inf(1)), config: config}
	case initial == 0:
		return Battery{}
	}
	return Battery{left: initial, initial: initial, config: config}
}

// Fitted reports whether there is a battery or a meter.
func (b *Battery) Fitted() bool { return b.config != nil }

// Empty reports whether a fitted battery has run out.
func (b *Battery) Empty() bool { return b.left <= 0 && b.config != nil }

// Charge returns the energy left and at the start.
func (b *Battery) Charge() (left, initial trace.Joules) { return min(b.left, b.initial), b.initial }

// Unlimited reports whether there is a meter, but no battery.
func (b *Battery) Unlimited() bool { return b.config != nil && b.initial == 0 }

// Settle pays for the idle time up to now, and returns how much longer idling would take to empty the battery.
func (b *Battery) Settle(now trace.Time) trace.Time {
	if !b.suspended {
		b.pay(now, now, 0)
	}
	return trace.Seconds(float64(b.left) / float64(b.config.Idle))
}

// Suspended reports whether time is free.
func (b *Battery) Suspended() bool { return b.suspended }

// Refill sets the energy that is left. What that adds or takes away does not count as used.
func (b *Battery) Refill(left trace.Joules) {
	b.granted += left - b.left
	b.left = left
}

// Suspend pays for the idle time up to now. From then on, time is free until Resume.
func (b *Battery) Suspend(now trace.Time) {
	if b.Fitted() { // even for the time since an earlier Suspend, as in ns-2
		b.pay(now, now, 0)
	}
	b.suspended = true
}

// Resume ends the time that is free. As in ns-2, it also forgives idle time that was not yet paid for.
func (b *Battery) Resume(now trace.Time) {
	b.suspended, b.paidUntil = false, max(b.paidUntil, now)
}

// OwnConfig returns powers that can be changed for this battery alone.
func (b *Battery) OwnConfig() *Config {
	if !b.Fitted() {
		return &Config{}
	}
	own := *b.config
	b.config = &own
	return &own
}

// Receive pays for a frame that is sensed from start to end.
func (b *Battery) Receive(start, end trace.Time) { b.receive += b.pay(start, end, b.config.Receive) }

// ReceiveIfAmple is Receive for a battery that will outlast the frame. Otherwise it pays nothing, and reports false.
func (b *Battery) ReceiveIfAmple(start, end trace.Time) bool {
	from := max(start, b.paidUntil)
	until := max(end, from)
	idle, receive := cost(from-b.paidUntil, b.config.Idle), cost(until-from, b.config.Receive)
	left := b.left - idle - receive
	if left <= 0 {
		return false
	}
	b.left, b.paidUntil = left, until
	b.active += until - from
	b.idle += idle
	b.receive += receive
	return true
}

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
	if b.Unlimited() {
		return trace.Energy{Level: trace.Audited, Unlimited: true, Idle: b.idle, Transmit: b.transmit, Receive: b.receive,
			AboveIdle: b.transmit + b.receive - cost(b.active, b.config.Idle)}
	}
	active, unbilled := b.initial+b.granted-b.left-b.idle, cost(max(0, now-b.paidUntil), b.config.Idle)
	if b.suspended {
		unbilled = 0
	}
	return trace.Energy{
		Level: trace.Audited, Initial: b.initial + b.granted, Left: b.left,
		Idle: b.idle, Transmit: b.transmit, Receive: max(0, active-b.transmit),
		AboveIdle: active - cost(b.active, b.config.Idle),
		Unbilled:  min(b.left, unbilled),
	}
}
