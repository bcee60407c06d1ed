package radio

import (
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/simulator"
	"github.com/nsreplay/nsreplay/trace"
)

// Admit widens the config so that it carries whatever any node of s can ever sense.
func (c *Config) Admit(s *trace.Scenario) {
	for _, node := range s.Nodes {
		c.strongest = max(c.strongest, node.Radio.Power)
		if c.Model == simulator.NS2 {
			c.weakest = min(c.weakest, c.Of(node).SenseThreshold)
		}
	}
	if c.Model != simulator.NS2 {
		return
	}
	for _, change := range s.Changes {
		switch change.What {
		case "radio.tx_power":
			c.strongest = max(c.strongest, trace.Watts(change.Value))
		case "radio.sense_threshold":
			c.weakest = min(c.weakest, trace.Watts(change.Value))
		case "radio.system_loss":
			c.leastLoss = min(c.leastLoss, change.Value)
		}
	}
}

// Change carries out a change to the radio or its battery, and passes over any other.
func (t *Transceiver) Change(change trace.TimedChange) {
	watts := trace.Watts(change.Value)
	switch change.What {
	case trace.SwitchOff:
		t.off = true
		if !t.absent {
			t.Battery.Suspend(change.At)
		}
	case trace.SwitchOn:
		t.off = false
		if !t.absent {
			t.Battery.Resume(change.At)
		}
	case trace.EnergyLeft:
		t.Battery.Refill(trace.Joules(change.Value))
		t.recorder.Battery(change.At, t.Address)
	case "energy.tx_power":
		t.Power.Drawn = watts
	case "energy.rx_power":
		t.Battery.SetReceivePower(watts)
	case "energy.idle_power":
		t.Battery.SetIdlePower(watts)
	case "radio.tx_power":
		t.Power.Radiated = watts
	case "radio.rx_threshold":
		t.RxThreshold = watts
	case "radio.sense_threshold":
		t.senseWhenOn = watts
	case "radio.errors_in":
		t.ErrorsIn.Rate = change.Value
	case "radio.errors_out":
		t.ErrorsOut.Rate = change.Value
	}
	t.SenseThreshold = t.senseWhenOn
	if t.off {
		t.SenseThreshold = trace.Watts(math.Inf(1))
	}
}

// SetAbsent stops or restarts the radio and its battery, as the node leaves or enters the scene.
func (t *Transceiver) SetAbsent(absent bool, now trace.Time) {
	t.absent = absent
	if !absent || t.off { // so that the time before is not paid for
		t.Battery.Resume(now)
	}
	if absent || t.off {
		t.Battery.Suspend(now)
	}
}

// ThresholdWhenOn returns the weakest signal that the radio senses while it is on.
func (t *Transceiver) ThresholdWhenOn() trace.Watts { return t.senseWhenOn }

// Absent reports whether the node is out of the scene.
func (t *Transceiver) Absent() bool { return t.absent }

// Silent reports whether the radio is off, absent or out of energy, so that what the MAC sends goes nowhere.
func (t *Transceiver) Silent() bool { return t.off || t.absent || t.Battery.Empty() }

// SetSystemLoss gives one node a loss factor of its own, which counts for what it receives.
func (m *Medium) SetSystemLoss(node protocols.Address, loss float64) {
	if m.losses == nil {
		m.losses = slices.Repeat([]float64{m.config.systemLoss}, len(m.still))
	}
	m.losses[node] = loss
	for i := range m.still {
		m.still[i].edition = 0
	}
}

func (m *Medium) systemLoss(node protocols.Address) float64 {
	if m.losses == nil {
		return m.config.systemLoss
	}
	return m.losses[node]
}
