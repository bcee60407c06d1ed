package infer

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/nsreplay/nsreplay/trace"
)

// What 802.11Ext adds to a packet, and the sizes of its own frames, in bytes.
const (
	extHeaderSize = 28
	extRTSSize    = 20
	extReplySize  = 14
	// extFlight bounds the time that one frame spends on its way: 1500 m, beyond which no reply is in time.
	extFlight = 5 * trace.Microsecond
)

// extTiming is one set of 802.11Ext's times that people use.
type extTiming struct {
	profile              string // our name for it
	header, symbol, sifs trace.Time
	// With the rest of the profile's values: the range, and where two-ray loss leaves free space, in metres.
	reach, crossover float64
}

var extTimings = [...]extTiming{
	{"ns2", 20 * trace.Microsecond, 4 * trace.Microsecond, 16 * trace.Microsecond, 1190, 488},
	{"802.11p", 40 * trace.Microsecond, 8 * trace.Microsecond, 32 * trace.Microsecond, 202, 556},
}

func (t extTiming) airtime(size int32, modulation int) trace.Time {
	const serviceBits = 22
	bits := int32(24) << modulation
	return t.header + t.symbol*trace.Time((8*size+serviceBits+bits-1)/bits)
}

// extLog follows what a trace shows of 802.11Ext. It begins before any line has shown the MAC.
type extLog struct {
	lastSent map[sendingAt]extSend
	quickest map[extKind]trace.Time // of one hop, without the link layer's delays
	askedFor map[trace.NodeID]bool  // the node's last frame was an RTS
	reserved trace.Time             // the duration field of a unicast
	// Whether a broadcast has arrived with no EtherType, and whether data has arrived with no IP header added.
	untyped, bare bool
	hops          hopLog
}

type sendingAt struct {
	node  trace.NodeID
	layer trace.Layer
}

type extSend struct {
	at       trace.Time
	uid      int64
	size     int32
	afterRTS bool
}

// extKind is frames that take the same time.
type extKind struct {
	pbc       trace.Endpoint // the agent, which may choose the modulation; zero for other packets
	isPBC     bool
	size      int32 // on the air
	broadcast bool
	atMAC     bool // the time is that of one frame
	afterRTS  bool // if atMAC
}

func (l *extLog) observe(e *trace.Event, mac trace.MACType) {
	if mac != "" && mac != trace.IEEE80211Ext || e.Layer == 0 || e.Layer == trace.PHY {
		return
	}
	if mac == "" && e.Link.EtherType != 0 { // a reader does not mark the usual MAC
		l.hops.closed = true
	}
	if l.hops.closed {
		return
	}
	if l.lastSent == nil {
		l.lastSent, l.quickest, l.askedFor = map[sendingAt]extSend{}, map[extKind]trace.Time{}, map[trace.NodeID]bool{}
	}
	switch p := &e.Packet; {
	case e.Kind == trace.Send && p.Class == trace.Handshake:
		l.askedFor[e.Node] = e.Link.Duration > 0
	case p.Class == trace.Handshake:
	case e.Kind == trace.Send, e.Kind == trace.Forward:
		l.lastSent[sendingAt{e.Node, e.Layer}] = extSend{e.Time, p.UID, p.Size, l.askedFor[e.Node]}
		if e.Layer == trace.MAC {
			l.askedFor[e.Node] = false
		}
		l.hops.observeSend(e)
	case e.Kind == trace.Receive && (e.Link.Duration > 0 || e.Link.Receiver == trace.Broadcast):
		l.observeArrival(e)
		l.hops.observeArrival(e)
	}
}

func (l *extLog) observeArrival(e *trace.Event) {
	p, broadcast := &e.Packet, e.Link.Receiver == trace.Broadcast
	l.untyped = l.untyped || broadcast
	l.reserved = cmp.Or(l.reserved, e.Link.Duration)
	sent, found := l.lastSent[sendingAt{e.Link.Transmitter, e.Layer}]
	if !found || sent.uid != p.UID || p.Class == trace.ARP && e.Layer != trace.MAC {
		return
	}
	l.bare = l.bare || e.Layer == trace.Agent && broadcast && sent.size == p.Size
	kind := extKind{size: p.Size + extHeaderSize, broadcast: broadcast, atMAC: e.Layer == trace.MAC}
	took := e.Time - sent.at
	if kind.atMAC {
		kind.afterRTS = sent.afterRTS && !broadcast
	} else {
		took -= 2 * linkDelay
	}
	if p.Type == trace.PBCType {
		kind.pbc, kind.isPBC = p.Source, true
	}
	if least, known := l.quickest[kind]; known && took < least || !known && len(l.quickest) < 25*enoughSamples {
		l.quickest[kind] = took
	}
}

