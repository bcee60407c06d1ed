package radio

import (
	"math"

	"github.com/nsreplay/nsreplay/replay/internal/random"
)

// gamma is the gamma distribution with mean 1. Gonum's takes a source of bits, and not a [random.Stream].
type gamma struct {
	shape      float64
	highest    float64   // a draw exceeds it less than once in 10^12
	lower      *powerLaw // for a shape below 1
	normalizer float64   // the gamma function of the shape
	d, c       float64   // the constants of Marsaglia and Tsang's method (ACM TOMS 26(3), 2000)
}

func newGamma(shape float64) gamma {
	const logOdds = 27.7 // ln 10^12, in the tail bound of a sub-gamma variable
	g := gamma{shape: shape, highest: 1 + math.Sqrt(2*logOdds/shape) + logOdds/shape, d: shape - 1.0/3}
	if shape < 1 { // the method needs a shape of 1 or more
		g.d, g.lower = g.d+1, newPowerLaw(1/shape)
	}
	g.normalizer = math.Gamma(shape)
	g.c = 1 / math.Sqrt(9*g.d)
	return g
}

// draw may return any value below least in place of another such.
func (g *gamma) draw(noise random.Stream, least float64) float64 {
	if g.shape <= 1 && g.shape*least >= 1 {
		return g.drawTail(noise, g.shape*least)
	}
	if g.shape == 1 {
		return -math.Log(1 - noise.Float64())
	}
	for {
		x := noise.NormFloat64()
		v := 1 + float64(g.c*x)
		if v <= 0 {
			continue
		}
		v = v * v * v
		u, squared := noise.Float64(), x*x
		if u >= 1-float64(0.0331*squared*squared) && math.Log(u) >= squared/2+float64(g.d*(1-v+math.Log(v))) {
			continue
		}
		value := g.d * v / g.shape
		if g.shape < 1 && value >= least { // a factor below 1 undoes the raised shape
			value *= g.lower.of(1 - noise.Float64())
		}
		return value
	}
}

// drawTail is draw for a shape of at most 1, where the value times the shape matters only from a start of 1 or more.
// There that product's density is an exponential one, thinned. Most signals are this weak, and need one uniform draw.
func (g *gamma) drawTail(noise random.Stream, start float64) float64 {
	u := 1 - noise.Float64()
	if u*(1+float64(start*(1+start/2))) > 1 { // so u is above exp(-start)
		return 0
	}
	product := -math.Log(u)
	if product < start || noise.Float64()*g.normalizer >= math.Pow(product, g.shape-1) {
		return 0
	}
	return product / g.shape
}
