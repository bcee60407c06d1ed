package tcp

// sack repairs many losses of one window, by what the sink reports that it holds (Fall and Floyd, 1996).
type sack struct {
	*Sender
	board        scoreboard
	pipe         int  // the segments that are taken to be on their way, while it recovers
	afterTimeout bool // and before the next new ack
}

func (s *sack) receive(ack int64, blocks []Block) {
	if s.recovering {
		s.recover(ack, blocks)
		return
	}
	switch {
	case ack > s.acked:
		s.advance(ack)
		s.board.clear()
		s.afterTimeout = false
	case ack == s.acked && !s.afterTimeout && s.board.update(s.acked, blocks):
		s.countDuplicate()
	}
	if s.duplicates == 0 {
		s.fillWindow(s.burst())
	}
}

func (s *sack) countDuplicate() {
	s.duplicates++
	switch limit := s.config.duplicateAcks; {
	case s.duplicates < limit:
		s.transmitEarly()
	case s.duplicates == limit && (s.acked > s.lossEnd || s.acked == 0):
		s.congestion = s.lowerThreshold()
		s.recovering, s.lossEnd, s.roundTrip.timing = true, s.highest, false
		s.pipe = int(s.highest-s.acked) - limit
		s.restartTimer()
		s.board.markResent(s.acked + 1)
		s.transmit(s.acked + 1)
	}
}

func (s *sack) recover(ack int64, blocks []Block) {
	s.pipe--
	switch {
	case ack >= s.lossEnd:
		s.acknowledge(ack)
		s.lossEnd = 0
		s.board.clear()
		s.afterTimeout = false
	case ack > s.acked:
		s.pipe-- // the lost segment and its copy have both left the network
		s.acked, s.next = ack, max(s.next, ack+1)
		s.board.update(ack, blocks)
		s.roundTrip.backoffs = 0
		s.restartTimer()
	default:
		s.board.update(s.acked, blocks)
	}
	s.fillWindow(s.burst())
}

func (s *sack) timeOut() {
	s.board.clear()
	s.afterTimeout = true
	s.Sender.timeOut()
}

// fill sends the lowest holes, and then new data. Outside recovery, only a write by the application can find a hole
// (the quirk sack-early-hole).
func (s *sack) fill(most int) {
	for ; most > 0 && s.hasRoom() && !s.putsOff(); most-- {
		seq, isHole := s.board.nextHole()
		if isHole = isHole && (s.recovering || s.config.quirks); !isHole {
			seq = s.next
		}
		if seq > s.acked+int64(s.own.Window) || seq >= s.end && !isHole {
			return
		}
		if isHole && s.lossEnd == 0 { // ns-2 then sends nothing, unless the last loss was a timeout
			return
		}
		s.board.markResent(seq)
		s.transmit(seq)
		s.next = max(s.next, seq+1)
		s.pipe++
	}
}

func (s *sack) hasRoom() bool {
	if s.recovering {
		return s.pipe < int(s.congestion)
	}
	// With an overhead, ns-2 starts to wait even if all its data is on its way.
	hasData := s.next < s.end || s.overhead > 0 && s.acked+1 < s.end
	return hasData && s.next <= s.acked+int64(s.window())
}

// scoreboard is what the sender knows of the segments from first up to the highest that the sink has reported.
type scoreboard struct {
	first    int64
	segments []segmentState
}

type segmentState struct{ held, resent bool }

func (b *scoreboard) clear() { b.segments = b.segments[:0] }

// update takes an ack's blocks, and reports whether they hold any news.
func (b *scoreboard) update(acked int64, blocks []Block) (news bool) {
	b.segments = b.segments[min(max(0, acked+1-b.first), int64(len(b.segments))):]
	b.first = acked + 1
	for _, block := range blocks {
		for i := max(0, int64(block.First)-b.first); i <= int64(block.Last)-b.first; i++ {
			for int64(len(b.segments)) <= i {
				b.segments = append(b.segments, segmentState{})
			}
			news = news || !b.segments[i].held
			b.segments[i].held = true
		}
	}
	return news
}

func (b *scoreboard) markResent(seq int64) {
	if i := seq - b.first; i >= 0 && i < int64(len(b.segments)) {
		b.segments[i].resent = true
	}
}

func (b *scoreboard) nextHole() (seq int64, found bool) {
	for i, state := range b.segments {
		if !state.held && !state.resent {
			return b.first + int64(i), true
		}
	}
	return 0, false
}
