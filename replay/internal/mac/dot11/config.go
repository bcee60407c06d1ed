// Package dot11 holds what ns-2's and GloMoSim's 802.11 have in common: settings, frames and their airtimes.
package dot11

import (
	"github.com/nsreplay/nsreplay/replay/internal/simulator"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Config holds the settings of 802.11, and the times that follow from them.
type Config struct {
	DataRate, BasicRate             trace.BitRate
	PLCP, Slot, SIFS                trace.Time
	CWMin, CWMax                    int
	ShortRetryLimit, LongRetryLimit int
	RTSThreshold                    int32

	DIFS, RTSTime, CTSTime, ACKTime trace.Time // set by Derive
}

// ReadConfig reads the mac.* settings, with m's defaults.
func ReadConfig(r *setting.Reader, m simulator.Model) Config {
	spec := func(key, value, unit, help string) setting.Spec { return m.Spec("mac."+key, value, unit, help) }
	count := func(key, value, unit, help string, low, high int) int {
		return r.Int(spec(key, value, unit, help), low, high)
	}
	rate := func(key, help string) trace.BitRate {
		return r.Rate(spec(key, m.Pick("1Mb", "2Mb"), "", help), 1e3, 1e11)
	}
	span := func(key, value, help string) trace.Time {
		return r.Time(spec(key, value, "", help), trace.Microsecond, trace.Second)
	}
	c := Config{
		DataRate:        rate("data_rate", "rate of unicast data (dataRate_)"),
		BasicRate:       rate("basic_rate", "rate of broadcasts, RTS, CTS and ACK (basicRate_)"),
		RTSThreshold:    int32(count("rts_threshold", "0", "bytes", "smallest unicast frame that uses RTS/CTS", 0, 1e9)),
		CWMin:           count("cw_min", "31", "slots", "first contention window", 1, 1<<20),
		CWMax:           count("cw_max", "1023", "slots", "largest contention window", 1, 1<<20),
		ShortRetryLimit: count("short_retry_limit", m.Pick("7", "8"), "", "attempts at an RTS, or at DATA without one", 1, 1000),
		LongRetryLimit:  count("long_retry_limit", m.Pick("4", "5"), "", "attempts at DATA after a CTS", 1, 1000),
		Slot:            span("slot_time", "20us", "backoff slot"),
		SIFS:            span("sifs", "10us", "short interframe space"),
		PLCP:            span("plcp_time", "192us", "preamble and PLCP header"),
	}
	if c.CWMax < c.CWMin {
		r.Refuse("mac.cw_max", "%d is below mac.cw_min, %d", c.CWMax, c.CWMin)
	}
	c.Derive()
	return c
}

// Derive works out the times that follow from the settings. Call it after changing one.
func (c *Config) Derive() {
	c.DIFS = c.SIFS + 2*c.Slot
	c.RTSTime = c.Airtime(RTSSize, c.BasicRate)
	c.CTSTime = c.Airtime(CTSSize, c.BasicRate)
	c.ACKTime = c.Airtime(ACKSize, c.BasicRate)
}

// Airtime returns how long a frame lasts. Its size counts the PLCP header.
func (c *Config) Airtime(size int32, rate trace.BitRate) trace.Time {
	return c.PLCP + trace.Time(8e9*float64(size-PLCPSize)/float64(rate)+0.5)
}

// Widen returns the contention window that follows a failed attempt.
func (c *Config) Widen(window int) int { return min(2*window+1, c.CWMax) }

// WholeMicroseconds rounds as a duration field does.
func WholeMicroseconds(t trace.Time) trace.Time {
	return (t + trace.Microsecond/2) / trace.Microsecond * trace.Microsecond
}
