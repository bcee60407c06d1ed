package radio

import (
	"math"

	"github.com/nsreplay/nsreplay/replay/internal/random"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// ErrorModel corrupts frames at random, whatever their kind and strength.
type ErrorModel struct {
	Rate         float64
	unitsPerByte float64 // 0 if the unit is the frame
}

func readErrorModel(r *setting.Reader, direction, who string) ErrorModel {
	spec := setting.Spec{Key: "radio.errors_" + direction, Default: "0", Source: setting.NS2,
		Help: "chance that a unit is corrupted " + who}
	m := ErrorModel{Rate: r.Float(spec, 0, 1)}
	spec.Key, spec.Default, spec.Help = spec.Key+"_unit", "packet", "that unit"
	m.unitsPerByte = map[string]float64{"byte": 1, "bit": 8}[r.Choice(spec, "packet", "byte", "bit")]
	return m
}

func (t *Transceiver) corrupts(m ErrorModel, size int32) bool {
	if t.errors == nil {
		t.errors = t.streams(random.Errors, int(t.Address))
	}
	return t.errors.Float64() < 1-math.Pow(1-m.Rate, max(1, m.unitsPerByte*float64(size)))
}

// CorruptsIncoming draws whether a frame of size bytes is spoilt at this node.
func (t *Transceiver) CorruptsIncoming(size int32) bool {
	return t.ErrorsIn.Rate > 0 && t.corrupts(t.ErrorsIn, size)
}

// CorruptsOutgoing draws whether a frame of size bytes that this node sends is spoilt for all.
func (t *Transceiver) CorruptsOutgoing(size int32) bool {
	return t.ErrorsOut.Rate > 0 && t.corrupts(t.ErrorsOut, size)
}
