package radio

import (
	"math"

	"github.com/nsreplay/nsreplay/trace"
)

const lightSpeed = 3e8 // m/s, as ns-2 has it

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
	return p.between(heights).gain(distanceSquared)
}

// path is one of the two models without noise, between antennas of given heights.
type path struct {
	freeSpace, ground float64 // gain × distance², and gain × distance⁴
	crossover         float64 // the distance² at which the second takes over
}

func (p *pathLoss) between(heights float64) path {
	if heights *= heights; p.twoRay {
		return path{p.freeSpace, p.ground * heights, p.crossover * heights}
	}
	return path{freeSpace: p.freeSpace, crossover: math.Inf(1)}
}

func (p path) gain(distanceSquared float64) float64 {
	switch {
	case distanceSquared > p.crossover:
		return p.ground / (distanceSquared * distanceSquared)
	case distanceSquared == 0:
		return 1
	}
	return p.freeSpace / distanceSquared
}

// Range returns the distance at which a frame at full power has fallen to
// threshold, between antennas at the given height.
func (c *Config) Range(threshold trace.Watts, height float64) float64 {
	p, gain := c.pathLoss(), float64(threshold/c.Power)
	inFreeSpace := math.Sqrt(p.freeSpace / gain)
	switch {
	case p.shadowing:
		return c.referenceDistance * math.Pow(inFreeSpace/c.referenceDistance, 2/p.exponent)
	case p.twoRay:
		return min(inFreeSpace, height*math.Pow(p.ground/gain, 0.25))
	}
	return inFreeSpace
}
