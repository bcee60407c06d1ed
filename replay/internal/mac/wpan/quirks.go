package wpan

import "github.com/nsreplay/nsreplay/trace"

// The bugs of ns-2's 802.15.4, as docs/quirks.md lists them.
var (
	wrappedSize = trace.Quirk{Name: "wpan-wrapped-size",
		Effect: "802.15.4 keeps a packet's size modulo 256, so that it travels as fewer bytes than it has"}
	jammed = trace.Quirk{Name: "wpan-jam",
		Effect: "a packet of 121 to 248 bytes (modulo 256) jams its 802.15.4 node, which never sends or receives again"}
	stalled = trace.Quirk{Name: "wpan-stall",
		Effect: "a broadcast that begins during a channel check leaves an 802.15.4 node mute until it next sends an ACK"}
	stalledByJoin = trace.Quirk{Name: "wpan-join-stall",
		Effect: "an 802.15.4 node that admits a device while it holds a packet is mute until it next sends an ACK"}
	sentUnchecked = trace.Quirk{Name: "wpan-no-check",
		Effect: "an 802.15.4 node that held back for a frame which was then lost sends with no new channel check"}
	lostTimeout = trace.Quirk{Name: "wpan-lost-timeout",
		Effect: "an 802.15.4 node misses its timeout by sending an ACK, and never sends a packet again"}
	lostACK = trace.Quirk{Name: "wpan-lost-ack",
		Effect: "an 802.15.4 node gives a packet up just as it owes an ACK, and pauses until it next sends one"}
	extraRetries = trace.Quirk{Name: "wpan-extra-retries",
		Effect: "a frame from a packet's next hop resets 802.15.4's count of retries"}
	oldNumber = trace.Quirk{Name: "wpan-old-number",
		Effect: "a packet that routing sends again keeps its 802.15.4 sequence number, and is dropped as a repeat"}
	dearCheck = trace.Quirk{Name: "wpan-check-energy",
		Effect: "an 802.15.4 channel check during or just after a frame is charged at twice the receive power"}
	overheardNoise = trace.Quirk{Name: "wpan-overhearing",
		Effect: "a router overhears an 802.15.4 frame that its node cannot decode"}
	secondDraw = trace.Quirk{Name: "wpan-second-draw",
		Effect: "a frame that shadowing has made too weak to sense keeps an 802.15.4 channel busy, by a second draw"}
	tooClose = trace.Quirk{Name: "wpan-too-close", Fatal: true,
		Effect: "an 802.15.4 node accepts a frame from a node on nearly the same spot"}
)

// fatalStrength is the multiple of the receive threshold from which ns-2 dies on a frame.
const fatalStrength = 1 << 24

// acts reports whether ns-2's bugs are copied, and if so counts quirk.
func (s *Station) acts(quirk trace.Quirk) bool {
	if s.channel.quirks && !s.Battery.Empty() {
		s.channel.recorder.Quirk(quirk)
	}
	return s.channel.quirks
}
