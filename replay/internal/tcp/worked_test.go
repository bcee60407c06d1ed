package tcp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nsreplay/nsreplay/replay/internal/clock"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// The expected values under ns-2's quirks were measured on real ns-2.35, over one hop with a round trip of 103 ms.

const (
	oneWay  = 51500 * trace.Microsecond
	airtime = 2 * trace.Millisecond // keeps the segments of a burst apart
)

// path is a connection that loses the first copy of some segments, and of some acks.
type path struct {
	lost, lostAcks []int32
	noQuirks       bool

	clock    *clock.Clock
	sender   *Sender
	sent     []sentSegment
	ackSizes []int32
	afterAck func(ack int32)
}

type sentSegment struct {
	at         trace.Time
	size, seq  int32
	duplicates int
	window     float64
}

func (p *path) open(own trace.TCP, seconds float64) {
	settings := trace.Settings{}
	if p.noQuirks {
		settings[setting.QuirksKey] = trace.Setting{Value: "false"}
	}
	config, flow := ReadConfig(setting.NewReader(settings)), &trace.Flow{TCP: &own, SegmentSize: 1000}
	p.clock = clock.New(trace.Seconds(seconds))
	loses := func(list *[]int32, seq int32) bool {
		before := len(*list)
		*list = slices.DeleteFunc(*list, func(lost int32) bool { return lost == seq })
		return len(*list) < before
	}
	var sink *Sink
	var free trace.Time
	p.sender = NewSender(&config, flow, p.clock, rand.New(rand.NewPCG(1, 1)), func(size, seq int32) {
		p.sent = append(p.sent, sentSegment{p.clock.Now(), size, seq, p.sender.duplicates, p.sender.congestion})
		if !loses(&p.lost, seq) {
			free = max(free, p.clock.Now()) + airtime
			p.clock.At(free+oneWay-airtime, func() { sink.Receive(seq, 0) })
		}
	})
	sink = NewSink(&config, flow, p.clock, func(size, seq int32) {
		blocks := slices.Clone(sink.Blocks())
		if p.ackSizes = append(p.ackSizes, size); loses(&p.lostAcks, seq) {
			return
		}
		p.clock.After(oneWay, func() {
			if p.sender.Receive(seq, blocks, 0); p.afterAck != nil {
				p.afterAck(seq)
			}
		})
	})
}

// transfer runs an FTP from 1 s on.
func (p *path) transfer(own trace.TCP, seconds float64) {
	p.open(own, seconds)
	p.clock.At(trace.Second, func() { p.sender.Open(0) })
	p.run()
}

func (p *path) run() {
	for p.clock.Run(math.MaxInt32) {
	}
}

// resent returns each sending of a segment that had been sent before.
func (p *path) resent() (again []sentSegment) {
	seen := map[int32]bool{}
	for _, s := range p.sent {
		if seen[s.seq] {
			again = append(again, s)
		}
		seen[s.seq] = true
	}
	return again
}

func numbers(segments []sentSegment) (seqs []int32) {
	for _, s := range segments {
		seqs = append(seqs, s.seq)
	}
	return seqs
}

func as(variant trace.TCPVariant) trace.TCP { return trace.DefaultTCP().As(variant) }

func TestVegasDoublesEverySecondRoundTrip(t *testing.T) {
	var p path
	p.transfer(as(trace.Vegas), 1.9)
	perRound := make([]int, 9)
	for _, s := range p.sent {
		if perRound[(s.at-trace.Second)/(2*oneWay)]++; s.size != 1000 {
			t.Fatalf("segment %d has %d bytes", s.seq, s.size)
		}
	}
	if want := []int{1, 1, 3, 3, 6, 6, 12, 12, 20}; !slices.Equal(perRound, want) {
		t.Errorf("got %v, want %v", perRound, want)
	}
}

func TestVegasResendsEarlyAndCutsAQuarter(t *testing.T) {
	p := &path{lost: []int32{30}}
	var window float64
	var threshold int
	p.afterAck = func(ack int32) {
		if ack == 41 {
			window, threshold = p.sender.congestion, p.sender.threshold
		}
	}
	p.transfer(as(trace.Vegas), 2)
	again := p.resent()
	if len(again) != 1 || again[0].duplicates != 2 || again[0].window != 11 || math.Abs(again[0].at.Seconds()-1.825) > 0.002 {
		t.Errorf("resent %+v, want 30 at 1.825 s, on the second duplicate, with a window of 11", again)
	}
	if math.Abs(window-9.111) > 0.001 || threshold != 2 {
		t.Errorf("after ack 41 the window is %g and the threshold %d, want 9.111 and 2", window, threshold)
	}
}

