package radio

import (
	"math"
	"testing"

	"github.com/nsreplay/nsreplay/replay/internal/motion"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

func senses(c *Config, at trace.Position) (sensed, decoded bool) {
	s := &trace.Scenario{Nodes: []trace.Node{{}, {Start: at}}}
	signals := NewMedium(c, motion.NewField(s.Nodes, c.Reach(s)), 2, nil).Signals(0, 0, c.Power)
	return len(signals) == 1, len(signals) == 1 && signals[0].Power >= c.RxThreshold
}

func TestRangesAreNS2s(t *testing.T) {
	for model, want := range map[string][2]float64{TwoRay: {250.01, 550.02}, FreeSpace: {725.6, 3511.9}} {
		c := ReadConfig(setting.NewReader(trace.Settings{"radio.propagation": {Value: model}}))
		for _, distance := range []float64{0, 50, want[0] - 0.06, want[0] + 0.06, want[1] - 0.06, want[1] + 0.06} {
			if sensed, decoded := senses(&c, trace.Position{X: distance}); decoded != (distance < want[0]) || sensed != (distance < want[1]) {
				t.Errorf("%s at %v m: sensed %v, decoded %v", model, distance, sensed, decoded)
			}
		}
		if got := c.DecodeRange(); math.Abs(got-want[0]) > 0.06 {
			t.Errorf("%s reports a range of %v m", model, got)
		}
	}
}

func TestRangeSettingHoldsToTheMetre(t *testing.T) {
	for text, distance := range map[string]float64{"40": 40, "280m": 280, "590": 590} { // free space, ground, and beyond the sense range
		c := ReadConfig(setting.NewReader(trace.Settings{"radio.range": {Value: text}}))
		_, within := senses(&c, trace.Position{X: distance})
		if _, beyond := senses(&c, trace.Position{X: distance + 0.001}); !within || beyond {
			t.Errorf("range %s: decoded at it %v, beyond it %v", text, within, beyond)
		}
	}
}

func TestHeightAddsToTheAntenna(t *testing.T) {
	c := ReadConfig(setting.NewReader(nil))
	if sensed, _ := senses(&c, trace.Position{X: 1050, Z: 4.5}); !sensed { // four times as high is twice as far
		t.Error("a raised node senses no further")
	}
}
