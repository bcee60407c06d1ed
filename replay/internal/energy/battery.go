// Package energy is ns-2's battery: each frame is paid for at its first bit, no
// instant is paid for twice, and idle time is billed only with the next frame.
// GloMoSim's statistic is the same meter with other powers, and no battery behind it.
package energy

import (
	"math"

	"github.com/nsreplay/nsreplay/replay/internal/kernel"
	"github.com/nsreplay/nsreplay/trace"
)

// Battery is one node's store, or the lack of one.
type Battery struct {
	meter             *kernel.Meter // what receiving a frame changes
	fitted, suspended bool

	initial, transmit trace.Joules
	granted           trace.Joules // by Refill; negative if that took energy away
}

// NewBattery returns a full battery, or if initial is 0, at most a meter.
func NewBattery(initial trace.Joules, config *Config) Battery {
	meter := &kernel.Meter{Left: initial, IdlePower: config.Idle, ReceivePower: config.Receive}
	if initial == 0 {
		meter.Left = trace.Joules(math.Inf(1))
	}
	return Battery{meter: meter, fitted: initial > 0 || config.Continuous, initial: initial}
}

// KeepIn moves the battery's meter to where [kernel.Bill] finds it.
func (b *Battery) KeepIn(meter *kernel.Meter) {
	meter.Set(b.meter)
	b.meter = meter
}

// Fitted reports whether there is a battery or a meter.
func (b *Battery) Fitted() bool { return b.fitted }

// Empty reports whether a fitted battery has run out.
func (b *Battery) Empty() bool { return b.fitted && b.meter.Left <= 0 }

// Charge returns the energy left and at the start.
func (b *Battery) Charge() (left, initial trace.Joules) {
	return min(b.meter.Left, b.initial), b.initial
}

// Unlimited reports whether there is a meter, but no battery.
func (b *Battery) Unlimited() bool { return b.fitted && b.initial == 0 }

// Settle pays for the idle time up to now, and returns how much longer idling would take to empty the battery.
func (b *Battery) Settle(now trace.Time) trace.Time {
	if !b.suspended {
		b.pay(now, now, 0)
	}
	return trace.Seconds(float64(b.meter.Left) / float64(b.meter.IdlePower))
}

// Suspended reports whether time is free.
func (b *Battery) Suspended() bool { return b.suspended }

// Refill sets the energy that is left. What that adds or takes away does not count as used.
func (b *Battery) Refill(left trace.Joules) {
	if !b.fitted {
		return
	}
	b.granted += left - b.meter.Left
	b.meter.Left = left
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
	b.suspended, b.meter.PaidUntil = false, max(b.meter.PaidUntil, now)
}

// SetReceivePower changes what the radio draws in receiving.
func (b *Battery) SetReceivePower(power trace.Watts) { b.meter.ReceivePower = power }

// SetIdlePower changes what the radio draws while it is idle.
func (b *Battery) SetIdlePower(power trace.Watts) { b.meter.IdlePower = power }

// Receive pays for a frame that is sensed from start to end, as [kernel.Bill] does.
func (b *Battery) Receive(start, end trace.Time) {
	b.meter.ReceiveSpent += b.pay(start, end, b.meter.ReceivePower)
}

// Transmit pays for a frame that is sent from start to end.
func (b *Battery) Transmit(start, end trace.Time, power trace.Watts) {
	b.transmit += b.pay(start, end, power)
}

func (b *Battery) pay(start, end trace.Time, power trace.Watts) trace.Joules {
	if b.meter.IdlePower > 0 && start > b.meter.PaidUntil {
		b.meter.IdleSpent += b.draw(start-b.meter.PaidUntil, b.meter.IdlePower)
	}
	unpaid := max(0, end-max(start, b.meter.PaidUntil))
	b.meter.PaidUntil = max(b.meter.PaidUntil, end)
	b.meter.Active += unpaid
	return b.draw(unpaid, power)
}

func (b *Battery) draw(span trace.Time, power trace.Watts) trace.Joules {
	amount := kernel.Cost(span, power)
	if amount > b.meter.Left {
		amount = b.meter.Left
	}
	b.meter.Left -= amount
	return amount
}

// Reading returns the battery's state at now.
func (b *Battery) Reading(now trace.Time) trace.Energy {
	if !b.Fitted() {
		return trace.Energy{}
	}
	if b.Unlimited() {
		return trace.Energy{Level: trace.Audited, Unlimited: true, Idle: b.meter.IdleSpent, Transmit: b.transmit, Receive: b.meter.ReceiveSpent,
			AboveIdle: b.transmit + b.meter.ReceiveSpent - kernel.Cost(b.meter.Active, b.meter.IdlePower)}
	}
	active, unbilled := b.initial+b.granted-b.meter.Left-b.meter.IdleSpent, kernel.Cost(max(0, now-b.meter.PaidUntil), b.meter.IdlePower)
	if b.suspended {
		unbilled = 0
	}
	return trace.Energy{
		Level: trace.Audited, Initial: b.initial + b.granted, Left: b.meter.Left,
		Idle: b.meter.IdleSpent, Transmit: b.transmit, Receive: max(0, active-b.transmit),
		AboveIdle: active - kernel.Cost(b.meter.Active, b.meter.IdlePower),
		Unbilled:  min(b.meter.Left, unbilled),
	}
}
