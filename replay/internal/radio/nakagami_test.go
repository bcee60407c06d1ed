package radio

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

func TestAPowerLawIsGoodToTenDigits(t *testing.T) {
	draws := rand.New(rand.NewPCG(1, 1))
	for _, exponent := range []float64{-10, -1.9, -1, -0.05, 4.0 / 3, 10} {
		law := newPowerLaw(exponent)
		for range 2000 {
			x := math.Exp(100*draws.Float64() - 50) // some beyond the tables
			if got, want := law.of(x), math.Pow(x, exponent); math.Abs(got/want-1) > 1e-10 {
				t.Fatalf("%g to the %g is %g, want %g", x, exponent, got, want)
			}
		}
	}
}

func TestFadingFollowsTheGammaDistribution(t *testing.T) {
	const count = 40_000
	draws := rand.New(rand.NewPCG(1, 1))
	for _, shape := range []float64{0.3, 0.75, 1, 1.5, 4} {
		g, exact := newGamma(shape), distuv.Gamma{Alpha: shape, Beta: shape}
		if tail := exact.Survival(g.highest); tail > 1e-12 {
			t.Errorf("with the shape %g, %g of the draws are above the highest", shape, tail)
		}
		for _, share := range []float64{0.02, 0.15, 0.5, 0.95} {
			least, above := exact.Quantile(1-share), 0.0
			for range count {
				if g.draw(draws, least) >= least {
					above++
				}
			}
			if got := above / count; math.Abs(got-share) > 4*math.Sqrt(share*(1-share)/count) {
				t.Errorf("with the shape %g, %g of the draws reach %g, want %g", shape, got, least, share)
			}
		}
	}
}

func extConfig(settings map[string]string) Config {
	given := trace.Settings{}
	for key, value := range settings {
		given[key] = trace.Setting{Value: value}
	}
	return ReadExtConfig(setting.NewReader(given), StockProfile)
}

// The values are those that real ns-2.35 prints, or the distances between which it stops receiving.
func TestExtHasNS2sCutoffAndRanges(t *testing.T) {
	for gain, want := range map[string]float64{"1": 2090.1, "4": 2955.8} {
		c := extConfig(map[string]string{"radio.tx_gain": gain})
		if got := c.CutoffDistance(c.Power, c.SenseThreshold, 1) - cutoffMargin; math.Abs(got-want) > 0.05 {
			t.Errorf("with a gain of %s the cut-off is %.1f m, want %.1f", gain, got, want)
		}
	}
	for _, c := range []struct {
		key, value string
		low, high  float64
	}{{"radio.nakagami_gamma2", "2.5", 1305, 1306}, {"radio.tx_power", "1e-8", 0.91, 0.92}} {
		config := extConfig(map[string]string{"radio.propagation": Nakagami, c.key: c.value})
		got := config.DecodeRange()
		if reached := config.Power * trace.Watts(config.gainAt(got)); got < c.low || got > c.high ||
			math.Abs(float64(reached/config.RxThreshold)-1) > 1e-9 {
			t.Errorf("with %s=%s the range is %g m, where %g W arrive", c.key, c.value, got, reached)
		}
	}
}