func TestSackRepairsThreeLossesWithNoTimeout(t *testing.T) {
	p := &path{lost: []int32{14, 16, 18}}
	releasedBy, duplicates, counted := map[int32][]int32{}, int32(0), 0
	var recovered trace.Time
	p.afterAck = func(ack int32) {
		if ack == 13 && p.sender.duplicates > 0 { // its duplicates are named -1, -2, ...
			duplicates++
			ack = -duplicates
		}
		releasedBy[ack], counted = append(releasedBy[ack], numbers(p.sent[counted:])...), len(p.sent)
		if ack == 30 && !p.sender.recovering {
			recovered = p.clock.Now()
		}
	}
	p.transfer(as(trace.Sack), 2)
	for ack, want := range map[int32][]int32{
		-1: {29}, -2: {30}, -3: {14}, -4: nil, -10: nil, -11: {16}, -12: {18}, -13: {31}, -14: {32}, 15: {33, 34}, 17: {35, 36},
	} {
		if !slices.Equal(releasedBy[ack], want) {
			t.Errorf("ack %d releases %v, want %v", ack, releasedBy[ack], want)
		}
	}
	if first := p.resent()[0]; first.window != 7.5 || math.Abs(first.at.Seconds()-1.520) > 0.005 || recovered == 0 {
		t.Errorf("the first resend is %+v, and recovery ends at %v", first, recovered)
	}
	if got := p.ackSizes[14:17]; !slices.Equal(got, []int32{48, 56, 64}) {
		t.Errorf("the first duplicates have %v bytes", got)
	}
}

func TestSackWithAPlainSinkWaitsForTheTimeout(t *testing.T) {
	p, own := &path{lost: []int32{14}}, as(trace.Sack)
	own.SackBlocks = 0
	p.transfer(own, 2)
	if first := p.resent()[0]; first.window != 1 || first.duplicates != 0 {
		t.Errorf("the first resend is %+v", first)
	}
}

func TestTheQuirksCanBeLeftOut(t *testing.T) {
	messages := func(p *path, own trace.TCP, times ...float64) {
		p.open(own, 6)
		for _, at := range times {
			p.clock.At(trace.Seconds(at), func() { p.sender.Write(1000) })
		}
		p.run()
	}
	for name, c := range map[string]struct {
		measure       func(*path) int
		with, without int
	}{
		"tcp-no-header": {func(p *path) int {
			p.transfer(as(trace.Vegas), 1.5)
			return int(p.sent[3].size)
		}, 1000, 1040},
		"tcp-first-threshold": {func(p *path) int {
			own := as(trace.Reno)
			own.Window = 64
			p.transfer(own, 1.01)
			return p.sender.threshold
		}, 20, 64},
		"tcp-last-segment": {func(p *path) int {
			p.lost = []int32{2}
			p.open(as(trace.Reno), 5)
			p.clock.At(trace.Second, func() { p.sender.Open(0) })
			p.clock.At(trace.Seconds(1.15), p.sender.Close)
			p.run()
			return len(p.resent())
		}, 0, 1},
		"vegas-stale-timer": {func(p *path) int { // the timer that the first ack started runs out under the second message
			messages(p, as(trace.Vegas), 1, 1.35)
			return len(p.resent())
		}, 1, 0},
		"vegas-unsent": {func(p *path) int {
			p.lost = []int32{2}
			own := as(trace.Vegas)
			own.InitialWindow = 5
			p.open(own, 1.7)
			p.clock.At(trace.Second, func() { p.sender.Write(7000) })
			p.run()
			return int(p.sender.highest)
		}, 8, 6},
		"vegas-ring": {func(p *path) int {
			p.lostAcks = []int32{19}
			p.transfer(as(trace.Vegas), 1.75)
			return p.sender.vegas.sent.of(39).count // which is sent once, and has the place of 19
		}, 2, 1},
		"sack-early-hole": {func(p *path) int { // the fourth message comes after one duplicate
			p.lost = []int32{2}
			messages(p, as(trace.Sack), 1, 1.3, 1.31, 1.42)
			return int(p.sent[4].seq)
		}, 2, 4},
	} {
		if with, without := c.measure(&path{}), c.measure(&path{noQuirks: true}); with != c.with || without != c.without {
			t.Errorf("%s: got %d with it and %d without, want %d and %d", name, with, without, c.with, c.without)
		}
	}
}
