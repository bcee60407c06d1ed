package protocols

// Bundled is an Extension that traces print in OLSR's layout, as a packet of several messages.
type Bundled interface {
	// Contents returns the packet's number at its sender, and its messages.
	Contents() (number uint16, messages []BundledMessage)
}

// BundledMessage is what a trace shows of one message of a [Bundled] packet.
type BundledMessage struct {
	Kind   string // such as "HELLO"
	Origin Address
	Hops   uint8  // how often it has been relayed
	Number uint16 // counted by its origin
}
