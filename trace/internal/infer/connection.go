package infer

import "github.com/nsreplay/nsreplay/trace"

// connection gathers what the two ends of a one-way TCP connection show of themselves.
type connection struct {
	// spells hold the time at which each data segment was first sent.
	spells                     []spell
	highest                    int32
	segmentSize                int32 // less a header, which Vegas does not have
	openingSize                int32 // of segment 0
	openings                   int
	likeOpening, unlikeOpening int // the later segments, by size
	skips                      int // new segments that did not follow the last, as when bytes are numbered
	lastSend                   trace.Time

	acked      int32
	ackedAt    trace.Time // when the latest ack came, new or not
	duplicates int
	unusedAcks int // new acks since the last send

	firstBurst   int   // segments released by the SYN's ack
	widest       int32 // the most segments ever unacknowledged
	heldAtWidest int32 // new acks since the last loss that refilled the window to that, and no further
	capped       bool

	losses lossSigns
	sink   sinkSigns
}

// A spell begins when a new segment leaves with no ack to release it: the application has just supplied it.
type spell struct {
	start    trace.Time
	segments []trace.Time
}

func newConnection() *connection {
	return &connection{highest: -1, acked: -1, ackedAt: -1, lastSend: -1}
}

func (c *connection) sent(now trace.Time, p *trace.Packet) {
	released := now == c.ackedAt
	c.unusedAcks = 0
	if p.Seq == 0 {
		c.openings, c.openingSize = c.openings+1, p.Size
	} else {
		c.segmentSize = max(c.segmentSize, p.Size-trace.TCPHeaderSize)
		if p.Size == c.openingSize {
			c.likeOpening++
		} else {
			c.unlikeOpening++
		}
	}
	if p.Seq <= c.highest && len(c.spells) > 0 {
		c.lastSend, c.heldAtWidest = now, 0
		c.losses.resent(released, c.duplicates, c.highest)
		return
	}
	if len(c.spells) == 0 || !released && now != c.lastSend {
		c.spells = append(c.spells, spell{start: now})
	}
	if latest := &c.spells[len(c.spells)-1]; p.Size > trace.TCPHeaderSize {
		latest.segments = append(latest.segments, now)
	}
	if p.Seq != c.highest+1 {
		c.skips++
	}
	c.highest, c.lastSend = p.Seq, now
	if c.acked < 0 { // a trace may begin in the middle of a connection
		return
	}
	if released && c.acked == 0 && c.duplicates == 0 {
		c.firstBurst++
	}
	c.losses.inflated = c.losses.inflated || released && c.losses.recovering && c.duplicates > usualDuplicates
	switch flight := p.Seq - c.acked; {
	case flight > c.widest:
		c.widest, c.heldAtWidest, c.capped = flight, 0, false
	case flight == c.widest && released && c.duplicates == 0:
		// A congestion window would have grown after about as many acks as it has segments.
		c.heldAtWidest++
		c.capped = c.capped || c.heldAtWidest/2 > c.widest
	}
}

func (c *connection) answered(now trace.Time, seq int32) {
	c.ackedAt = now
	if seq == c.acked {
		c.duplicates++
	} else if seq > c.acked {
		c.acked, c.duplicates = seq, 0
		c.unusedAcks++
		c.losses.advanced(seq)
	}
}

// ns-2's default timeouts.
const (
	firstTimeout   = 3 * trace.Second
	longestTimeout = 60 * trace.Second
)

// ranOut reports whether the sender, which could be watched until end, was left with nothing to send.
func (c *connection) ranOut(end trace.Time) bool {
	timeout := longestTimeout
	if c.highest == 0 {
		timeout = min(timeout, firstTimeout<<min(c.openings, 5))
	}
	switch {
	case c.acked == c.highest:
		return true
	case c.acked > 0 && c.acked == c.highest-1 && c.widest > 1 && c.ackedAt > c.lastSend:
		return true // after FTP's stop, ns-2 does not resend the last segment
	case c.unusedAcks > usualDuplicates && !c.losses.inflated && !c.isVegas() && !c.sink.listsBlocks:
		return true // only Reno's shrinking window leaves acks unused while there is data
	}
	return end-c.lastSend > timeout+trace.Second // with data waiting, it would have tried again
}