// extFit is how well one timing explains a trace.
type extFit struct {
	extTiming
	explained   int
	basic       int // the modulation of replies; -1 if the duration field rules this timing out
	modulations map[trace.Endpoint]int
	// The frames, by size, that went with RTS/CTS and without.
	withRTS, withoutRTS []int32
}

func (l *extLog) fit(t extTiming) extFit {
	f := extFit{extTiming: t, modulations: map[trace.Endpoint]int{}}
	for l.reserved != 0 && f.basic >= 0 && l.reserved != t.sifs+t.airtime(extReplySize, f.basic) {
		if f.basic++; f.basic > trace.MaxModulation {
			f.basic = -1
			return f
		}
	}
	handshake := t.airtime(extRTSSize, f.basic) + t.airtime(extReplySize, f.basic) + 2*t.sifs
	for kind, took := range l.quickest {
		modulation, fits := t.modulationOf(kind, took, extFlight)
		afterRTS := kind.afterRTS
		if !fits && !kind.atMAC && !kind.broadcast {
			modulation, fits = t.modulationOf(kind, took-handshake, 3*extFlight)
			afterRTS = true
		}
		if !fits {
			continue
		}
		f.explained++
		if kind.isPBC {
			f.modulations[kind.pbc] = max(f.modulations[kind.pbc], modulation) // a slower one may be a wait for the medium
		}
		if afterRTS {
			f.withRTS = append(f.withRTS, kind.size)
		} else if !kind.broadcast {
			f.withoutRTS = append(f.withoutRTS, kind.size)
		}
	}
	return f
}

// modulationOf returns the scheme in which a kind of frame takes the given time, but for its flight.
func (t extTiming) modulationOf(kind extKind, took, flight trace.Time) (modulation int, fits bool) {
	for ; modulation == 0 || kind.isPBC && modulation <= trace.MaxModulation; modulation++ {
		if rest := took - t.airtime(kind.size, modulation); rest >= -trace.Nanosecond && rest <= flight {
			return modulation, true
		}
	}
	return 0, false
}

// bestFit returns the timing that explains most, and whether there is one that the trace bears out.
func (l *extLog) bestFit() (best extFit, found bool) {
	best.extTiming = extTimings[0]
	for _, t := range extTimings {
		f := l.fit(t)
		// One duration field can be either timing's, with replies in another modulation. The slowest is the usual.
		if f.basic >= 0 && (f.explained > best.explained || !found && l.reserved != 0 && f.basic == 0) {
			best, found = f, true
		}
	}
	return best, found
}

// recognize names the MAC of a trace whose only packets are broadcasts above the MAC. No one such line tells it.
func (l *extLog) recognize(header *trace.RunInfo) {
	if header.MAC != "" || !l.untyped || l.hops.closed {
		return
	}
	header.MAC = "of this trace, which is not 802.11 and whose timing is not known,"
	if _, found := l.bestFit(); found {
		header.MAC = trace.IEEE80211Ext
	}
}

// ForgetGuesses takes back the settings of 802.11Ext that the trace only points to. A whole script gives them all.
func (r *Result) ForgetGuesses() {
	if r.ext != nil {
		delete(r.Settings, "mac.profile")
		delete(r.Settings, "mac.rts_threshold")
	}
}

// describe gives r the MAC, and what the trace shows of its settings and of the flows' modulations.
func (l *extLog) describe(r *Result, inferred trace.Origin) {
	set := func(key, value string) { r.Settings[key] = trace.Setting{Value: value, Origin: inferred} }
	set("mac.type", "802.11ext")
	if r.Protocol == "" && l.bare {
		r.Protocol = "direct"
	}
	fit, found := l.bestFit()
	r.ext = &extRadio{hops: &l.hops, fit: fit, timed: found}
	if len(fit.modulations) > 0 {
		r.ext.slowest = slices.Min(slices.Collect(maps.Values(fit.modulations)))
	}
	if fit.profile != extTimings[0].profile {
		set("mac.profile", fit.profile)
	}
	if fit.basic > 0 {
		set("mac.basic_modulation", strconv.Itoa(fit.basic))
	}
	if fit.withRTS != nil {
		smallest := slices.Min(fit.withRTS)
		largest := slices.Max(append(slices.DeleteFunc(fit.withoutRTS, func(size int32) bool { return size >= smallest }), 0))
		set("mac.rts_threshold", strconv.FormatFloat(roundest(float64(largest), float64(smallest-1)), 'f', 0, 64))
	}
	for i := range r.Flows {
		if flow := &r.Flows[i]; flow.PacketType == trace.PBCType {
			flow.Modulation = fit.modulations[flow.Source]
		}
	}
}
