package infer

import "github.com/nsreplay/nsreplay/trace"

// ns-2's default 802.11 timing, which the inference takes for granted.
const (
	plcpTime     = 192 * trace.Microsecond
	plcpSize     = 24
	macSize      = 58 // added to a packet, with the PLCP header
	ipHeaderSize = 20
	rtsSize      = 44
	ackSize      = 38 // and CTS
	sifs         = 10 * trace.Microsecond
	difs         = 50 * trace.Microsecond
	slot         = 20 * trace.Microsecond
	firstWait    = 30 * slot // the longest first backoff
	linkDelay    = 25 * trace.Microsecond
	// flight bounds the time that the frames of one hop spend on their way.
	flight = 3 * trace.Microsecond

	defaultRate trace.BitRate = 1e6
)

// enoughSamples bounds the memory and time that inference takes.
const enoughSamples = 4000

var standardRates = []trace.BitRate{1e6, 2e6, 5.5e6, 11e6, 6e6, 9e6, 12e6, 18e6, 24e6, 36e6, 48e6, 54e6}

func airtime(size int32, rate trace.BitRate) trace.Time {
	return plcpTime + trace.Seconds(8*float64(size-plcpSize)/float64(rate))
}

// transit is the time that a packet took from being sent to being received, at one layer.
type transit struct {
	took trace.Time
	size int32
	hops int32
}

type sighting struct {
	at   trace.Time
	size int32
}

// rates times packets. MAC lines give airtimes outright. Without them, the
// quickest packets met an idle medium, and took a time that only one rate explains.
// TCP leaves no medium idle, but then its packets follow each other as closely as the rate allows.
type rates struct {
	frames, broadcasts   map[trace.NodeID]sighting // each node's last, at the MAC and at the router
	data                 map[int64]sighting
	unicastAir, basicAir []transit
	unicast, broadcast   []transit
	arrivals             map[trace.NodeID]trace.Time // of each node's last segment or ack
	successive           []transit                   // from one such arrival to the next, at either end of its hop
	sawRTS               bool
	// reserved is the duration field of a unicast, which covers a SIFS and the ACK.
	reserved trace.Time
}

func newRates() rates {
	return rates{frames: map[trace.NodeID]sighting{}, broadcasts: map[trace.NodeID]sighting{}, data: map[int64]sighting{},
		arrivals: map[trace.NodeID]trace.Time{}}
}

func (r *rates) observe(e *trace.Event) {
	p := &e.Packet
	switch {
	case p.Class == trace.Handshake:
		r.sawRTS = r.sawRTS || e.Link.Duration > 0 // only ACKs have no duration
	case e.Layer == trace.MAC && e.Link.Receiver == trace.Broadcast:
		sampleHop(e, r.frames, &r.basicAir)
	case e.Layer == trace.MAC:
		sampleHop(e, r.frames, &r.unicastAir)
	case p.Class == trace.Control && p.Destination.Node == trace.Broadcast:
		sampleHop(e, r.broadcasts, &r.broadcast)
	case p.Class == trace.Data && len(r.unicast) < enoughSamples:
		r.sampleData(e)
	}
	if r.reserved == 0 && e.Kind == trace.Receive && e.Link.EtherType != 0 {
		r.reserved = e.Link.Duration
	}
	if e.Kind == trace.Receive && e.Layer != trace.MAC && p.Hops > 0 && len(r.successive) < enoughSamples && (p.Type == "tcp" || p.Type == "ack") {
		r.sampleArrival(e)
	}
}

func (r *rates) sampleArrival(e *trace.Event) {
	// A router and its agent may both log one arrival.
	if previous := max(r.arrivals[e.Node], r.arrivals[e.Link.Transmitter]); previous > 0 && previous < e.Time {
		r.successive = append(r.successive, transit{e.Time - previous, e.Packet.Size, 1})
	}
	r.arrivals[e.Node] = e.Time
}

func sampleHop(e *trace.Event, last map[trace.NodeID]sighting, samples *[]transit) {
	switch {
	case len(*samples) >= enoughSamples:
	case e.Kind == trace.Send || e.Kind == trace.Forward:
		last[e.Node] = sighting{e.Time, e.Packet.Size}
	case e.Kind == trace.Receive:
		if sent, found := last[e.Link.Transmitter]; found && (e.Layer == trace.MAC || sent.size == e.Packet.Size) {
			*samples = append(*samples, transit{e.Time - sent.at, sent.size, 1})
			delete(last, e.Link.Transmitter)
		}
	}
}

func (r *rates) sampleData(e *trace.Event) {
	p := &e.Packet
	switch sent, found := r.data[p.UID]; {
	case e.Kind == trace.Send && (found || len(r.data) < 10*enoughSamples):
		size := p.Size
		if e.Layer == trace.Agent && p.Type != "tcp" {
			size += ipHeaderSize // which the router will add
		}
		r.data[p.UID] = sighting{e.Time, size}
	case found && e.Kind == trace.Drop:
		delete(r.data, p.UID)
	case found && e.Kind == trace.Receive && p.Hops > 0:
		r.unicast = append(r.unicast, transit{e.Time - sent.at, max(sent.size, p.Size), p.Hops})
		delete(r.data, p.UID)
	}
}

