// Package mac is 802.11's distributed coordination function, frame by frame, as
// ns-2.35's Mac/802_11 behaves.
//
// Unlike ns-2 it schedules nothing for a node that merely senses a frame. Such
// a node notes when the frame will end, and works out what followed (NAV, EIFS,
// slots counted down) the next time that anything concerns it.
package mac

import (
	"math"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Sizes in bytes as traces show them, which counts the PLCP header.
const (
	plcpSize     = 24
	rtsSize      = 44
	ctsSize      = 38
	ackSize      = 38
	dataOverhead = 58
)

const (
	// propagationAllowance is what every timeout allows for the way there and back.
	propagationAllowance = 4 * trace.Microsecond
	// LongestUnicast is the distance, in metres, beyond which every reply comes too late.
	LongestUnicast = 600
	// LinkDelay is what ns-2's link layer adds to a packet in each direction.
	LinkDelay = 25 * trace.Microsecond
)

// Config holds the MAC's settings, and the times that follow from them.
type Config struct {
	DataRate, basicRate             trace.BitRate
	plcp, slot, sifs                trace.Time
	cwMin, cwMax                    int
	shortRetryLimit, longRetryLimit int
	rtsThreshold                    int32

	difs, eifs, rtsTime, ctsTime, ackTime trace.Time
}

// ReadConfig reads the mac.* settings.
func ReadConfig(r *setting.Reader) Config {
	spec := func(key, value, unit, help string) setting.Spec {
		return setting.Spec{Key: "mac." + key, Default: value, Unit: unit, Source: setting.NS2, Help: help}
	}
	c := Config{
		DataRate:        r.Rate(spec("data_rate", "1Mb", "", "rate of unicast data (dataRate_)"), 1e3, 1e11),
		basicRate:       r.Rate(spec("basic_rate", "1Mb", "", "rate of broadcasts, RTS, CTS and ACK (basicRate_)"), 1e3, 1e11),
		rtsThreshold:    int32(r.Int(spec("rts_threshold", "0", "bytes", "smallest unicast frame that uses RTS/CTS"), 0, 1e9)),
		cwMin:           r.Int(spec("cw_min", "31", "slots", "first contention window"), 1, 1<<20),
		cwMax:           r.Int(spec("cw_max", "1023", "slots", "largest contention window"), 1, 1<<20),
		shortRetryLimit: r.Int(spec("short_retry_limit", "7", "", "attempts at an RTS, or at DATA without one"), 1, 1000),
		longRetryLimit:  r.Int(spec("long_retry_limit", "4", "", "attempts at DATA after a CTS"), 1, 1000),
		slot:            r.Time(spec("slot_time", "20us", "", "backoff slot"), trace.Microsecond, trace.Second),
		sifs:            r.Time(spec("sifs", "10us", "", "short interframe space"), trace.Microsecond, trace.Second),
		plcp:            r.Time(spec("plcp_time", "192us", "", "preamble and PLCP header"), trace.Microsecond, trace.Second),
	}
	if c.cwMax < c.cwMin {
		r.Refuse("mac.cw_max", "%d is below mac.cw_min, %d", c.cwMax, c.cwMin)
	}
	c.difs = c.sifs + 2*c.slot
	c.rtsTime, c.ctsTime, c.ackTime = c.airtime(rtsSize, c.basicRate), c.airtime(ctsSize, c.basicRate), c.airtime(ackSize, c.basicRate)
	c.eifs = c.sifs + c.difs + c.plcp*ackSize/plcpSize // an ACK sent wholly at the PLCP's rate
	return c
}

// UnicastDuration returns the duration field of a unicast DATA frame.
func (c *Config) UnicastDuration() trace.Time { return wholeMicroseconds(c.sifs + c.ackTime) }

func (c *Config) airtime(size int32, rate trace.BitRate) trace.Time {
	return c.plcp + trace.Time(math.Round(8e9*float64(size-plcpSize)/float64(rate)))
}

// wholeMicroseconds rounds as a duration field does.
func wholeMicroseconds(t trace.Time) trace.Time {
	return (t + trace.Microsecond/2) / trace.Microsecond * trace.Microsecond
}
