package ns2ext

import "github.com/nsreplay/nsreplay/trace"

var (
	keptHeader = trace.Quirk{Name: "ext-kept-header",
		Effect: "a packet that the MAC hands back to its router has grown by the MAC's 28 bytes"}
	noEnergy = trace.Quirk{Name: "ext-no-energy",
		Effect: "a frame costs no energy, since 802.11Ext's PHY never charges a battery"}
	neverOff = trace.Quirk{Name: "ext-never-off",
		Effect: "a radio that is switched off goes on working"}
	unmonitored = trace.Quirk{Name: "ext-weak-signals",
		Effect: "a frame below radio.monitor_threshold is lost though it is well above the noise, " +
			"or received though it is below"}
	incomingErrors = trace.Quirk{Name: "ext-incoming-errors", Fatal: true,
		Effect: "a frame meets an IncomingErrProc under 802.11Ext"}
)

// paySending bills a frame that starts now, unless ns-2's failure to do so is copied.
func (s *Station) paySending(end seconds, drawn trace.Watts) {
	switch {
	case !s.Battery.Fitted():
	case s.config.quirks:
		s.channel.recorder.Quirk(noEnergy)
	default:
		s.PayToSend(s.channel.clock.Now(), end.onClock(), drawn)
	}
}

// admits reports whether a frame that starts now reaches the station at all. It bills the battery for one that the
// station senses or could decode, and lets an error model spoil it.
func (s *Station) admits(f *frame, a *arrival) bool {
	if s.Silent() {
		return false
	}
	if s.ErrorsIn.Rate > 0 && a.power >= s.RxThreshold {
		s.channel.recorder.Quirk(incomingErrors)
		a.corrupt = s.CorruptsIncoming(f.Size) || a.corrupt
	}
	if s.Battery.Fitted() && !s.config.quirks && a.power >= min(s.SenseThreshold, s.RxThreshold) {
		now := s.channel.clock.Now()
		s.PayToReceive(now, now+a.airtime.onClock())
	}
	return true
}

// countUnmonitored counts a frame for this node whose fate on a quiet channel ns-2's wrong SINR decides.
func (c *Channel) countUnmonitored(power trace.Watts) {
	noise, needed := c.phy.NoiseFloor, trace.Watts(c.phy.HeaderSINR)
	if power >= needed*noise || power < noise && power >= needed*(noise-power) {
		c.recorder.Quirk(unmonitored)
	}
}
