package ns2

import (
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// What ns-2.35's MACs leave in the lines of a trace.
const (
	tdmaDuration = 5 * trace.Microsecond // in the duration field of every unicast

	// The bytes that a MAC adds to a packet.
	wpanHeaderSize = 7
	extHeaderSize  = 28
	tdmaHeaderSize = 52

	// Mac/Simple has another header, so its EtherType shows in the transmitter's place, with the bytes swapped.
	swappedIP  = 0x0008
	swappedARP = 0x0608
)

// macSigns tells a trace's MAC, which no line names, from the link headers.
type macSigns struct {
	// The last frame that held a packet.
	sender   trace.NodeID
	sentSize int32
}

// read returns the MAC that e gives away, or "".
func (s *macSigns) read(e *trace.Event) trace.MACType {
	switch {
	case e.Link.Short:
		return trace.SMAC
	case e.Reason == trace.Interference:
		return trace.IEEE802154
	case e.Packet.Class == trace.Handshake:
		if e.Packet.Type == "BCN" || strings.HasPrefix(e.Packet.Type, "CM") { // a beacon or a command
			return trace.IEEE802154
		}
	case e.Kind == trace.Send && e.Layer == trace.MAC:
		s.sender, s.sentSize = e.Node, e.Packet.Size
	case e.Kind == trace.Receive && e.Link != (trace.LinkHeader{}): // on other lines the header may be half filled in
		return s.readReception(e)
	}
	return ""
}

func (s *macSigns) readReception(e *trace.Event) trace.MACType {
	link := &e.Link
	if link.Receiver == trace.Broadcast {
		return s.readBroadcast(e)
	}
	switch swapped := link.Transmitter & 0xffff; {
	case link.EtherType != 0 && link.Duration > 0:
		return trace.IEEE80211
	case link.EtherType != 0:
		return trace.IEEE802154
	case link.Duration == tdmaDuration:
		return trace.TDMA
	case link.Duration > 0:
		return trace.IEEE80211Ext
	case swapped == swappedIP, swapped == swappedARP:
		return trace.SimpleMAC
	}
	return ""
}

// readBroadcast goes by the size of the header, since no broadcast has a duration.
func (s *macSigns) readBroadcast(e *trace.Event) trace.MACType {
	if e.Layer != trace.MAC || e.Link.Transmitter != s.sender {
		return ""
	}
	switch header, typed := s.sentSize-e.Packet.Size, e.Link.EtherType != 0; {
	case typed && header == wpanHeaderSize:
		return trace.IEEE802154
	case typed && header > wpanHeaderSize:
		return trace.IEEE80211
	case header == extHeaderSize:
		return trace.IEEE80211Ext
	case header == tdmaHeaderSize:
		return trace.TDMA
	}
	return ""
}

// recognizeMAC marks e if it is the first to show a MAC other than the usual one.
func (r *Reader) recognizeMAC(e *trace.Event) {
	r.header.MAC = r.macSigns.read(e)
	if r.header.MAC != "" && r.header.MAC != trace.IEEE80211 {
		e.Run.MAC = r.header.MAC
	}
}

// MAC returns the MAC that the lines so far have shown, or "".
func (r *Reader) MAC() trace.MACType { return r.header.MAC }
