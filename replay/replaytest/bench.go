package replaytest

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Bench holds one router with no engine, so that a test decides all that it sees. It is the router's [protocols.Node].
type Bench struct {
	Router protocols.Router

	Left, Initial trace.Joules
	Waiting       int     // in a queue of 50
	BusyShare     float64 // of the time that passes from now on
	Place         trace.Position
	Strength      trace.Watts // of the frames that it hears from now on
	Chance        float64     // what Random draws
	ChoosePower   func(cts trace.Watts) protocols.Power
	Count         map[string]int // of each mechanism and quirk
	Drops         []trace.Reason // of the packets that the router has dropped

	self      protocols.Address
	now, busy trace.Time
	uids      int64
	timers    []timer
	sent      []Sent
}

// Sent is a packet that the router sent, with its NextHop set.
type Sent struct {
	protocols.Packet
	Delay trace.Time
}

type timer struct {
	at   trace.Time
	fire func()
}

// NewBench starts the router of one node with a full battery of 100 J. Settings are KEY=VALUE.
func NewBench(t testing.TB, protocol protocols.Protocol, self protocols.Address, settings ...string) *Bench {
	t.Helper()
	given := trace.Settings{}
	for _, pair := range settings {
		key, value, _ := strings.Cut(pair, "=")
		given[key] = trace.Setting{Value: value}
	}
	r := setting.NewReader(given)
	newRouter := protocol.Configure(r)
	if err := cmp.Or(r.Err(), r.Unknown()); err != nil {
		t.Fatal(err)
	}
	b := &Bench{self: self, Left: 100, Initial: 100, Count: map[string]int{}}
	b.Router = newRouter(b)
	return b
}

// Pass lets seconds go by, and returns what was sent meanwhile.
func (b *Bench) Pass(seconds float64) []Sent {
	end := b.now + trace.Seconds(seconds)
	advance := func(to trace.Time) { b.now, b.busy = to, b.busy+trace.Time(b.BusyShare*float64(to-b.now)) }
	for len(b.timers) > 0 && b.timers[0].at <= end {
		due := b.timers[0]
		b.timers = b.timers[1:]
		advance(due.at)
		due.fire()
	}
	advance(end)
	return b.take()
}

// Hear gives the router a packet from a neighbour, and returns what it sends at once.
func (b *Bench) Hear(from protocols.Address, p protocols.Packet) []Sent {
	p.PreviousHop = from
	if !p.IsTraffic() || p.Destination != b.self {
		b.Router.Receive(&p)
	} else if watcher, watches := b.Router.(protocols.DeliveryWatcher); watches {
		watcher.Delivered(&p)
	}
	return b.take()
}

// Originate gives the router a data packet of its own, and returns what it sends at once.
func (b *Bench) Originate(to protocols.Address) []Sent {
	p := Data(b.self, to)
	b.Router.Originate(&p)
	return b.take()
}

// Fail tells the router that a packet did not reach its next hop, and returns what it sends at once.
func (b *Bench) Fail(s Sent) []Sent {
	b.Router.LinkFailed(&s.Packet)
	return b.take()
}

// Data returns a data packet of 512 bytes.
func Data(from, to protocols.Address) protocols.Packet {
	return protocols.Packet{Class: trace.Data, Size: 512, TTL: 30, Source: from, Destination: to}
}

// Control returns a control packet of no size.
func Control(ttl int32, h protocols.Header) protocols.Packet {
	return protocols.Packet{Class: trace.Control, TTL: ttl, Header: h}
}

// NextHops returns where each packet went, in order. Hellos are left out.
func NextHops(sent []Sent) []protocols.Address {
	var hops []protocols.Address
	for _, s := range sent {
		if s.Header.Message != trace.Hello {
			hops = append(hops, s.NextHop)
		}
	}
	return hops
}

func (b *Bench) take() []Sent {
	sent := b.sent
	b.sent = nil
	return sent
}

// Address implements [protocols.Node].
func (b *Bench) Address() protocols.Address { return b.self }

// Now implements [protocols.Node].
func (b *Bench) Now() trace.Time { return b.now }

// After implements [protocols.Node].
func (b *Bench) After(delay trace.Time, fire func()) {
	b.timers = append(b.timers, timer{b.now + delay, fire})
	slices.SortStableFunc(b.timers, func(x, y timer) int { return cmp.Compare(x.at, y.at) })
}

// Uniform always draws the lowest.
func (b *Bench) Uniform(low, _ trace.Time) trace.Time { return low }

// Send implements [protocols.Node].
func (b *Bench) Send(p protocols.Packet, nextHop protocols.Address, delay trace.Time) {
	p.NextHop = nextHop
	b.sent = append(b.sent, Sent{p, delay})
}

// NewUID implements [protocols.Node].
func (b *Bench) NewUID() int64 {
	b.uids++
	return b.uids
}

// Drop implements [protocols.Node].
func (b *Bench) Drop(_ *protocols.Packet, reason trace.Reason) { b.Drops = append(b.Drops, reason) }

// TakeQueued finds nothing.
func (b *Bench) TakeQueued(protocols.Address, func(*protocols.Packet)) {}

// Fired implements [protocols.Node].
func (b *Bench) Fired(mechanism string) { b.Count[mechanism]++ }

// Quirk implements [protocols.Node].
func (b *Bench) Quirk(quirk trace.Quirk) { b.Count[quirk.Name]++ }

// Battery implements [protocols.Node].
func (b *Bench) Battery() (left, initial trace.Joules) { return b.Left, b.Initial }

// QueueLength implements [protocols.Node].
func (b *Bench) QueueLength() (waiting, limit int) { return b.Waiting, 50 }

// BusyTime implements [protocols.Node].
func (b *Bench) BusyTime() trace.Time { return b.busy }

// Radio has round numbers.
func (b *Bench) Radio() protocols.Radio {
	return protocols.Radio{Full: protocols.Power{Radiated: 0.25, Drawn: 1}, Threshold: 1e-10, DataRate: 1e6}
}

// ControlPower implements [protocols.Node].
func (b *Bench) ControlPower(choose func(cts trace.Watts) protocols.Power) { b.ChoosePower = choose }

// Position implements [protocols.Node].
func (b *Bench) Position() trace.Position { return b.Place }

// Random implements [protocols.Node].
func (b *Bench) Random() float64 { return b.Chance }

// Signal implements [protocols.Node].
func (b *Bench) Signal() trace.Watts { return b.Strength }
