package radio

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/simulator"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// ExtPHY is what ns-2's Phy/WirelessPhyExt has beyond a Config. It decodes by the ratio of a signal to noise and
// interference (SINR), and senses the carrier by the sum of all that it hears.
type ExtPHY struct {
	NoiseFloor trace.Watts
	// MonitorThreshold is the weakest signal that counts as interference.
	MonitorThreshold trace.Watts
	HeaderTime       trace.Time
	HeaderSINR       float64 // what a frame needs until its header has ended
	// A new frame may take the receiver from one that is in its header, or in its body, at these SINRs.
	PreambleCapture, DataCapture         bool
	PreambleCaptureSINR, DataCaptureSINR float64
}

// Modulation is one of the PHY's four schemes: BPSK, QPSK, QAM16 and QAM64.
type Modulation int

// BitsPerSymbol returns how much data a symbol holds.
func (m Modulation) BitsPerSymbol() int32 { return 24 << m }

// SINR returns what a frame's body needs: 5, 8, 15 or 25 dB, as ns-2 rounds them.
func (m Modulation) SINR() float64 { return [...]float64{3.1623, 6.3096, 31.6228, 316.2278}[m] }

// Profile is a set of defaults for 802.11Ext, and a value of the setting mac.profile.
type Profile string

// The profiles: ns-2's own defaults, and the values of its two example files.
const (
	StockProfile Profile = "ns2"
	Profile11a   Profile = "802.11a"
	Profile11p   Profile = "802.11p"
)

// Pick returns the text that goes with p.
func (p Profile) Pick(stock, a, vehicular string) string {
	switch p {
	case Profile11a:
		return a
	case Profile11p:
		return vehicular
	}
	return stock
}

// ReadExtConfig reads the radio.* settings of 802.11Ext's PHY.
func ReadExtConfig(r *setting.Reader, p Profile) Config {
	spec := func(key, value, help string) setting.Spec { return simulator.NS2.Spec("radio."+key, value, "", help) }
	power := func(key, value, help string, low trace.Watts) trace.Watts {
		return r.Power(spec(key, value, help), low, 1e6)
	}
	ratio := func(key, value, help string) float64 { return r.Float(spec(key, value, help), 0, 1e30) }
	c := Config{
		Model:       simulator.NS2,
		Propagation: readPropagation(r, simulator.NS2),
		Power:       power("tx_power", p.Pick("0.1", "0.001", "0.001"), "radiated power (Pt_)", 1e-12),
		SenseThreshold: power("sense_threshold", p.Pick("6.30957e-12", "6.31e-12", "3.162e-12"),
			"sum of noise and signals at which the carrier is busy (CSThresh_)", 1e-30),
	}
	c.Ext = &ExtPHY{
		NoiseFloor: power("noise_floor", p.Pick("7.96159e-14", "2.512e-13", "1.26e-13"), "noise (noise_floor_)", 1e-30),
		MonitorThreshold: power("monitor_threshold", p.Pick("2.653e-14", "1.259e-13", "6.31e-14"),
			"weakest signal that interferes (PowerMonitorThresh_)", 0),
		HeaderTime: r.Time(spec("header_time", p.Pick("20us", "20us", "40us"),
			"how long a receiver takes a frame to be in its header (the PHY's HeaderDuration_)"), 0, trace.Second),
		HeaderSINR: Modulation(r.Int(spec("basic_modulation", "0",
			"the scheme whose SINR a header needs (the PHY's BasicModulationScheme_)"), 0, 3)).SINR(),
		PreambleCapture: r.Bool(spec("preamble_capture", "true",
			"a new frame may take over during a header (PreambleCaptureSwitch_)")),
		PreambleCaptureSINR: ratio("preamble_capture_ratio", p.Pick("3.1623", "2.5118", "2.5118"),
			"the SINR that it needs for that (SINR_PreambleCapture_)"),
		DataCapture: r.Bool(spec("data_capture", "false",
			"a new frame may take over during a body (DataCaptureSwitch_)")),
		DataCaptureSINR: ratio("data_capture_ratio", p.Pick("10", "100", "100"),
			"the SINR that it needs for that (SINR_DataCapture_)"),
	}
	c.readPath(r, p.Pick("5.18e9", "5.18e9", "5.9e9"))
	c.readCutoff(r)
	c.RxThreshold, c.weakest = c.Ext.weakestDecoded(r.Quirks())
	c.readExtRanges(r)
	if c.SenseThreshold <= c.Ext.NoiseFloor {
		r.Warnf("radio.sense_threshold is not above radio.noise_floor, so once a node has heard a frame, " +
			"its carrier is never clear again, as in ns-2")
	}
	return c
}

