// Package glomodcf is 802.11's distributed coordination function as GloMoSim 2.03 behaves, with that
// simulator's two receivers. Given GloMoSim's random numbers, a run of still nodes repeats the real one.
//
// It schedules nothing for a node that merely senses or overhears a frame. Such a node notes when the medium
// will be free, and works out what followed (NAV, EIFS, backoff) the next time that anything concerns it.
package glomodcf

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/mac/dot11"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/replay/internal/simulator"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

const (
	// turnaround is how long the radio takes from the decision to send until the first bit. It is deaf meanwhile.
	turnaround = 5 * trace.Microsecond
	// eifsExcess is what EIFS adds to a SIFS, a DIFS and a PLCP header, at any bandwidth.
	eifsExcess = 160 * trace.Microsecond

	// Bytes that a frame adds to its packet.
	dataOverhead = dot11.PLCPSize + 28
	udpHeader    = 8
)

// Config holds the MAC's settings.
type Config struct {
	dot11.Config
	// The medium must be idle for one of these before the backoff runs.
	shortWait, eifs trace.Time
}

// ReadConfig reads the mac.* settings.
func ReadConfig(r *setting.Reader) *Config {
	c := &Config{Config: dot11.ReadConfig(r, simulator.GloMoSim)}
	if !r.Given("mac.basic_rate") {
		c.BasicRate = c.DataRate
		c.Derive()
		r.Derive("mac.basic_rate", float64(c.BasicRate), "mac.data_rate")
	}
	c.shortWait = max(0, c.DIFS-turnaround)
	c.eifs = c.SIFS + c.DIFS + c.PLCP + eifsExcess
	return c
}

// Traits implements [mac.Config].
func (c *Config) Traits() mac.Traits {
	return mac.Traits{
		DataRate:        c.DataRate,
		UnicastDuration: dot11.WholeMicroseconds(c.SIFS + c.ACKTime),
		LongestUnicast:  radio.Distance(c.Slot / 2), // every wait allows one slot for the way there and back
	}
}

func frameSize(p *protocols.Packet) int32 {
	if p.Class == trace.Data && !p.OverTCP {
		return p.Size + dataOverhead + udpHeader
	}
	return p.Size + dataOverhead
}
