package trace

// Bundle is what traces print of an OLSR packet, which holds several messages.
type Bundle struct {
	Number   uint16 // counted by the packet's sender
	Messages []BundledMessage
}

// BundledMessage is one message of a [Bundle].
type BundledMessage struct {
	Kind   string // "HELLO" or "TC"
	Origin NodeID
	Hops   uint8  // how often it has been relayed
	Number uint16 // counted by its origin
}
