package infer

import "github.com/nsreplay/nsreplay/trace"

const (
	// fewestPacedSpells tells an application that writes messages from an FTP that is restarted now and then.
	fewestPacedSpells = 5
	// longestMessage is in segments. A longer spell is taken to have been ended by the clock, and not by its size.
	longestMessage = 50
)

// demand returns the steps of an FTP flow that supplies data as c's application seems to have.
func (c *connection) demand(segmentSize int, end trace.Time) []trace.Step {
	d := demand{segmentSize: segmentSize}
	earlier, last := c.spells[:len(c.spells)-1], c.spells[len(c.spells)-1]
	paced, count := len(c.spells) >= fewestPacedSpells, 0
	for i, s := range earlier {
		if count += len(s.segments); paced {
			d.spread(s, (c.spells[i+1].start-s.start)/trace.Time(max(1, len(s.segments))))
		} else {
			d.transfer(s)
		}
	}
	switch n := len(last.segments); {
	case paced && n < count:
		d.spread(last, (last.start-c.spells[0].start)/trace.Time(count))
	case count+n == 0 && c.ranOut(end): // only the SYN was sent
		d.run(last.start, last.start)
	case c.ranOut(end), n > 0 && len(earlier) > 0 && last.segments[n-1] == last.start:
		d.transfer(last)
	default:
		d.steps = append(d.steps, trace.Step{At: last.start, Action: trace.Start})
	}
	return d.steps
}

type demand struct {
	segmentSize int
	steps       []trace.Step
}

func (d *demand) offer(at trace.Time, segments int) {
	if last := len(d.steps) - 1; last >= 0 && d.steps[last].At == at && d.steps[last].Action == trace.Offer {
		d.steps[last].PacketSize += segments * d.segmentSize
	} else if segments > 0 {
		d.steps = append(d.steps, trace.Step{At: at, Action: trace.Offer, PacketSize: segments * d.segmentSize})
	}
}

// spread offers a spell's segments at an even pace, since those that waited for the window were written before they left.
func (d *demand) spread(s spell, gap trace.Time) {
	for i, sent := range s.segments {
		d.offer(min(sent, s.start+trace.Time(i)*gap), 1)
	}
}

func (d *demand) transfer(s spell) {
	if n := len(s.segments); n <= longestMessage {
		d.offer(s.start, n)
	} else {
		d.run(s.start, s.segments[n-1]+1)
	}
}

func (d *demand) run(start, stop trace.Time) {
	d.steps = append(d.steps, trace.Step{At: start, Action: trace.Start}, trace.Step{At: stop, Action: trace.Stop})
}
