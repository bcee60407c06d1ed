package glomosimout

import (
	"fmt"
	"math"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/convert/internal/export"
	"github.com/nsreplay/nsreplay/trace/internal/literal"
)

func (c *config) radio() {
	j := c.job
	loss := j.Text("radio.propagation")
	if loss == "shadowing" {
		loss = "free-space"
		j.Losef("GloMoSim has no shadowing, so free space is written, with thresholds that keep the mean ranges")
	}
	c.set("PROPAGATION-PATHLOSS", strings.ToUpper(loss))
	c.set("RADIO-FREQUENCY", literal.Number(j.Number("radio.frequency")))
	c.set("RADIO-BANDWIDTH", literal.Number(math.Round(j.Number("mac.data_rate"))))
	c.set("RADIO-ANTENNA-GAIN", decibels(export.Decibels(c.antennas())/2)) // it counts at both ends
	c.set("RADIO-ANTENNA-HEIGHT", literal.Number(j.Number("radio.antenna_height")))
	c.set("RADIO-RX-TYPE", "SNR-BOUNDED")
	c.set("RADIO-RX-SNR-THRESHOLD", decibels(export.Decibels(max(j.Number("radio.capture_ratio"), 1e-9))))
	if j.Text("radio.interference") == "sum" {
		c.set("RADIO-TYPE", "RADIO-ACCNOISE")
	} else {
		c.set("RADIO-TYPE", "RADIO-NONOISE")
	}
	common := c.levels(trace.NodeRadio{})
	weakest := common.SenseThreshold
	c.setLevels("", common, trace.NodeRadio{})
	for _, node := range j.Nodes {
		own := c.levels(node.Radio)
		weakest = min(weakest, own.SenseThreshold)
		c.setLevels(fmt.Sprintf("NODE-ADDRESS[%d:%[1]d] ", node.ID), own, common)
	}
	if j.FromGloMoSim() {
		weakest = trace.Watts(j.Number("radio.weakest_signal"))
		c.set("NOISE-FIGURE", literal.Number(j.Number("radio.noise_figure")))
		c.set("TEMPERATURE", literal.Number(j.Number("radio.temperature")))
	}
	c.set("PROPAGATION-LIMIT", decibels(export.DBm(weakest)))
}

func (c *config) antennas() float64 {
	return c.job.Number("radio.tx_gain") * c.job.Number("radio.rx_gain") / c.job.Number("radio.system_loss")
}

// levels returns a whole radio as GloMoSim needs it, given what is its own.
func (c *config) levels(own trace.NodeRadio) trace.NodeRadio {
	j := c.job
	r := j.Radio(own)
	if j.Text("radio.propagation") != "shadowing" {
		return r
	}
	atReference := float64(j.Radio(trace.NodeRadio{}).Power) * c.antennas() * j.FreeSpaceGain(j.Number("radio.reference_distance"))
	for _, threshold := range []*trace.Watts{&r.RxThreshold, &r.SenseThreshold} {
		*threshold = trace.Watts(atReference * math.Pow(float64(*threshold)/atReference, 2/j.Number("radio.path_loss_exponent")))
	}
	j.Carried("radio.shadowing_deviation")
	return r
}

// setLevels writes the levels of r that differ from those already set.
func (c *config) setLevels(prefix string, r, already trace.NodeRadio) {
	for _, level := range []struct {
		key       string
		now, then trace.Watts
	}{
		{"RADIO-TX-POWER", r.Power, already.Power},
		{"RADIO-RX-THRESHOLD", r.RxThreshold, already.RxThreshold},
		{"RADIO-RX-SENSITIVITY", r.SenseThreshold, already.SenseThreshold},
	} {
		if level.now != level.then {
			c.set(prefix+level.key, decibels(export.DBm(level.now)))
		}
	}
}

// decibels drops the last digits, which are the logarithm's noise, but keeps a node at exactly radio.range in range.
func decibels(x float64) string { return literal.Number(math.Round(x*1e12) / 1e12) }
