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
	linkDelay  = mac.NS2LinkDelay
	allowance  = 4 * trace.Microsecond // in every timeout, for the way there and back
	dataHeader = 34                    // bytes that a frame adds to its packet, besides the PLCP's
)

// Config holds the MAC's settings.
type Config struct {
	dot11.Config
	plcpSize        int32 // bytes
	eifs, exactEIFS trace.Time
	captureRatio    float64
	quirks          bool
}

// ReadConfig reads the mac.* settings.
func ReadConfig(r *setting.Reader) *Config {
	c := &Config{Config: dot11.ReadConfig(r, simulator.NS2), quirks: r.Quirks()}
	c.plcpSize = int32(r.Int(simulator.NS2.Spec("mac.plcp_size", "24", "bytes", "their size, which counts in EIFS and in frames' sizes"), 1, 1e4))
	c.derive()
	return c
}

func (c *Config) derive() {
	c.Derive()
	c.exactEIFS = c.SIFS + c.DIFS + c.PLCP*trace.Time(c.sizeOf(dot11.ACKSize))/trace.Time(c.plcpSize) // an ACK sent wholly at the PLCP's rate
	c.eifs = dot11.WholeMicroseconds(c.exactEIFS)                                                     // it is kept as a NAV
}

// sizeOf returns the size of a frame that would have the given one with the usual PLCP header.
func (c *Config) sizeOf(usual int32) int32 { return usual - dot11.PLCPSize + c.plcpSize }

// airtime is Airtime for a size that counts this config's PLCP header.
func (c *Config) airtime(size int32, rate trace.BitRate) trace.Time {
	return c.Airtime(size-c.plcpSize+dot11.PLCPSize, rate)
}

// Traits implements [mac.Config].
func (c *Config) Traits() mac.Traits {
	return mac.Traits{
		DataRate: c.DataRate, LinkDelay: linkDelay,
		UnicastDuration: dot11.WholeMicroseconds(c.SIFS + c.ACKTime),
		LongestUnicast:  radio.Distance(allowance / 2),
	}
}
