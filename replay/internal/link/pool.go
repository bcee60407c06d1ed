package link

import (
	"iter"

	"github.com/nsreplay/nsreplay/protocols"
)

// parcel is a packet on its way from a router to the MAC.
type parcel struct {
	protocols.Packet
	owner           *Layer // nil while it is spare
	arrived         bool   // at its next hop, though it is still queued here
	addressed       bool   // it needs no ARP
	onSend, onQueue func()
}

// Pool recycles the parcels of all nodes. The zero value is ready.
type Pool struct {
	all, spare []*parcel
}

func (pool *Pool) take(owner *Layer) *parcel {
	if len(pool.spare) == 0 {
		p := &parcel{}
		p.onSend = func() { p.owner.sendDown(p) }
		p.onQueue = func() { p.owner.enqueue(p) }
		pool.all, pool.spare = append(pool.all, p), append(pool.spare, p)
	}
	p := pool.spare[len(pool.spare)-1]
	pool.spare = pool.spare[:len(pool.spare)-1]
	p.owner, p.arrived = owner, false
	return p
}

func (pool *Pool) release(p *parcel) {
	p.owner = nil
	pool.spare = append(pool.spare, p)
}

// Held yields every packet that is between a router and its MAC, with its node.
func (pool *Pool) Held() iter.Seq2[protocols.Address, *protocols.Packet] {
	return func(yield func(protocols.Address, *protocols.Packet) bool) {
		for _, p := range pool.all {
			if p.owner != nil && !p.arrived && !yield(p.owner.address, &p.Packet) {
				return
			}
		}
	}
}
