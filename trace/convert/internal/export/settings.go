package export

import (
	"cmp"
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Carried says that the output expresses these settings. Reading one says so too.
func (j *Job) Carried(keys ...string) {
	for _, key := range keys {
		j.carried[key] = true
	}
}

// CarriedIf says that the output expresses the setting if it has that value, which the simulator has built in.
func (j *Job) CarriedIf(key string, builtIn any) {
	if j.peek(key) == builtIn {
		j.Carried(key)
	}
}

func (j *Job) peek(key string) any {
	if i := slices.IndexFunc(j.entries, func(e setting.Entry) bool { return e.Key == key }); i >= 0 {
		return j.entries[i].Value
	}
	return nil
}

func (j *Job) value(key string) any {
	j.Carried(key)
	return j.peek(key)
}

// Has reports whether the engine or the protocol has the setting at all.
func (j *Job) Has(key string) bool { return j.peek(key) != nil }

// Given reports whether the scenario has the setting other than by default.
func (j *Job) Given(key string) bool {
	_, given := j.Settings[key]
	return given
}

// Text returns a setting that is a choice, or "" if it has no value.
func (j *Job) Text(key string) string {
	text, _ := j.value(key).(string)
	return text
}

// Number returns a setting in its unit, with 1 for true, and 0 if it has no value.
func (j *Job) Number(key string) float64 {
	switch value := j.value(key).(type) {
	case float64:
		return value
	case int:
		return float64(value)
	case bool:
		if value {
			return 1
		}
	}
	return 0
}

// FromGloMoSim reports whether the scenario has GloMoSim's radio, and not ns-2's.
func (j *Job) FromGloMoSim() bool { return j.Text("radio.model") == "glomosim" }

// Radio returns a whole radio, given what is its own. Its RxThreshold is the weakest signal
// that is in fact decoded, so that its range is the same under any simulator's rules.
func (j *Job) Radio(own trace.NodeRadio) trace.NodeRadio {
	j.Carried("radio.range", "radio.sense_range")
	common := func(key string) trace.Watts { return trace.Watts(j.Number("radio." + key)) }
	r := trace.NodeRadio{
		Power:          cmp.Or(own.Power, common("tx_power")),
		RxThreshold:    cmp.Or(own.RxThreshold, common("rx_threshold")),
		SenseThreshold: cmp.Or(own.SenseThreshold, common("sense_threshold")),
	}
	if !j.FromGloMoSim() {
		r.RxThreshold = max(r.RxThreshold, r.SenseThreshold)
		return r
	}
	const boltzmann = 1.379e-23 // as GloMoSim has it
	r.RxThreshold = max(r.RxThreshold, common("weakest_signal"))
	if j.peek("radio.interference") == "sum" {
		noise := boltzmann * j.Number("radio.noise_figure") * j.Number("radio.temperature") * j.Number("mac.data_rate")
		r.RxThreshold = max(r.RxThreshold, trace.Watts(noise*j.Number("radio.capture_ratio")))
	}
	r.SenseThreshold = min(max(r.SenseThreshold, common("weakest_signal")), r.RxThreshold)
	return r
}

// FreeSpaceGain returns received over radiated power at a distance, between antennas with no gain and with no system loss.
func (j *Job) FreeSpaceGain(metres float64) float64 {
	return math.Pow(3e8/j.Number("radio.frequency")/(4*math.Pi*metres), 2)
}

// Battery returns what node starts with, or 0 if it has no battery.
func (j *Job) Battery(node trace.Node) trace.Joules {
	return cmp.Or(node.Battery, trace.Joules(j.Number("energy.initial")))
}

// HasBatteries reports whether any node has one.
func (j *Job) HasBatteries() bool {
	return slices.ContainsFunc(j.Nodes, func(n trace.Node) bool { return j.Battery(n) > 0 })
}

// Decibels returns a ratio in dB.
func Decibels(ratio float64) float64 { return 10 * math.Log10(ratio) }

// DBm returns a power in dB above a milliwatt.
func DBm(power trace.Watts) float64 { return Decibels(float64(power) * 1000) }
