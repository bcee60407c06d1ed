package mac

import (
	"math"

	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// errorModel corrupts frames at random, whatever their kind and strength.
type errorModel struct {
	rate         float64
	unitsPerByte float64 // 0 if the unit is the frame
}

func readErrorModel(r *setting.Reader, direction, who string) errorModel {
	spec := setting.Spec{Key: "radio.errors_" + direction, Default: "0", Source: setting.NS2, Help: "chance that a unit is corrupted " + who}
	m := errorModel{rate: r.Float(spec, 0, 1)}
	spec.Key, spec.Default, spec.Help = spec.Key+"_unit", "packet", "that unit"
	m.unitsPerByte = map[string]float64{"byte": 1, "bit": 8}[r.Choice(spec, "packet", "byte", "bit")]
	return m
}

func (m errorModel) corrupts(f *frame, chance random.Stream) bool {
	if m.rate == 0 {
		return false
	}
	return chance.Float64() >= math.Pow(1-m.rate, max(1, m.unitsPerByte*float64(f.size)))
}

// corrupted reports whether an error model spoils f for this station.
func (s *Station) corrupted(f *frame) bool {
	return f.corrupt || s.channel.errorsIn.rate > 0 && s.channel.errorsIn.corrupts(f, s.errors)
}
