package analyze

import "github.com/nsreplay/nsreplay/trace"

// frames counts what the MACs did.
type frames struct {
	sent, collisions int
	jams             int // frames that are too long for 802.15.4

	// What the MAC lines were like, even outside the time that counts.
	traced      bool
	sendsTraced bool
	typed       bool // a frame had an EtherType, as with 802.11 and 802.15.4, which both log collisions
	unexplained bool // a frame was dropped with no reason given
}

// RecordFrameSent is a quicker Record for a replay's 802.11 frame as it is sent. It fits replay.Options.FrameSent.
func (c *Collector) RecordFrameSent(at trace.Time, node trace.NodeID) {
	c.last = max(c.last, at)
	c.frames.traced = true
	c.countFrame(node, at >= c.options.Start && at < c.options.End)
}

func (c *Collector) countFrame(node trace.NodeID, counts bool) {
	c.frames.sendsTraced = true
	if counts {
		c.frames.sent++
		c.nodes.of(node).frames++
	}
}

func (c *Collector) recordMAC(e *trace.Event, counts bool) {
	f := &c.frames
	f.traced = true
	f.typed = f.typed || e.Link.EtherType != 0
	switch {
	case e.Kind == trace.Send:
		if c.run.MAC == trace.IEEE802154 && e.Packet.Size&0xff > longestWPANFrame {
			f.jams++
		}
		c.countFrame(e.Node, counts)
	case e.Reason == trace.Unrecorded:
		f.unexplained = true
	case counts && (e.Reason == trace.Collision || e.Reason == trace.Interference):
		f.collisions++
		c.nodes.of(e.Node).collisions++
		c.delivery.timeline.at(e.Time).collisions++
	}
}

// longestWPANFrame is in bytes.
const longestWPANFrame = 127

// warnOfOversize names the two bugs of ns-2's 802.15.4 that a trace shows.
func (c *Collector) warnOfOversize(r *Result) {
	if count := c.delivery.shrunk; count > 0 {
		r.warn("%d packets arrived with fewer bytes than they were sent with, since ns-2's 802.15.4 keeps a size modulo 256 "+
			"(wpan-wrapped-size); throughput counts them as sent", count)
	}
	if count := c.frames.jams; count > 0 {
		r.warn("%d frames were longer than 802.15.4's %d bytes, and in ns-2 such a frame jams its node for good (wpan-jam)",
			count, longestWPANFrame)
	}
}

func (c *Collector) reportFrames(r *Result) {
	f, mac, promised := &c.frames, c.run.MAC, c.run.MACTraced
	if mac == trace.IEEE802154 && !c.run.Live { // a replay counts these itself
		c.warnOfOversize(r)
	}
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
	case mac == trace.IEEE80211Ext && c.run.Live: // every replay would say so
	case mac == trace.IEEE80211Ext, mac == trace.TDMA:
		r.warn("the MAC is %s, whose MAC lines never show a collision, so collisions are unknown", mac)
	case promised, f.typed, f.collisions > 0, mac != "":
		r.Metrics[Collisions] = float64(f.collisions)
	default:
		r.warn("the MAC is none that is known to log collisions, so collisions are unknown")
	}
}
