package protocols

// Forger is a Router that can act as a black hole. misbehave.kind=black-hole is refused under a protocol whose
// routers are not. The other kinds need nothing of a router.
type Forger interface {
	// Forge takes each request in place of Receive, while the node is a black hole. It answers a request for another
	// node at once, with the best route that it can claim, and does not pass it on. The engine discards the data.
	Forge(request *Packet, forgery Forgery)
}

// Forgery returns the sequence number for a forged reply, given the one that the request asks for.
// It may raise own, which is the forger's own number.
type Forgery func(own *SeqNo, requested SeqNo) SeqNo