// link is what the timing shows of the MAC. Rates of 0 are unknown.
type link struct {
	data, basic trace.BitRate
	withoutRTS  bool
	// symbol, if set, times the frames of another MAC in place of the rates.
	symbol trace.Time
}

func (l link) basicOrDefault() trace.BitRate {
	if l.basic == 0 {
		return defaultRate
	}
	return l.basic
}

func (l link) rtsTime() trace.Time { return airtime(rtsSize, l.basicOrDefault()) }

func (l link) ackTime() trace.Time { return airtime(ackSize, l.basicOrDefault()) }

func (r *rates) infer() link {
	l := link{data: rateOfAirtimes(r.unicastAir), basic: rateOfAirtimes(r.basicAir)}
	if l.basic == 0 {
		best := 0
		for _, rate := range standardRates {
			if fit := fit(r.broadcast, flight, func(t transit) trace.Time { return 2*linkDelay + difs + airtime(t.size+macSize, rate) }); fit > best {
				best, l.basic = fit, rate
			}
		}
	}
	for _, rate := range standardRates {
		if l.basic == 0 && r.reservesFor(link{basic: rate}) {
			l.basic = rate
		}
	}
	if l.data != 0 {
		l.withoutRTS = !r.sawRTS
		return l
	}
	return l.withBestDataRate(func(candidate link) int {
		return fit(r.unicast, flight, candidate.quickest) + fit(r.successive, flight, candidate.closest)
	})
}

// withBestDataRate returns l with the standard rate, and the use of RTS/CTS, that explain the most samples, if any do.
func (l link) withBestDataRate(explained func(link) int) link {
	best := 0
	for _, rate := range standardRates {
		for _, withoutRTS := range []bool{false, true} {
			candidate := link{data: rate, basic: l.basic, withoutRTS: withoutRTS}
			if count := explained(candidate); count > best {
				best, l = count, candidate
			}
		}
	}
	return l
}

// withRateOfHops fills in a data rate that whole routes did not show, as when all are long, from their single hops.
func (l link) withRateOfHops(frames []frame) link {
	if l.data != 0 {
		return l
	}
	var hops []transit
	for _, f := range frames {
		if f.broadcast || f.cue != handedDown && f.cue != relayed || len(hops) == enoughSamples {
			continue
		}
		took := f.arrived + linkDelay - f.sent
		if f.cue == relayed {
			took -= sifs + l.ackTime() - 2*linkDelay
		}
		hops = append(hops, transit{took, f.size - macSize, 1})
	}
	return l.withBestDataRate(func(candidate link) int { return fit(hops, flightOf(3*farthestUnicast), candidate.quickest) })
}

// reservesFor reports whether unicasts ask for as long as an ACK takes on l.
func (r *rates) reservesFor(l link) bool {
	return closeTo(r.reserved, sifs+l.ackTime(), trace.Microsecond/2)
}

func closeTo(a, b, tolerance trace.Time) bool { return max(a-b, b-a) <= tolerance }

// quickest returns how long a unicast takes on an idle medium if every backoff is 0.
func (l link) quickest(t transit) trace.Time {
	ack := l.ackTime()
	hop := difs + airtime(t.size+macSize, l.data)
	if !l.withoutRTS {
		hop += l.rtsTime() + ack + 2*sifs
	}
	return 2*linkDelay + trace.Time(t.hops)*hop + trace.Time(t.hops-1)*(sifs+ack)
}

// closest returns how soon a unicast can arrive after the one before, which must first be acknowledged.
func (l link) closest(t transit) trace.Time {
	return l.quickest(t) - 2*linkDelay + sifs + l.ackTime()
}

// fit counts the samples that are a whole number of first-backoff slots slower than quickest, but for up to
// flight a hop. It is 0 if they are too few to mean anything, or if many beat quickest.
func fit(samples []transit, flight trace.Time, quickest func(transit) trace.Time) int {
	explained, impossible := 0, 0
	for _, t := range samples {
		hops := trace.Time(t.hops)
		switch wait := t.took - quickest(t); {
		case wait < -difs: // a backoff left over from the last packet can save the DIFS
			impossible++
		case wait >= 0 && wait <= hops*(firstWait+flight) && wait%slot <= hops*flight && t.hops <= 3:
			explained++
		}
	}
	if explained < 3 || impossible*10 > explained {
		return 0
	}
	return explained
}

// rateOfAirtimes returns the rate at which frames took the sampled times, or 0.
func rateOfAirtimes(samples []transit) trace.BitRate {
	var lows, highs []float64
	for _, t := range samples {
		if sending := t.took - plcpTime; sending > flight && t.size > plcpSize {
			bits := 8 * float64(t.size-plcpSize)
			lows, highs = append(lows, bits/(sending+2).Seconds()), append(highs, bits/(sending-flight).Seconds())
		}
	}
	if len(lows) == 0 {
		return 0
	}
	return trace.BitRate(roundest(median(lows), median(highs)))
}
