package analyze

import "github.com/nsreplay/nsreplay/trace"

// frames counts what the MACs did.
type frames struct {
	sent, collisions int

	// What the MAC lines were like, even outside the time that counts.
	traced      bool
	sendsTraced bool
	typed       bool // a frame had an EtherType, as with 802.11 and 802.15.4, which both log collisions
	unexplained bool // a frame was dropped with no reason given
}

func (c *Collector) recordMAC(e *trace.Event, counts bool) {
	f := &c.frames
	f.traced = true
	f.typed = f.typed || e.Link.EtherType != 0
	switch {
	case e.Kind == trace.Send:
		f.sendsTraced = true
		if counts {
			f.sent++
			c.nodes.of(e.Node).frames++
		}
	case e.Reason == trace.Unrecorded:
		f.unexplained = true
	case counts && (e.Reason == trace.Collision || e.Reason == trace.Interference):
		f.collisions++
		c.nodes.of(e.Node).collisions++
		c.delivery.timeline.at(e.Time).collisions++
	}
}

func (c *Collector) reportFrames(r *Result) {
	f, mac, promised := &c.frames, c.run.MAC, c.run.MACTraced
	if !f.traced && !promised {
		cause := "macTrace was off"
		if c.run.Wired {
			cause = "wired links have none, and wireless nodes need macTrace"
		}
		r.warn("there are no MAC lines (%s), so collisions and frames are unknown", cause)
		return
	}
	if f.sendsTraced || promised {
		r.Metrics[FramesSent] = float64(f.sent)
	} else {
		r.warn("no MAC line sends a frame, so frames are unknown")
	}
	switch {
	case f.unexplained:
		r.warn("the tagged format gives no reason for a drop, so collisions are unknown")
	case mac == trace.IEEE80211Ext, mac == trace.TDMA:
		r.warn("the MAC is %s, whose MAC lines never show a collision, so collisions are unknown", mac)
	case promised, f.typed, f.collisions > 0, mac != "":
		r.Metrics[Collisions] = float64(f.collisions)
	default:
		r.warn("the MAC is none that is known to log collisions, so collisions are unknown")
	}
}
