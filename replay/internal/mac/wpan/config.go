// Package wpan is 802.15.4 without beacons, as ns-2.35's Mac/802_15_4 behaves over Phy/WirelessPhy/802_15_4.
//
// A node that only senses a frame gets no event: it notes the frame's power and end, for its next channel check.
// docs/wpan.md describes the rules, and docs/quirks.md those of them that are bugs of ns-2.
package wpan

import (
	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/replay/internal/simulator"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// The 2.4 GHz PHY and the standard's defaults. No variable of ns-2 changes them.
const (
	dataRate trace.BitRate = 250e3

	byteTime   = 32 * trace.Microsecond
	slotTime   = 320 * trace.Microsecond
	checkTime  = 128 * trace.Microsecond // of a channel check, which looks only at the instant halfway through
	turnaround = 192 * trace.Microsecond // between sending and listening, either way
	ackWait    = 864 * trace.Microsecond
	shortGap   = 192 * trace.Microsecond // before a short frame goes up
	longGap    = 640 * trace.Microsecond
	linkDelay  = mac.NS2LinkDelay

	leastExponent, mostExponent = 3, 5 // of the backoff window
	mostChecks                  = 5    // in one attempt
	mostTimeouts                = 4    // of one frame

	// Sizes in bytes.
	phyHeader    = 6
	macHeader    = 7
	ackSize      = 5
	longestShort = 18 // the longest frame that takes the short gap
	longestFrame = 127
)

// LongestPayload is the bytes of the longest packet that a frame holds.
const LongestPayload = longestFrame - macHeader

// callback says when routing gets a unicast packet back. The values are those of ns-2's wpanCmd callBack.
type callback int

const (
	never callback = iota
	onFailure
	always
)

// Config holds the MAC's settings.
type Config struct {
	acks     bool
	callback callback
	quirks   bool
}

// ReadConfig reads the settings of 802.15.4.
func ReadConfig(r *setting.Reader) *Config {
	spec := simulator.NS2.Spec
	return &Config{
		acks: r.Bool(spec(trace.WPANAcks, "true", "", "unicast data is acknowledged and retried (wpanCmd ack4data)")),
		callback: callback(r.Int(spec(trace.WPANCallback, "1", "",
			"routing is told of a unicast never (0), if it fails (1), or always (2) (wpanCmd callBack)"), 0, 2)),
		quirks: r.Quirks(),
	}
}

// Traits implements [mac.Config].
func (c *Config) Traits() mac.Traits {
	return mac.Traits{
		Type: trace.IEEE802154, DataRate: dataRate, LinkDelay: linkDelay,
		LongestUnicast: radio.Distance((ackWait - turnaround - airtime(ackSize)) / 2),
	}
}

// airtime returns how long a frame lasts. Its size counts the MAC's header, and not the PHY's.
func airtime(size int32) trace.Time { return trace.Time(size+phyHeader) * byteTime }
