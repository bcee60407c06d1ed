package kernel

import (
	"unsafe"

	"github.com/nsreplay/nsreplay/trace"
)

// Receivers is all that sensing a frame touches at the nodes of a block.
// Carrier and Meter describe its first lane, and the other lanes fill the gaps between their fields.
type Receivers struct {
	carriers Carrier
	_        otherLanes
	meters   Meter
	_        otherLanes
}

// otherLanes is the room in a vector for the other nodes of the block.
type otherLanes [Lanes - 1]uint64

// laneSize is the size in bytes of each field of a Carrier or a Meter.
const laneSize = 8

// Carrier returns the carrier sense of the node in a lane.
func (r *Receivers) Carrier(lane int) *Carrier {
	return (*Carrier)(unsafe.Add(unsafe.Pointer(&r.carriers), uint(lane)%Lanes*laneSize))
}

// Meter returns the battery's meter of the node in a lane.
func (r *Receivers) Meter(lane int) *Meter {
	return (*Meter)(unsafe.Add(unsafe.Pointer(&r.meters), uint(lane)%Lanes*laneSize))
}

// NoBackoff is the Slots of a station whose backoff is not running.
const NoBackoff = -1

// Carrier is what one 802.11 station knows of the medium. Assigning a whole Carrier would overwrite its neighbours: use Set.
type Carrier struct {
	LockedUntil trace.Time // the end of the frame being received; 0 if none is
	_           otherLanes
	LockedPower trace.Watts
	_           otherLanes
	Aftermath   trace.Time // the NAV that the locked frame will leave: its duration field, or EIFS
	_           otherLanes
	IdleFrom    trace.Time // the medium is idle from here on, unless a frame is locked or awaited
	_           otherLanes
	IdleTotal   trace.Time // before IdleFrom
	_           otherLanes
	Slots       int64 // of backoff left at IdleFrom, or NoBackoff
	_           otherLanes
	Part        Part
	_           otherLanes
	Decodes     trace.Watts // the weakest signal that it decodes
	_           otherLanes
	Senses      trace.Watts // the weakest signal that it senses
}

// Part says why a station is more than a bystander, with a bit for each reason. The MAC chooses the bits.
type Part uint64

// Set copies other into c.
func (c *Carrier) Set(other *Carrier) {
	c.LockedUntil, c.LockedPower, c.Aftermath = other.LockedUntil, other.LockedPower, other.Aftermath
	c.IdleFrom, c.IdleTotal, c.Slots, c.Part = other.IdleFrom, other.IdleTotal, other.Slots, other.Part
	c.Decodes, c.Senses = other.Decodes, other.Senses
}

// Meter is the part of one battery that a frame changes. Assigning a whole Meter would overwrite its neighbours: use Set.
type Meter struct {
	Left         trace.Joules // infinite if there is no battery
	_            otherLanes
	PaidUntil    trace.Time
	_            otherLanes
	Active       trace.Time // spent sending or receiving
	_            otherLanes
	IdleSpent    trace.Joules
	_            otherLanes
	ReceiveSpent trace.Joules
	_            otherLanes
	IdlePower    trace.Watts
	_            otherLanes
	ReceivePower trace.Watts
}

// Set copies other into m.
func (m *Meter) Set(other *Meter) {
	m.Left, m.PaidUntil, m.Active = other.Left, other.PaidUntil, other.Active
	m.IdleSpent, m.ReceiveSpent = other.IdleSpent, other.ReceiveSpent
	m.IdlePower, m.ReceivePower = other.IdlePower, other.ReceivePower
}