// isIgnored reports whether segments arrived, and the sender had time to try again, but no ack was ever sent to it.
func (c *connection) isIgnored() bool {
	return c.sink.arrivals > 0 && c.sink.acks == 0 && c.acked < 0 && c.openings > 1
}

// numbersSegments tells one-way TCP from FullTcp, which numbers bytes.
func (c *connection) numbersSegments() bool {
	segments := 0
	for _, s := range c.spells {
		segments += len(s.segments)
	}
	return c.skips <= 1 || 2*c.skips < segments
}

// isVegas goes by the sizes: no other sender's first segment is as long as its later ones.
func (c *connection) isVegas() bool { return c.likeOpening > c.unlikeOpening }

func (c *connection) describe() *trace.TCP {
	t := trace.DefaultTCP()
	t.Variant, t.DelayedAck = c.losses.variant(), c.sink.ackDelay()
	if c.sink.listsBlocks {
		*t = t.As(trace.Sack)
	}
	if c.isVegas() { // which holds its window steady, and opens it late, by itself
		t.Variant, t.Window = trace.Vegas, max(t.Window, int(c.widest))
		return t
	}
	if c.capped || int(c.widest) > t.Window {
		t.Window = int(c.widest)
	}
	// A burst of one may only mean that there was no more data.
	if c.firstBurst > t.InitialWindow || c.firstBurst == 1 && c.openings == 1 && t.Window > 1 && len(c.spells[0].segments) > longestMessage {
		t.InitialWindow = c.firstBurst
	}
	return t
}

const usualDuplicates = 3

// lossSigns is how a sender went on after a fast retransmit.
type lossSigns struct {
	recovering bool
	lossEnd    int32 // the highest segment sent by then
	atPartial  bool  // the latest new ack ended short of lossEnd

	inflated           bool // a further duplicate released a new segment, which it never does in Tahoe
	partials, repaired int  // such acks, and those answered by a resend, which they never are in Reno
}

func (l *lossSigns) resent(released bool, duplicates int, highest int32) {
	if released && l.atPartial && duplicates == 0 {
		l.repaired++
	}
	l.atPartial, l.recovering, l.lossEnd = false, released && duplicates == usualDuplicates, highest
}

func (l *lossSigns) advanced(seq int32) {
	if l.atPartial = l.recovering && seq+1 < l.lossEnd; l.atPartial {
		l.partials++
	}
	l.recovering = false
}

func (l *lossSigns) variant() trace.TCPVariant {
	switch {
	case l.inflated && 2*l.repaired > l.partials:
		return trace.NewReno
	case l.inflated || 2*l.repaired < l.partials:
		return trace.Reno
	}
	return trace.Tahoe
}

// sinkSigns is when a sink acknowledged.
type sinkSigns struct {
	arrivedAt      trace.Time
	arrivals, acks int
	firstWait      trace.Time
	listsBlocks    bool
}

func (s *sinkSigns) arrived(now trace.Time) { s.arrivedAt, s.arrivals = now, s.arrivals+1 }

func (s *sinkSigns) acknowledged(now trace.Time, size int32) {
	const blockSize = 8
	if extra := size - trace.TCPHeaderSize; extra > 0 && extra%blockSize == 0 && extra/blockSize <= trace.DefaultSackBlocks {
		s.listsBlocks = true
	}
	if s.acks++; s.arrivals > 0 && s.firstWait == 0 {
		s.firstWait = (now - s.arrivedAt + trace.Microsecond/2) / trace.Microsecond * trace.Microsecond
	}
}

func (s *sinkSigns) ackDelay() trace.Time {
	const usualDelay = 100 * trace.Millisecond
	if s.firstWait <= 0 && s.arrivals > 2 && 4*s.acks < 3*s.arrivals {
		return usualDelay
	}
	return max(0, s.firstWait)
}
