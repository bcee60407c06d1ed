// Package ns2dcf is 802.11's distributed coordination function, frame by frame, as ns-2.35's Mac/802_11 behaves.
//
// Unlike ns-2 it schedules nothing for a node that merely senses a frame. Such
// a node notes when the frame will end, and works out what followed (NAV, EIFS,
// slots counted down) the next time that anything concerns it.
package ns2dcf

import (
	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/mac/dot11"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/replay/internal/simulator"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

const (
	linkDelay    = 25 * trace.Microsecond
	allowance    = 4 * trace.Microsecond // in every timeout, for the way there and back
	dataOverhead = dot11.PLCPSize + 34   // bytes that a frame adds to its packet
)

// Config holds the MAC's settings.
type Config struct {
	dot11.Config
	eifs trace.Time
}

// ReadConfig reads the mac.* settings.
func ReadConfig(r *setting.Reader) *Config {
	c := &Config{Config: dot11.ReadConfig(r, simulator.NS2)}
	c.eifs = c.SIFS + c.DIFS + c.PLCP*dot11.ACKSize/dot11.PLCPSize // an ACK sent wholly at the PLCP's rate
	return c
}

// Traits implements [mac.Config].
func (c *Config) Traits() mac.Traits {
	return mac.Traits{
		DataRate: c.DataRate, LinkDelay: linkDelay,
		UnicastDuration: dot11.WholeMicroseconds(c.SIFS + c.ACKTime),
		LongestUnicast:  radio.Distance(allowance / 2),
	}
}
