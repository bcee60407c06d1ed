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
	number   uint16
	messages []message
	room     [1]message // for messages, since most packets hold one
}

func newBundle(number uint16, messages []message) *bundle {
	b := &bundle{number: number}
	b.messages = append(b.room[:0], messages...)
	return b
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
	willingness             int
	listings                []listing // by address
	symmetric, notSymmetric nodeSet   // the listed neighbours, by role
	neighbors, groups       int
}

// listing is what a HELLO says of one node.
type listing struct {
	place uint16 // in the list of neighbours, from 1; 0 if it is not listed
	labels
}

func (h *hello) listingOf(node protocols.Address) listing {
	if int(node) < len(h.listings) {
		return h.listings[node]
	}
	return listing{}
}

func (h *hello) add(neighbor protocols.Address, listed listing) {
	h.listings[neighbor] = listed
	h.neighbors++
	if listed.role == roleNotSymmetric {
		h.notSymmetric.add(neighbor)
	} else {
		h.symmetric.add(neighbor)
	}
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

// newHello returns a HELLO that lists nobody yet, with room for the given number of addresses.
func newHello(willingness, nodes int) *hello {
	words := setLength(nodes)
	sets := make(nodeSet, 2*words)
	return &hello{
		willingness: willingness, listings: make([]listing, nodes), symmetric: sets[:words], notSymmetric: sets[words:],
	}
}

func (m *message) size() int32 {
	if m.hello != nil {
		return int32(messageHeaderSize + groupHeaderSize*m.hello.groups + addressSize*m.hello.neighbors)
	}
	return int32(messageHeaderSize + addressSize*len(m.tc.selectors))
}

// Contents implements [protocols.Bundled].
func (b *bundle) Contents() (number uint16, messages []protocols.BundledMessage) {
	messages = make([]protocols.BundledMessage, len(b.messages))
	for i, m := range b.messages {
		messages[i] = protocols.BundledMessage{Kind: "TC", Origin: m.origin, Hops: m.hops, Number: m.number}
		if m.hello != nil {
			messages[i].Kind = "HELLO"
		}
	}
	return b.number, messages
}
