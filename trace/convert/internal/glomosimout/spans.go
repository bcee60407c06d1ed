package glomosimout

import (
	"math"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// span is messages of one size at one interval, which is all that a CBR line can send.
type span struct {
	start    trace.Time
	interval float64 // seconds
	size     int
	count    int        // 0 is no limit
	end      trace.Time // 0 is the end of the run
}

func (s span) last() trace.Time { return s.start + trace.Seconds(float64(s.count-1)*s.interval) }

// meanGap returns the seconds between f's messages at this size and rate, idle times included.
func meanGap(f *trace.Flow, size int, rate trace.BitRate) float64 {
	gap := float64(8*size) / float64(rate)
	if f.Kind == trace.CBR {
		return gap
	}
	return gap + f.Bursts.Off.Seconds()/max(1, f.Bursts.On.Seconds()/gap)
}

// isPlain reports whether f starts once, and does nothing more than stop.
func isPlain(f *trace.Flow) bool {
	s := f.Steps
	return len(s) > 0 && s[0].Action == trace.Start && (len(s) == 1 || len(s) == 2 && s[1].Action == trace.Stop && s[1].At > s[0].At)
}

func plainSpan(f *trace.Flow) span {
	s := span{start: f.Steps[0].At, interval: meanGap(f, f.PacketSize, f.Rate), size: f.PacketSize, count: f.MaxPackets}
	if len(f.Steps) == 2 {
		s.end = f.Steps[1].At
	}
	return s
}

// steppedSpans follows the steps of a paced flow as ns-2 does, and returns spans with counts.
func steppedSpans(f *trace.Flow, duration trace.Time) []span {
	var spans []span
	size, rate, due, sent := f.PacketSize, f.Rate, trace.Never, 0
	sendBefore := func(until trace.Time, atLeast int) {
		if due >= duration || due >= until && atLeast == 0 {
			return
		}
		s := span{start: due, interval: meanGap(f, size, rate), size: size}
		s.count = int(math.Ceil((float64(min(until, duration)-due) - 0.5) / 1e9 / s.interval))
		if f.MaxPackets > 0 {
			s.count = min(s.count, f.MaxPackets-sent)
		}
		s.count = max(s.count, 1)
		spans, sent = append(spans, s), sent+s.count
		if due = trace.Seconds(due.Seconds() + float64(s.count)*s.interval); f.MaxPackets > 0 && sent >= f.MaxPackets {
			due = trace.Never
		}
	}
	for i, step := range f.Steps {
		next, atLeast := trace.Never, 0
		if i+1 < len(f.Steps) {
			next = f.Steps[i+1].At
		}
		switch step.Action {
		case trace.Start:
			due, atLeast = step.At, 1
		case trace.Stop:
			due = trace.Never
		default:
			size, rate = step.PacketSize, step.Rate
		}
		sendBefore(next, atLeast)
	}
	return spans
}

func recordedSpans(packets []trace.RecordedPacket, duration trace.Time) []span {
	var spans []span
	for _, p := range packets {
		if p.At < duration {
			spans = append(spans, span{start: p.At, interval: 1, size: int(p.Size), count: 1})
		}
	}
	return spans
}

// joinSingles makes one span of single messages that keep a beat, to within what a trace rounds its times by.
func joinSingles(spans []span) []span {
	const tolerance = trace.Microsecond
	var joined []span
	open := map[int]int{} // by size, the span that may still grow
	for _, s := range spans {
		if i, found := open[s.size]; found && s.count == 1 {
			if o := &joined[i]; s.start > o.last() && (o.count == 1 || math.Abs((s.start-o.last()).Seconds()-o.interval) <= tolerance.Seconds()) {
				o.interval = (s.start - o.start).Seconds() / float64(o.count)
				o.count++
				continue
			}
		}
		if delete(open, s.size); s.count == 1 {
			open[s.size] = len(joined)
		}
		joined = append(joined, s)
	}
	return joined
}

// evenOut returns one span with as many messages as these, over the same time, of their mean size.
func evenOut(spans []span) span {
	even, last, bytes := span{start: spans[0].start, interval: 1}, spans[0].start, 0.0
	for _, s := range spans {
		even.count, last, bytes = even.count+s.count, max(last, s.last()), bytes+float64(s.count)*float64(s.size)
	}
	if even.size = int(math.Round(bytes / float64(even.count))); even.count > 1 {
		even.interval = (last - even.start).Seconds() / float64(even.count-1)
	}
	return even
}

// split returns the spans of the packets that s's messages are cut into. Past most of them, they take turns in one span.
func split(s span, segmentSize, most int) []span {
	whole, rest := s.size/segmentSize, s.size%segmentSize
	piece := s
	piece.size = segmentSize
	var spans []span
	if whole > most {
		piece.interval, piece.count = s.interval/float64(whole), s.count*whole
		spans = []span{piece}
	} else {
		spans = slices.Repeat([]span{piece}, whole)
	}
	if s.size = rest; rest > 0 || whole == 0 {
		spans = append(spans, s)
	}
	return spans
}
