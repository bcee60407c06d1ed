// Package ns2ext is ns-2.35's Mac/802_11Ext on its Phy/WirelessPhyExt, which is how ns-2 does 802.11a and 802.11p.
//
// A frame costs no event at a node that only hears it. The sender leaves it in that station's list of arrivals,
// and the station works through its arrivals and their ends the next time that anything concerns it.
//
// Stations keep time as ns-2 does, in floating-point seconds. A signal often arrives just as a slot ends, and rounding
// then decides whether the slot counts and whether two frames collide. The same sums give the same answers.
package ns2ext

import (
	"math"

	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/replay/internal/simulator"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

const (
	linkDelay = mac.NS2LinkDelay
	allowance = 10 * trace.Microsecond // in every timeout, for the way there and back
)

// Sizes in bytes.
const (
	dataHeader = 28
	rtsSize    = 20
	replySize  = 14 // a CTS or an ACK
)

// serviceBits are what 802.11a's PHY adds to a frame: 16 of service, and a tail of 6.
const serviceBits = 22

// seconds is an instant or a span, as ns-2 has it.
type seconds float64

const never = seconds(math.MaxFloat64)

func secondsOf(t trace.Time) seconds { return seconds(t.Seconds()) }

// onClock returns the nearest time that the engine's clock has.
func (s seconds) onClock() trace.Time { return trace.Time(float64(s*1e9) + 0.5) }

// Config holds the MAC's settings.
type Config struct {
	cwMin, cwMax                    int
	shortRetryLimit, longRetryLimit int
	rtsThreshold                    int32
	slot, sifs, header, symbol      seconds
	basic                           radio.Modulation
	extraBits                       int32
	quirks                          bool

	difs, eifs, rtsTime, replyTime seconds // set by derive
}

// ReadConfig reads the settings of the PHY and of the MAC.
func ReadConfig(r *setting.Reader) (radio.Config, *Config) {
	spec := func(key, value, unit, help string) setting.Spec {
		return simulator.NS2.Spec("mac."+key, value, unit, help)
	}
	count := func(key, value, unit, help string, low, high int) int {
		return r.Int(spec(key, value, unit, help), low, high)
	}
	span := func(key, value, help string) seconds {
		return secondsOf(r.Time(spec(key, value, "", help), trace.Microsecond, trace.Second))
	}
	p := radio.Profile(r.Choice(spec("profile", string(radio.StockProfile), "",
		"whose defaults the MAC and its PHY have"),
		string(radio.StockProfile), string(radio.Profile11a), string(radio.Profile11p)))
	phy := radio.ReadExtConfig(r, p)
	c := &Config{
		rtsThreshold: int32(count("rts_threshold", p.Pick("3000", "2346", "2346"), "bytes",
			"largest unicast frame that goes without RTS/CTS (RTSThreshold_)", 0, 1e9)),
		cwMin:           count("cw_min", "15", "slots", "first contention window (CWMin_)", 0, 1<<20),
		cwMax:           count("cw_max", "1023", "slots", "largest contention window (CWMax_)", 0, 1<<20),
		shortRetryLimit: count("short_retry_limit", "7", "", "attempts at an RTS, or at DATA without one", 1, 1000),
		longRetryLimit:  count("long_retry_limit", "4", "", "attempts at DATA after a CTS", 1, 1000),
		slot:            span("slot_time", p.Pick("9us", "9us", "13us"), "backoff slot (SlotTime_)"),
		sifs:            span("sifs", p.Pick("16us", "16us", "32us"), "short interframe space (SIFS_)"),
		header: span("header_time", p.Pick("20us", "20us", "40us"),
			"preamble and PLCP header (the MAC's HeaderDuration_)"),
		symbol: span("symbol_time", p.Pick("4us", "4us", "8us"), "one OFDM symbol (SymbolDuration_)"),
		basic: radio.Modulation(count("basic_modulation", "0", "",
			"scheme of RTS, CTS and ACK (the MAC's BasicModulationScheme_)", 0, 3)),
		quirks: r.Quirks(),
	}
	if r.Bool(spec("service_bits", "true", "", "a frame has 22 bits of service and tail (use_802_11a_flag_)")) {
		c.extraBits = serviceBits
	}
	if c.cwMax < c.cwMin {
		r.Refuse("mac.cw_max", "%d is below mac.cw_min, %d", c.cwMax, c.cwMin)
	}
	c.derive()
	if shortest := c.replyTime.onClock(); phy.Ext.HeaderTime > shortest {
		r.Refuse("radio.header_time", "%v is longer than a whole ACK, which takes %v: set mac.header_time to match",
			phy.Ext.HeaderTime, shortest)
	}
	return phy, c
}

func (c *Config) derive() {
	c.rtsTime, c.replyTime = c.airtime(rtsSize, c.basic), c.airtime(replySize, c.basic)
	c.difs = c.sifs + 2*c.slot
	c.eifs = c.sifs + c.difs + c.replyTime
}

// airtime returns how long a frame lasts: its header, and a whole number of symbols.
func (c *Config) airtime(size int32, scheme radio.Modulation) seconds {
	bits := scheme.BitsPerSymbol()
	symbols := (8*size + c.extraBits + bits - 1) / bits
	return c.header + seconds(c.symbol*seconds(symbols))
}

// durationField rounds to whole microseconds.
func durationField(span seconds) trace.Time {
	return trace.Time(float64(span*1e6)+0.5) * trace.Microsecond
}

// Traits implements [mac.Config].
func (c *Config) Traits() mac.Traits {
	return mac.Traits{
		Type:            trace.IEEE80211Ext,
		DataRate:        trace.BitRate(math.Round(float64(radio.Modulation(0).BitsPerSymbol()) / float64(c.symbol))),
		LinkDelay:       linkDelay,
		UnicastDuration: durationField(c.sifs + c.replyTime),
		LongestUnicast:  radio.Distance(allowance / 2),
	}
}