// weakestDecoded returns the weakest signal that is decoded on a quiet channel, and the weakest that matters at all.
func (e *ExtPHY) weakestDecoded(quirks bool) (decoded, matters trace.Watts) {
	decoded = e.NoiseFloor * trace.Watts(max(e.HeaderSINR, Modulation(0).SINR()))
	if !quirks {
		return decoded, min(decoded, e.MonitorThreshold)
	}
	// ns-2 takes a signal's power off the sum even if it was too weak to be added. So such a signal
	// is never decoded, unless it is just below the noise.
	justBelowNoise := e.NoiseFloor * trace.Watts(e.HeaderSINR/(1+e.HeaderSINR))
	return max(decoded, e.MonitorThreshold), min(justBelowNoise, e.MonitorThreshold)
}

// readExtRanges derives the two ranges, or else the power and the threshold from a range that was given.
func (c *Config) readExtRanges(r *setting.Reader) {
	distance := func(key, help string) float64 { return r.Float(simulator.NS2.Spec(key, "", "m", help), 1e-3, 1e6) }
	decodeRange := distance("radio.range", "distance up to which frames are decoded; sets tx_power")
	senseRange := distance("radio.sense_range",
		"distance up to which one frame makes the carrier busy; sets sense_threshold")
	const margin = 1e-12 // rounding must not put a node at exactly such a distance out of range
	if decodeRange == 0 {
		r.Derive("radio.range", c.DecodeRange(), "radio.noise_floor")
	} else {
		if r.Given("radio.tx_power") {
			r.Warnf("under 802.11Ext, radio.range replaces radio.tx_power")
		}
		c.Power = c.RxThreshold / trace.Watts(c.gainAt(decodeRange)*(1-margin))
		c.strongest = c.Power
		r.Derive("radio.tx_power", float64(c.Power), "radio.range")
	}
	if senseRange == 0 {
		weakestSensed := max(c.SenseThreshold-c.Ext.NoiseFloor, c.Ext.MonitorThreshold, 1e-30)
		r.Derive("radio.sense_range", c.Range(weakestSensed, c.antennaHeight), "radio.sense_threshold")
		return
	}
	if r.Given("radio.sense_threshold") {
		r.Warnf("radio.sense_range replaces radio.sense_threshold")
	}
	weakestSensed := c.Power * trace.Watts(c.gainAt(senseRange)*(1-margin))
	c.SenseThreshold = c.Ext.NoiseFloor + weakestSensed
	r.Derive("radio.sense_threshold", float64(c.SenseThreshold), "radio.sense_range")
	if weakestSensed < c.Ext.MonitorThreshold {
		c.Ext.MonitorThreshold, c.weakest = weakestSensed, min(c.weakest, weakestSensed)
		r.Derive("radio.monitor_threshold", float64(weakestSensed), "radio.sense_range")
	}
}

// Flight returns the seconds that a signal takes between two places, unrounded.
func Flight(from, to trace.Position) float64 {
	const onOneSpot = 0x1p-51 // what ns-2 takes in place of 0
	return max(from.Distance(to)/lightSpeed, onOneSpot)
}

// Position returns where node is at now.
func (m *Medium) Position(node protocols.Address, now trace.Time) trace.Position {
	return m.field.Position(node, now)
}
