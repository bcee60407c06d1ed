package olsr

import "github.com/nsreplay/nsreplay/protocols"

// Sizes in bytes.
const (
	packetHeaderSize  = protocols.IPHeaderSize + 8 + 4 // with UDP's and OLSR's
	messageHeaderSize = 16
	groupHeaderSize   = 4
	addressSize       = 4
)

const (
	messagesPerPacket = 4
	packetTTL         = 32
	mostHops          = 255 // that a TC travels
)

// bundle is the content of one packet. Its receivers share it, so it never changes.
type bundle struct {
	messages [messagesPerPacket]message
	count    int
	number   uint16
}

// message has either a hello or a tc.
type message struct {
	origin protocols.Address
	number uint16
	hops   uint8
	hello  *hello
	tc     *tc
}

// hello is laid out for its many receivers, which each look up a few nodes in it.
type hello struct {
	willingness int
	// places holds, by address, where each neighbour stands in the list, from 1. It is 0 for any other node.
	places                  []int32
	labels                  []labels // of each place
	symmetric, notSymmetric nodeSet  // the same neighbours, by role
	groups                  int
}

// says returns the labels that the HELLO gives node, if it lists that.
func (h *hello) says(node protocols.Address) (_ labels, listed bool) {
	if int(node) >= len(h.places) || h.places[node] == 0 {
		return labels{}, false
	}
	return h.labels[h.places[node]-1], true
}

// labels are what the members of one group of a HELLO share.
type labels struct {
	state linkState
	role  role
}

type linkState uint8

const (
	linkLost linkState = iota
	linkOneWay
	linkTwoWay
)

type role uint8

const (
	roleNotSymmetric role = iota
	roleSymmetric
	roleMPR
)

type tc struct {
	ansn      uint16 // advertised neighbour sequence number: the version of selectors
	selectors []protocols.Address
	highest   protocols.Address // of those
}

func (m *message) size() int32 {
	if m.hello != nil {
		return int32(messageHeaderSize + groupHeaderSize*m.hello.groups + addressSize*len(m.hello.labels))
	}
	return int32(messageHeaderSize + addressSize*len(m.tc.selectors))
}

// Contents implements [protocols.Bundled].
func (b *bundle) Contents() (number uint16, messages []protocols.BundledMessage) {
	messages = make([]protocols.BundledMessage, b.count)
	for i, m := range b.messages[:b.count] {
		messages[i] = protocols.BundledMessage{Kind: "TC", Origin: m.origin, Hops: m.hops, Number: m.number}
		if m.hello != nil {
			messages[i].Kind = "HELLO"
		}
	}
	return b.number, messages
}
