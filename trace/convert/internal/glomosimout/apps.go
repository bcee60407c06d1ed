package glomosimout

import (
	"math"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/convert/internal/export"
)

const (
	smallestPacket, largestPacket = 20, 2048
	// mostLines is how many lines a flow may take before its packets are spread evenly instead.
	mostLines = 16
)

// flowWriter writes the lines of one flow.
type flowWriter struct {
	*trace.Flow
	job  *export.Job
	file *export.File
}

func applications(j *export.Job) *export.File {
	file := export.NewFile("app.conf", "#", "The flows.")
	file.Commentf("CBR source destination items bytes interval start end")
	file.Commentf("FTP/GENERIC source destination items bytes start end")
	for i := range j.Flows {
		switch w := (flowWriter{&j.Flows[i], j, file}); {
		case w.Source.Node == w.Destination.Node:
			w.losef("GloMoSim refuses a flow from a node to itself, so it is left out")
		case w.Kind == trace.Echo:
			w.losef("GloMoSim has no ping, so the answers are left out")
		case w.IsBroadcast():
			w.losef("GloMoSim has no source of broadcasts, so they are left out")
		case w.TCP != nil:
			w.overTCP()
		default:
			w.overUDP()
		}
	}
	return file
}

func (w flowWriter) losef(format string, args ...any) { w.job.FlowLosef(w.Flow, format, args...) }

func (w flowWriter) overUDP() {
	w.job.NotePacketType(w.Flow)
	switch {
	case w.Kind == trace.Exponential || w.Kind == trace.Pareto:
		w.losef("GloMoSim has no on-off source, so CBR is written, at the mean rate")
	case w.Jitter, w.Kind == trace.Periodic:
		w.losef("GloMoSim's CBR has no jitter, so packets leave at the mean interval")
	}
	for _, message := range w.spans() {
		segmentSize := largestPacket
		if w.SegmentSize > 0 && w.SegmentSize <= largestPacket {
			segmentSize = w.SegmentSize
		} else if message.size > largestPacket {
			w.losef("GloMoSim's packets hold at most %d bytes, so larger ones are split", largestPacket)
		}
		if message.size > segmentSize {
			w.losef("a message that is split takes a CBR line for each packet")
		}
		if message.size/segmentSize > mostLines {
			w.losef("the packets of a message that is split into more than %d are spread over its interval", mostLines)
		}
		for _, s := range split(message, segmentSize, mostLines) {
			if s.size < smallestPacket {
				w.losef("GloMoSim's packets hold at least %d bytes, so smaller ones are padded", smallestPacket)
			}
			w.file.Linef("CBR %d %d %d %d %s %s %s", w.Source.Node, w.Destination.Node, min(s.count, math.MaxInt32), max(s.size, smallestPacket),
				seconds(min(max(1, trace.Seconds(s.interval)), trace.MaxDuration)), seconds(s.start), seconds(s.end))
		}
	}
}

func (w flowWriter) spans() []span {
	if isPlain(w.Flow) {
		return []span{plainSpan(w.Flow)}
	}
	spans := joinSingles(append(recordedSpans(w.Packets, w.job.Duration), steppedSpans(w.Flow, w.job.Duration)...))
	switch {
	case len(spans) == 0:
		w.losef(sendsNothing)
	case len(spans) > mostLines:
		w.losef("GloMoSim sends only at steady intervals, so as many packets, of the mean size, are spread evenly from the first to the last")
		return []span{evenOut(spans)}
	case len(spans) > 1:
		w.losef("a flow that restarts or changes its pace takes a CBR line for each stretch")
	}
	return spans
}

const sendsNothing = "a flow that sends nothing before the end is left out"

func (w flowWriter) overTCP() {
	w.losef("GloMoSim has its own TCP, so the variant, windows and segment size are not carried")
	transfers := w.transfers()
	if len(transfers) == 0 {
		w.losef(sendsNothing)
	}
	for _, s := range transfers {
		if s.size > largestPacket {
			s.count, s.size = (s.count*s.size+largestPacket-1)/largestPacket, largestPacket
		}
		w.file.Linef("FTP/GENERIC %d %d %d %d %s %s", w.Source.Node, w.Destination.Node, min(s.count, math.MaxInt32), max(s.size, smallestPacket),
			seconds(s.start), seconds(s.end))
	}
}

// transfers returns a span, with no interval, for each time that the flow is open, and one for all that it is handed piecemeal.
func (w flowWriter) transfers() []span {
	var open, handed []span
	if w.Kind != trace.FTP {
		handed = steppedSpans(w.Flow, w.job.Duration)
	}
	for _, step := range w.Steps {
		running := len(open) > 0 && open[len(open)-1].end == 0
		switch {
		case w.Kind != trace.FTP:
		case step.Action == trace.Offer:
			handed = append(handed, span{start: step.At, size: w.SegmentSize, count: (step.PacketSize-1)/w.SegmentSize + 1})
		case step.Action == trace.Start && !running:
			open = append(open, span{start: step.At, size: w.SegmentSize, count: w.MaxPackets})
		case step.Action == trace.Stop && running:
			open[len(open)-1].end = max(step.At, open[len(open)-1].start+1)
		}
	}
	if len(open) > 1 {
		w.losef("a transfer that restarts becomes a new one each time, with its whole limit")
	}
	if len(handed) == 0 {
		return open
	}
	if len(handed) > 1 || w.Kind != trace.FTP {
		w.losef("GloMoSim cannot pace data over TCP, so all of it is offered at the start")
	}
	return append(open, evenOut(handed))
}
