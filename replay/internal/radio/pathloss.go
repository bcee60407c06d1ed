package radio

import (
	"math"

	"github.com/nsreplay/nsreplay/replay/internal/kernel"
	"github.com/nsreplay/nsreplay/trace"
)

const lightSpeed = kernel.LightSpeed

// pathLoss holds a Config's constants, multiplied out.
type pathLoss struct {
	twoRay, shadowing bool
	freeSpace         float64 // gain × distance²
	ground            float64 // gain × distance⁴ / (ht·hr)²
	crossover         float64 // (distance / (ht·hr))² at which two-ray leaves free space
	referenceSquared  float64
	exponent          float64
}

func (c *Config) pathLoss() *pathLoss {
	wavelength := lightSpeed / c.frequency
	antennas := c.txGain * c.rxGain / c.systemLoss
	perMetre := 4 * math.Pi / wavelength
	return &pathLoss{
		twoRay:           c.Propagation == TwoRay,
		shadowing:        c.Propagation == Shadowing,
		freeSpace:        antennas / (perMetre * perMetre),
		ground:           antennas,
		crossover:        perMetre * perMetre,
		referenceSquared: c.referenceDistance * c.referenceDistance,
		exponent:         c.pathLossExponent,
	}
}

// meanGain returns received over radiated power, before shadowing's noise.
// heights is the product of the two antennas' heights.
func (p *pathLoss) meanGain(distanceSquared, heights float64) float64 {
	if p.shadowing {
		return p.freeSpace / p.referenceSquared * math.Pow(max(1, distanceSquared/p.referenceSquared), -p.exponent/2)
	}
	return p.between(heights).Gain(distanceSquared)
}

// between returns the loss of the two models without noise, given the product of the antennas' heights.
func (p *pathLoss) between(heights float64) kernel.Path {
	if !p.twoRay {
		return kernel.Path{FreeSpace: p.freeSpace, Crossover: math.Inf(1)}
	}
	squared := heights * heights
	return kernel.Path{FreeSpace: p.freeSpace, Ground: p.ground * squared, Crossover: p.crossover * squared}
}

// Range returns the distance at which a frame at full power has fallen to
// threshold, between antennas at the given height.
func (c *Config) Range(threshold trace.Watts, height float64) float64 {
	p, gain := c.pathLoss(), float64(threshold/c.Power)
	inFreeSpace := math.Sqrt(p.freeSpace / gain)
	switch {
	case c.Propagation == Nakagami:
		return c.nakagami.distanceOf(gain / p.freeSpace)
	case p.shadowing:
		return c.referenceDistance * math.Pow(inFreeSpace/c.referenceDistance, 2/p.exponent)
	case p.twoRay:
		return min(inFreeSpace, height*math.Pow(p.ground/gain, 0.25))
	}
	return inFreeSpace
}
