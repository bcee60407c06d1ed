// Package radio says how strongly, and how much later, a frame reaches each node.
package radio

import (
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Propagation models, as the setting radio.propagation spells them.
const (
	TwoRay    = "two-ray"
	FreeSpace = "free-space"
	Shadowing = "shadowing"
)

// Config is the radio that every node has.
type Config struct {
	Propagation    string
	Power          trace.Watts
	RxThreshold    trace.Watts
	SenseThreshold trace.Watts
	CaptureRatio   float64

	frequency, systemLoss         float64
	antennaHeight, txGain, rxGain float64

	pathLossExponent, shadowingDB, referenceDistance float64
}

// ReadConfig reads the radio.* settings.
func ReadConfig(r *setting.Reader) Config {
	number := func(key, value, unit, help string, low, high float64) float64 {
		return r.Float(setting.Spec{Key: "radio." + key, Default: value, Unit: unit, Source: setting.NS2, Help: help}, low, high)
	}
	r.Choice(setting.Spec{Key: "radio.model", Default: "ns2", Source: setting.NS2, Help: "whose radio is modelled"}, "ns2")
	c := Config{
		Propagation: r.Choice(setting.Spec{Key: "radio.propagation", Default: TwoRay, Source: setting.NS2,
			Help: "path loss"}, TwoRay, FreeSpace, Shadowing),
		Power:             trace.Watts(number("tx_power", "0.28183815", "W", "radiated power (Pt_)", 1e-12, 1e6)),
		RxThreshold:       trace.Watts(number("rx_threshold", "3.652e-10", "W", "weakest signal decoded (RXThresh_)", 1e-30, 1e6)),
		SenseThreshold:    trace.Watts(number("sense_threshold", "1.559e-11", "W", "weakest signal sensed (CSThresh_)", 1e-30, 1e6)),
		CaptureRatio:      number("capture_ratio", "10", "", "power ratio at which a frame survives a later one (CPThresh_)", 0, 1e30),
		frequency:         number("frequency", "914e6", "Hz", "carrier frequency (freq_)", 1e3, 1e12),
		systemLoss:        number("system_loss", "1", "", "loss factor (L_)", 1e-6, 1e12),
		antennaHeight:     number("antenna_height", "1.5", "m", "antenna above the node", 1e-3, 1e4),
		txGain:            number("tx_gain", "1", "", "antenna gain in sending (Gt_)", 1e-6, 1e6),
		rxGain:            number("rx_gain", "1", "", "antenna gain in receiving (Gr_)", 1e-6, 1e6),
		pathLossExponent:  number("path_loss_exponent", "2", "", "for shadowing (pathlossExp_)", 1, 10),
		shadowingDB:       number("shadowing_deviation", "4", "dB", "for shadowing (std_db_)", 0, 50),
		referenceDistance: number("reference_distance", "1", "m", "for shadowing (dist0_)", 1e-3, 1e4),
	}
	decodeRange := number("range", "", "m", "distance up to which frames are decoded; sets rx_threshold", 1e-3, 1e6)
	senseRange := number("sense_range", "", "m", "distance up to which frames are sensed; sets sense_threshold", 1e-3, 1e6)
	c.reconcile(r, "radio.range", decodeRange, "radio.rx_threshold", &c.RxThreshold)
	c.reconcile(r, "radio.sense_range", senseRange, "radio.sense_threshold", &c.SenseThreshold)
	c.checkSenseRange(r)
	return c
}

// reconcile derives a range from its threshold, or the threshold from the range if that was given.
func (c *Config) reconcile(r *setting.Reader, rangeKey string, distance float64, thresholdKey string, threshold *trace.Watts) {
	if distance == 0 {
		r.Derive(rangeKey, c.Range(*threshold, c.antennaHeight), thresholdKey)
		return
	}
	if r.Given(thresholdKey) {
		r.Warnf("%s replaces %s", rangeKey, thresholdKey)
	}
	// Rounding must not put a node at exactly this distance out of range.
	*threshold = c.Power * trace.Watts(c.pathLoss().meanGain(distance*distance, c.antennaHeight*c.antennaHeight)*(1-1e-12))
	r.Derive(thresholdKey, float64(*threshold), rangeKey)
}

func (c *Config) checkSenseRange(r *setting.Reader) {
	if c.SenseThreshold <= c.RxThreshold {
		return
	}
	senseRange, decodeRange := c.Range(c.SenseThreshold, c.antennaHeight), c.Range(c.RxThreshold, c.antennaHeight)
	if r.Given("radio.range") && !r.Given("radio.sense_range") && !r.Given("radio.sense_threshold") {
		c.SenseThreshold = c.RxThreshold
		r.Derive("radio.sense_threshold", float64(c.SenseThreshold), "radio.range")
		r.Derive("radio.sense_range", decodeRange, "radio.range")
		r.Warnf("radio.range is beyond the sense range of %.0f m, so that was raised to match; set radio.sense_range to choose it", senseRange)
		return
	}
	r.Warnf("frames are decoded only as far as they are sensed, %.0f m and not %.0f m, as in ns-2", senseRange, decodeRange)
}

// DecodeRange returns the distance up to which frames are decoded on flat ground; under shadowing, half of them.
func (c *Config) DecodeRange() float64 {
	return c.Range(max(c.RxThreshold, c.SenseThreshold), c.antennaHeight)
}
