package ns2ext

import "github.com/nsreplay/nsreplay/trace"

// Change implements [mac.Changer].
func (s *Station) Change(change trace.TimedChange) {
	if change.What == trace.SwitchOff && s.config.quirks {
		s.channel.recorder.Quirk(neverOff)
		return
	}
	s.catchUp(secondsOf(change.At) - sameTick)
	threshold := s.SenseThreshold
	s.Transceiver.Change(change)
	s.meddled = s.meddled || s.Silent() || s.ErrorsIn.Rate > 0
	if s.SenseThreshold != threshold {
		s.loudUntil = 0
	}
	if own := *s.config; own.set(change.What, change.Value) {
		s.adopt(&own, change.At == 0)
	}
	if s.state == contending {
		s.watchBackoff()
	}
}

// set reports whether what is one of the MAC's settings.
func (c *Config) set(what string, value float64) bool {
	switch what {
	case "mac.rts_threshold":
		c.rtsThreshold = int32(value)
	case "mac.cw_min":
		c.cwMin = int(value)
	case "mac.cw_max":
		c.cwMax = int(value)
	case "mac.short_retry_limit":
		c.shortRetryLimit = int(value)
	case "mac.long_retry_limit":
		c.longRetryLimit = int(value)
	case "mac.slot_time":
		c.slot = seconds(value)
	case "mac.sifs":
		c.sifs = seconds(value)
	default:
		return false
	}
	c.derive()
	return true
}

// adopt gives the station a config of its own. One that it has from the start also decides its first window and wait.
func (s *Station) adopt(own *Config, fromStart bool) {
	s.config = own
	if fromStart {
		s.window, s.wait = own.cwMin, own.eifs
	}
}
