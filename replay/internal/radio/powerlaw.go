package radio

import "math"

const (
	mantissaSteps = 128 // so that what a table leaves is within 0.4% of 1
	powerLawTerms = 6
	// Arguments from 2^-mostOctaves to 2^mostOctaves are in the tables.
	mostOctaves = 64
)

// powerLaw raises numbers to one exponent, several times as fast as math.Pow, which would take half of
// a run with fading.
// It looks up the argument's octave and its leading bits, and has a short binomial series for the rest.
type powerLaw struct {
	exponent float64
	octaves  [2 * mostOctaves]float64
	steps    [mantissaSteps]struct{ inverse, raised float64 } // of the middle of each step
	series   [powerLawTerms]float64
}

func newPowerLaw(exponent float64) *powerLaw {
	p := &powerLaw{exponent: exponent}
	for i := range p.octaves {
		p.octaves[i] = math.Exp2(exponent * float64(i-mostOctaves))
	}
	for i := range p.steps {
		middle := 1 + (float64(i)+0.5)/mantissaSteps
		p.steps[i].inverse, p.steps[i].raised = 1/middle, math.Pow(middle, exponent)
	}
	p.series[0] = 1
	for i := 1; i < powerLawTerms; i++ {
		p.series[i] = p.series[i-1] * (exponent - float64(i-1)) / float64(i)
	}
	return p
}

// of returns x to the exponent, for an x above 0. With an exponent within ±10, it is good to 10 digits.
func (p *powerLaw) of(x float64) float64 {
	const mantissaBits, bias, stepBits = 52, 1023, 7
	bits := math.Float64bits(x)
	octave := bits>>mantissaBits - bias + mostOctaves
	if octave >= uint64(len(p.octaves)) {
		return math.Pow(x, p.exponent)
	}
	step := &p.steps[bits>>(mantissaBits-stepBits)%mantissaSteps]
	mantissa := math.Float64frombits(bits&(1<<mantissaBits-1) | bias<<mantissaBits)
	rest, s := float64(mantissa*step.inverse)-1, &p.series
	// Each product is rounded, so that every processor gives the same bits.
	sum := s[4] + float64(rest*s[5])
	sum = s[3] + float64(rest*sum)
	sum = s[2] + float64(rest*sum)
	sum = s[1] + float64(rest*sum)
	return p.octaves[octave] * step.raised * (1 + float64(rest*sum))
}
