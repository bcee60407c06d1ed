package radio

import (
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// checkGloMoSimRange warns if signals cease to exist before they are too weak to decode.
func (c *Config) checkGloMoSimRange(r *setting.Reader) {
	check := func(floor trace.Watts, key, remedy string) {
		if floor > c.RxThreshold {
			r.Warnf("frames are decoded up to %.0f m and not %.0f m, since signals below %s do not exist: %s",
				c.Range(floor, c.antennaHeight), c.Range(c.RxThreshold, c.antennaHeight), key, remedy)
		}
	}
	if !c.Summed && c.SenseThreshold > c.weakest {
		check(c.SenseThreshold, "radio.sense_threshold", "raise radio.sense_range")
	} else {
		check(c.weakest, "radio.weakest_signal", "lower that")
	}
}
