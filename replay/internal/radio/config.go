// Package radio is what lies below every MAC: how strongly, and how much later, a frame reaches each
// node, and each node's transceiver.
package radio

import (
	"cmp"

	"github.com/nsreplay/nsreplay/replay/internal/simulator"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Propagation models, as the setting radio.propagation spells them.
const (
	TwoRay    = "two-ray"
	FreeSpace = "free-space"
	Shadowing = "shadowing"
	Nakagami  = "nakagami"
)

// boltzmann is the constant as GloMoSim has it, in J/K.
const boltzmann = 1.379e-23

// Config is the radio that every node has.
type Config struct {
	Model          simulator.Model
	Propagation    string
	Power          trace.Watts
	RxThreshold    trace.Watts
	SenseThreshold trace.Watts
	CaptureRatio   float64
	Summed         bool // in GloMoSim, whether interference adds up

	weakest       trace.Watts // below this, a signal does not exist
	noisePerHertz float64
	cutoff        string
	// The extremes that any node ever has, as Admit finds them.
	strongest trace.Watts
	leastLoss float64

	errorsIn, errorsOut ErrorModel

	frequency, systemLoss         float64
	antennaHeight, txGain, rxGain float64

	pathLossExponent, shadowingDB, referenceDistance float64
	nakagami                                         nakagami

	// Ext is the rest of 802.11Ext's PHY, and nil under any other.
	Ext *ExtPHY
}

// ReadConfig reads the radio.* settings.
func ReadConfig(r *setting.Reader, m simulator.Model) Config {
	number := func(key, value, unit, help string, low, high float64) float64 {
		return r.Float(m.Spec("radio."+key, value, unit, help), low, high)
	}
	power := func(key, value, help string, low trace.Watts) trace.Watts {
		return r.Power(m.Spec("radio."+key, value, "", help), low, 1e6)
	}
	c := Config{
		Model:          m,
		Propagation:    readPropagation(r, m),
		Power:          power("tx_power", m.Pick("0.28183815", "15dBm"), "radiated power (Pt_)", 1e-12),
		RxThreshold:    power("rx_threshold", m.Pick("3.652e-10", "-81dBm"), "weakest signal decoded (RXThresh_)", 1e-30),
		SenseThreshold: power("sense_threshold", m.Pick("1.559e-11", "-91dBm"), "weakest signal sensed (CSThresh_)", 1e-30),
		CaptureRatio:   number("capture_ratio", "10", "", m.Pick("power ratio at which a frame survives a later one (CPThresh_)", "power over noise and interference that a frame needs"), 0, 1e30),
	}
	c.readPath(r, m.Pick("914e6", "2.4e9"))
	decodeRange := number("range", "", "m", "distance up to which frames are decoded; sets rx_threshold", 1e-3, 1e6)
	senseRange := number("sense_range", "", "m", "distance up to which frames are sensed; sets sense_threshold", 1e-3, 1e6)
	c.reconcile(r, "radio.range", decodeRange, "radio.rx_threshold", &c.RxThreshold)
	c.reconcile(r, "radio.sense_range", senseRange, "radio.sense_threshold", &c.SenseThreshold)
	if m == simulator.NS2 {
		c.readCutoff(r)
		c.checkSenseRange(r)
		c.weakest = c.SenseThreshold
		return c
	}
	r.Pass("radio.cutoff", "mac.plcp_size")
	c.Summed = r.Choice(m.Spec("radio.interference", "sum", "", "whether signals add up with noise, or only the strongest counts"), "sum", "pairs") == "sum"
	c.noisePerHertz = boltzmann * number("noise_figure", "10", "", "factor on thermal noise", 0, 1e12) *
		number("temperature", "290", "K", "for thermal noise", 0, 1e6)
	c.weakest = power("weakest_signal", "-111dBm", "weakest signal that interferes", 1e-30)
	c.checkGloMoSimRange(r)
	return c
}

func readPropagation(r *setting.Reader, m simulator.Model) string {
	return r.Choice(m.Spec("radio.propagation", TwoRay, "", "path loss"), TwoRay, FreeSpace, Shadowing, Nakagami)
}

// readPath reads what happens to a frame between two PHYs, given the default frequency. It must follow the power.
func (c *Config) readPath(r *setting.Reader, frequency string) {
	number := func(key, value, unit, help string, low, high float64) float64 {
		return r.Float(c.Model.Spec("radio."+key, value, unit, help), low, high)
	}
	c.frequency = number("frequency", frequency, "Hz", "carrier frequency (freq_)", 1e3, 1e12)
	c.systemLoss = number("system_loss", "1", "", "loss factor (L_)", 1e-6, 1e12)
	c.antennaHeight = number("antenna_height", "1.5", "m", "antenna above the node", 1e-3, 1e4)
	c.txGain = number("tx_gain", "1", "", "antenna gain in sending (Gt_)", 1e-6, 1e6)
	c.rxGain = number("rx_gain", "1", "", "antenna gain in receiving (Gr_)", 1e-6, 1e6)
	c.strongest, c.leastLoss = c.Power, c.systemLoss
	shadowing := func(key, value, unit, help string, low, high float64) float64 {
		return r.Float(simulator.NS2.Spec("radio."+key, value, unit, "for shadowing "+help), low, high)
	}
	c.pathLossExponent = shadowing("path_loss_exponent", "2", "", "(pathlossExp_)", 1, 10)
	c.shadowingDB = shadowing("shadowing_deviation", "4", "dB", "(std_db_)", 0, 50)
	c.referenceDistance = shadowing("reference_distance", "1", "m", "(dist0_)", 1e-3, 1e4)
	c.nakagami = readNakagami(r, c.Propagation == Nakagami)
	c.errorsIn = readErrorModel(r, "in", "at each receiver (IncomingErrProc)")
	c.errorsOut = readErrorModel(r, "out", "at its sender, and so for all (OutgoingErrProc)")
}

// readCutoff reads what only ns-2's channel has, and passes over what only GloMoSim's has.
func (c *Config) readCutoff(r *setting.Reader) {
	r.Pass("radio.interference", "radio.noise_figure", "radio.temperature", "radio.weakest_signal")
	c.cutoff = r.Choice(c.Model.Spec("radio.cutoff", oldTrace, "", "the square that limits a frame"),
		oldTrace, newTrace, noCutoff)
	if !r.Quirks() {
		c.cutoff = noCutoff
	}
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
	*threshold = c.Power * trace.Watts(c.gainAt(distance)*(1-1e-12))
	r.Derive(thresholdKey, float64(*threshold), rangeKey)
}

// gainAt returns the mean of received over radiated power, on flat ground.
func (c *Config) gainAt(distance float64) float64 {
	p := c.pathLoss()
	if c.Propagation == Nakagami {
		return p.freeSpace * c.nakagami.decay(distance*distance)
	}
	return p.meanGain(distance*distance, c.antennaHeight*c.antennaHeight)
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
	return c.Range(max(c.RxThreshold, c.weakest), c.antennaHeight)
}

// Noise returns the noise that adds to interference, in a channel as wide as its data rate.
func (c *Config) Noise(rate trace.BitRate) trace.Watts {
	if !c.Summed {
		return 0
	}
	return trace.Watts(c.noisePerHertz * float64(rate))
}

// Of returns node's radio, with the common values where it has none of its own.
func (c *Config) Of(node trace.Node) trace.NodeRadio {
	own := node.Radio
	return trace.NodeRadio{
		Power: cmp.Or(own.Power, c.Power), RxThreshold: cmp.Or(own.RxThreshold, c.RxThreshold), SenseThreshold: cmp.Or(own.SenseThreshold, c.SenseThreshold),
	}
}
