package trace

// Orders to a node under 802.15.4.
const (
	NodeDown = "node-down" // its MAC neither sends nor receives, but its battery pays for the frames that it senses
	NodeUp   = "node-up"
)

// What a [NodeChange] can set under 802.15.4. The first two are settings as well.
const (
	WPANAcks     = "mac.acks"     // 1 or 0: whether unicast data is acknowledged
	WPANCallback = "mac.callback" // routing is told of a unicast never (0), if it fails (1), or always (2)

	// These start a node in a PAN without beacons. The value is the beacon order, which sets the length of its scan.
	StartCoordinator = "mac.start_coordinator"
	StartRouter      = "mac.start_router" // a device that lets others join it
	StartDevice      = "mac.start_device"

	// These cut and mend the link from the node to the one whose id is the value.
	LinkDown = "mac.link_down"
	LinkUp   = "mac.link_up"
)

// The reasons for which only 802.15.4 drops a frame, besides [Interference].
const (
	Scanning  Reason = "APS" // the node was looking for a PAN
	Corrupted Reason = "ERR" // by the receiver's error model
)

// IsForWPAN reports whether c means something only under 802.15.4.
func (c TimedChange) IsForWPAN() bool {
	switch c.What {
	case NodeDown, NodeUp, WPANAcks, WPANCallback, StartCoordinator, StartRouter, StartDevice, LinkDown, LinkUp:
		return true
	}
	return false
}
