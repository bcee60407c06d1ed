package link

import (
	"math"
	"testing"
)

func TestREDSpreadsItsDrops(t *testing.T) {
	for name, c := range map[string]struct {
		config  redConfig
		average float64
		count   int // of arrivals of 1000 bytes
		want    float64
	}{
		"it waits":             {redConfig{waits: true}, 10, 19, 0},
		"then it rises":        {redConfig{waits: true}, 10, 30, 0.05 / (2 - 1.5)},
		"up to certainty":      {redConfig{waits: true}, 10, 40, 1},
		"without waiting":      {redConfig{}, 10, 10, 0.05 / (1 - 0.5)},
		"by size":              {redConfig{scalesBySize: true}, 10, 5, 2 * 0.05 / (1 - 0.5)},
		"above both, gentle":   {redConfig{gentle: true}, 22.5, 0, 0.55},
		"above both, not that": {redConfig{}, 15, 0, 1},
	} {
		c.config.oneIn, c.config.meanSize = 10, 500
		q := red{redConfig: &c.config, isSetUp: true, low: 5, high: 15, average: c.average, count: c.count, countBytes: 1000 * c.count}
		if got := q.chance(1000); math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%s: the chance is %g, want %g", name, got, c.want)
		}
	}
}
