package wpan

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// numbering gives a node's frames their sequence numbers, by which a receiver tells a repeat.
//
// ns-2 keeps the number in the packet. So one that routing gets back and sends again has its old number,
// and so has the route error that DSR makes of a copy of it.
type numbering struct {
	nextNumber uint8
	oldNumbers map[int64]uint8 // by UID
}

// mostOldNumbers bounds a node's memory. Routing sends a packet again soon, or never.
const mostOldNumbers = 1024

func (n *numbering) newNumber() uint8 {
	n.nextNumber++
	return n.nextNumber - 1
}

// hasOwnUID is false for the packets of ARP, and of the routers that do not number theirs.
func hasOwnUID(p *protocols.Packet) bool { return p.IsTraffic() || p.UID != 0 }

func (n *numbering) numberFor(p *protocols.Packet) (number uint8, isOld bool) {
	number, isOld = n.oldNumbers[p.UID]
	isRequest := p.Class == trace.Control && p.Header.Message == trace.Request // which is never made of a copy
	if !isOld || !hasOwnUID(p) || isRequest {
		return n.newNumber(), false
	}
	delete(n.oldNumbers, p.UID)
	return number, true
}

// handBack returns the node's packet to routing.
func (s *Station) handBack(succeeded bool) {
	if !s.channel.quirks || succeeded {
		s.upper.Undeliverable(&s.packet)
		return
	}
	if s.oldNumbers == nil || len(s.oldNumbers) >= mostOldNumbers {
		s.oldNumbers = map[int64]uint8{}
	}
	if hasOwnUID(&s.packet) {
		s.oldNumbers[s.packet.UID] = s.data.number
	}
	_, isSourceRouted := s.packet.Header.Extension.(protocols.SourceRouted)
	firstNew := *s.channel.nextUID
	s.upper.Undeliverable(&s.packet)
	if lastNew := *s.channel.nextUID - 1; isSourceRouted && lastNew >= firstNew {
		s.oldNumbers[lastNew] = s.data.number
	}
}
