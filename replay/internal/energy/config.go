package energy

import (
	"github.com/nsreplay/nsreplay/replay/internal/simulator"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// GloMoSim's radio always draws its floor, and in sending this many times the radiated power besides.
const (
	glomosimFloor     trace.Watts = 0.9
	glomosimAmplifier float64     = 16
)

// Config is what the radio draws, and the battery of nodes that have none of their own.
type Config struct {
	Initial                 trace.Joules // 0 for no battery
	Transmit, Receive, Idle trace.Watts
	// Continuous meters every node, with a battery or without, and bills idle time as it passes.
	Continuous bool

	followsRadiated bool
}

// ReadConfig reads the energy.* settings, for a radio that sends with the given power.
func ReadConfig(r *setting.Reader, m simulator.Model, radiated trace.Watts) Config {
	power := func(key, value, help string) trace.Watts { return r.Power(m.Spec(key, value, "", help), 0, 1e6) }
	c := Config{
		Initial: trace.Joules(r.Float(m.Spec("energy.initial", "", "J",
			"each node's battery; with none or 0, "+m.Pick("energy is not modelled", "energy never runs out")), 0, 1e9)),
		Transmit:   power("energy.tx_power", m.Pick("0.66", ""), "drawn while sending"),
		Receive:    power("energy.rx_power", m.Pick("0.395", "0.9"), m.Pick("drawn while sensing a frame", "drawn while decoding a frame")),
		Idle:       power("energy.idle_power", m.Pick("0", "0.9"), "drawn otherwise"),
		Continuous: m == simulator.GloMoSim,
	}
	if c.followsRadiated = c.Continuous && !r.Given("energy.tx_power"); c.followsRadiated {
		r.Derive("energy.tx_power", float64(c.DrawnToRadiate(radiated)), "radio.tx_power")
	}
	return c
}

// DrawnToRadiate returns what a node draws while sending, if that is its full power.
func (c *Config) DrawnToRadiate(radiated trace.Watts) trace.Watts {
	if c.followsRadiated {
		return glomosimFloor + trace.Watts(glomosimAmplifier*float64(radiated))
	}
	return c.Transmit
}
