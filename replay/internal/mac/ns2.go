package mac

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// NS2LinkDelay is what ns-2's link layer adds to a packet in each direction, under any MAC.
const NS2LinkDelay = 25 * trace.Microsecond

// NS2UpDelay returns how long after its last bit a packet is handled. ARP's own do not wait for the link layer.
func NS2UpDelay(p *protocols.Packet) trace.Time {
	if p.Class == trace.ARP {
		return 0
	}
	return NS2LinkDelay
}

// NS2Turn orders nodes that are equally far from a sender as ns-2 does if their X rises
// with their address: first those below the sender, downward, and then those above it.
func NS2Turn(node, sender protocols.Address) protocols.Address {
	if node < sender {
		return -node
	}
	return node
}
