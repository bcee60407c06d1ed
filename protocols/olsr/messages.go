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

type hello struct {
	willingness int
	listed      []listing // group after group
	groups      int
	highest     protocols.Address
}

// listing is what a HELLO says of one neighbour.
type listing struct {
	neighbor protocols.Address
	labels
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
}

func (m *message) size() int32 {
	if m.hello != nil {
		return int32(messageHeaderSize + groupHeaderSize*m.hello.groups + addressSize*len(m.hello.listed))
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
