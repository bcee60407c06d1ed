package radio

import (
	"math"
	"testing"

	"github.com/nsreplay/nsreplay/replay/internal/motion"
	"github.com/nsreplay/nsreplay/replay/internal/simulator"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

func senses(c *Config, at trace.Position) (sensed, decoded bool) {
	s := &trace.Scenario{Nodes: []trace.Node{{}, {Start: at}}}
	signals := NewMedium(c, motion.NewField(s.Nodes, c.Reach(s)), 2, nil).Signals(0, 0, c.Power)
	return len(signals) == 1, len(signals) == 1 && signals[0].Power >= c.RxThreshold
}

func TestRangesAreNS2s(t *testing.T) {
	for propagation, want := range map[string][2]float64{TwoRay: {250.01, 550.02}, FreeSpace: {725.6, 3511.9}} {
		c := ReadConfig(setting.NewReader(trace.Settings{"radio.propagation": {Value: propagation}}), simulator.NS2)
		for _, distance := range []float64{0, 50, want[0] - 0.06, want[0] + 0.06, want[1] - 0.06, want[1] + 0.06} {
			if sensed, decoded := senses(&c, trace.Position{X: distance}); decoded != (distance < want[0]) || sensed != (distance < want[1]) {
				t.Errorf("%s at %v m: sensed %v, decoded %v", propagation, distance, sensed, decoded)
			}
		}
		if got := c.DecodeRange(); math.Abs(got-want[0]) > 0.06 {
			t.Errorf("%s reports a range of %v m", propagation, got)
		}
	}
}

func TestRangeSettingHoldsToTheMetre(t *testing.T) {
	for text, distance := range map[string]float64{"40": 40, "280m": 280, "590": 590} { // free space, ground, and beyond the sense range
		c := ReadConfig(setting.NewReader(trace.Settings{"radio.range": {Value: text}}), simulator.NS2)
		_, within := senses(&c, trace.Position{X: distance})
		if _, beyond := senses(&c, trace.Position{X: distance + 0.001}); !within || beyond {
			t.Errorf("range %s: decoded at it %v, beyond it %v", text, within, beyond)
		}
	}
}

func TestHeightAddsToTheAntenna(t *testing.T) {
	c := ReadConfig(setting.NewReader(nil), simulator.NS2)
	if sensed, _ := senses(&c, trace.Position{X: 1050, Z: 4.5}); !sensed { // four times as high is twice as far
		t.Error("a raised node senses no further")
	}
}

// The ranges were measured on GloMoSim 2.03.
func TestRangesAreGloMoSims(t *testing.T) {
	for _, row := range []struct {
		power, threshold  string
		twoRay, freeSpace float64
	}{
		{"15", "-81", 376.8, 627.6}, {"15", "-91", 670.0, 1984.7}, {"9.84", "-81", 280.0, 346.5}, {"9.84", "-91", 497.8, 1095.7},
		{"15", "-75.84", 280.0, 346.5}, {"7.99", "-81", 251.7, 280.0}, {"7.874", "-81", 250.0, 276.3},
	} {
		for propagation, want := range map[string]float64{TwoRay: row.twoRay, FreeSpace: row.freeSpace} {
			c := ReadConfig(setting.NewReader(trace.Settings{"radio.propagation": {Value: propagation},
				"radio.tx_power": {Value: row.power + "dBm"}, "radio.rx_threshold": {Value: row.threshold + "dBm"}}), simulator.GloMoSim)
			_, within := senses(&c, trace.Position{X: want - 0.06})
			if _, beyond := senses(&c, trace.Position{Z: want + 0.06}); !within || beyond { // height counts only as distance
				t.Errorf("%+v, %s: decoded within the range %v, beyond it %v", row, propagation, within, beyond)
			}
		}
	}
}

func TestNoiseIsGloMoSims(t *testing.T) {
	c := ReadConfig(setting.NewReader(nil), simulator.GloMoSim)
	if ratio := c.Noise(2e6) / trace.DBm(-100.97); ratio < 0.999 || ratio > 1.001 {
		t.Errorf("noise is %v times -100.97 dBm", ratio)
	}
}
