package ns2dcf

import "github.com/nsreplay/nsreplay/trace"

// Change implements [mac.Changer].
func (s *Station) Change(change trace.TimedChange) {
	s.catchUp(change.At)
	s.Transceiver.Change(change)
	s.shareThresholds()
	s.channel.irregular = s.channel.irregular || s.ErrorsIn.Rate > 0

	old, own := s.config, *s.config
	own.set(change.What, change.Value)
	if own == *old {
		return
	}
	s.config, s.channel.irregular = &own, true
	if change.At == 0 {
		s.window = own.CWMin
	}
	s.keepBackoff(old)
}

func (c *Config) set(what string, value float64) {
	switch what {
	case "radio.capture_ratio":
		c.captureRatio = value
	case "mac.data_rate":
		c.DataRate = trace.BitRate(value)
	case "mac.basic_rate":
		c.BasicRate = trace.BitRate(value)
	case "mac.rts_threshold":
		c.RTSThreshold = int32(value)
	case "mac.cw_min":
		c.CWMin = int(value)
	case "mac.cw_max":
		c.CWMax = int(value)
	case "mac.short_retry_limit":
		c.ShortRetryLimit = int(value)
	case "mac.long_retry_limit":
		c.LongRetryLimit = int(value)
	case "mac.slot_time":
		c.Slot = trace.Seconds(value)
	case "mac.sifs":
		c.SIFS = trace.Seconds(value)
	case "mac.plcp_time":
		c.PLCP = trace.Seconds(value)
	case "mac.plcp_size":
		c.plcpSize = int32(value)
	}
	c.derive()
}

// keepBackoff leaves a backoff that was drawn under the old config as long as it was.
func (s *Station) keepBackoff(old *Config) {
	if s.Slots == noBackoff {
		return
	}
	left := trace.Time(s.Slots)*old.Slot + s.partSlot
	if now := s.now(); s.idleAt(now) { // it is counting down, after the old DIFS
		left = max(0, left+old.DIFS-s.config.DIFS)
	}
	s.Slots, s.partSlot = int64(left/s.config.Slot), left%s.config.Slot
	if s.holding {
		s.watchBackoff()
	}
}
