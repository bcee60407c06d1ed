package glomosim

import (
	"bytes"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/input"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
)

// Output is what was read of one of GloMoSim's outputs.
type Output struct {
	Name           string
	Protocol       string // empty if unknown
	Totals         trace.Totals
	Lines, Skipped int
	Warnings       []string
}

// Events is a run's standard output.
type Events struct {
	Output
	tracks      map[trace.NodeID]*track
	hasGUILines bool
	last        trace.Time
}

// The first numbers of the event lines that are used, and the colour of a decoded frame.
const (
	startLine, stepLine, receptionLine, signalEndLine = 0, 1, 3, 6
	decodedColour                                     = 5
)

// eventFields is how many numbers each kind of line has.
var eventFields = [...]int{8, 5, 4, 5, 6, 5, 4}

// sameFrame bounds how far apart one frame ends at different nodes. Two frames are at least a preamble apart.
const sameFrame = 150 * trace.Microsecond

var (
	finerStart = lazy.Pattern(`^Node\s+(\d+)\s+(\(.*\))\.$`)
	progress   = lazy.Pattern(`^Current\s+Sim\s+Time\[s\]\s*=\s*([\d.]+)`)
)

// ReadEvents reads a run's standard output. The movement is kept only if asked for, since it grows with the run.
func ReadEvents(r io.Reader, name string, withMovement bool) (*Events, error) {
	e := &Events{Output: Output{Name: name}, tracks: map[trace.NodeID]*track{}}
	lines, firstSkipped := input.NewLines(r, name), 0
	var numbers []int64
	for lines.Scan() {
		line := bytes.TrimSpace(lines.Bytes())
		if len(line) == 0 || line[0] < '0' || line[0] > '9' {
			e.readText(string(line))
		} else if numbers = parseIntegers(numbers[:0], line); !e.readEvent(numbers, withMovement) && lines.Ended() {
			if e.Skipped++; firstSkipped == 0 {
				firstSkipped = lines.Origin().Line
			}
		}
		if len(e.tracks) > trace.MaxNodes {
			return nil, lines.Origin().Errorf("there are more nodes than the limit of %d", trace.MaxNodes)
		}
	}
	file := trace.Origin{File: name}
	if lines.Cut() {
		e.Warnings = append(e.Warnings, file.Sprintf("the compressed data is cut short; what it held is read"))
	} else if err := lines.Err(); err != nil {
		return nil, err
	}
	if len(e.tracks) == 0 {
		return nil, file.Errorf("this output of GloMoSim places no node: its start is missing")
	}
	if e.Lines = lines.Origin().Line; e.Skipped > 0 {
		e.Warnings = append(e.Warnings, trace.Origin{File: name, Line: firstSkipped}.Sprintf("%d damaged lines are skipped, this the first", e.Skipped))
	}
	e.finish()
	return e, nil
}

// parseIntegers returns nothing if any field is not an integer.
func parseIntegers(numbers []int64, line []byte) []int64 {
	for field := range bytes.FieldsSeq(line) {
		number, err := strconv.ParseInt(string(field), 10, 64)
		if err != nil {
			return numbers[:0]
		}
		numbers = append(numbers, number)
	}
	return numbers
}

func (e *Events) readText(line string) {
	if m := finerStart().FindStringSubmatch(line); m != nil {
		node, nodeErr := parseCount(m[1], 0, 1<<31-1)
		if start, err := parsePoint(strings.Fields(m[2])); nodeErr == nil && err == nil {
			e.tracks[trace.NodeID(node)] = newTrack(start)
		}
	} else if m := progress().FindStringSubmatch(line); m != nil {
		if seconds, err := parseNumber(m[1]); err == nil {
			e.last = max(e.last, trace.Seconds(seconds))
		}
	}
}

// readEvent reports whether the line made sense.
func (e *Events) readEvent(n []int64, withMovement bool) bool {
	if len(n) == 0 || n[0] >= int64(len(eventFields)) || len(n) != eventFields[n[0]] || n[1] < 0 || n[2] < 0 || n[2] >= 1<<31 {
		return false
	}
	node, at := trace.NodeID(n[2]), trace.Time(n[1])
	t := e.tracks[node]
	switch {
	case n[0] == startLine:
		if e.hasGUILines = true; t == nil {
			e.tracks[node] = newTrack(unround(n[3], n[4]))
		}
		return true
	case t == nil:
		return false
	case n[0] == stepLine && withMovement:
		t.step(node, at, unround(n[3], n[4]))
	case n[0] == signalEndLine && (t.sent == 0 || at > t.lastFrame+sameFrame):
		t.sent, t.lastFrame = t.sent+1, at
	case n[0] == receptionLine && n[4] == decodedColour:
		receiver := e.tracks[trace.NodeID(n[3])]
		if receiver == nil {
			return false
		}
		receiver.decoded++
	}
	e.last = max(e.last, at)
	return true
}

// unround returns the middle of the square metre that GloMoSim rounds up to a point.
func unround(x, y int64) trace.Position {
	return trace.Position{X: float64(x) - 0.5, Y: float64(y) - 0.5}
}

func (e *Events) finish() {
	hasRadioLines := false
	for _, t := range e.tracks {
		hasRadioLines = hasRadioLines || t.sent > 0
	}
	for _, node := range slices.Sorted(maps.Keys(e.tracks)) {
		t, counts := e.tracks[node], map[trace.Counter]float64{}
		if t.closeLeg(node); hasRadioLines {
			counts[trace.FramesSent], counts[trace.FramesDecoded] = float64(t.sent), float64(t.decoded)
		}
		e.Totals.Nodes = append(e.Totals.Nodes, trace.NodeTotals{Node: node, Counts: counts})
	}
	told := "only frames can be counted, and not those that reached nobody"
	if !hasRadioLines {
		told = "without GUI-RADIO it has no frames to count either"
	}
	e.Warnings = append(e.Warnings, trace.Origin{File: e.Name}.Sprintf(
		"GloMoSim's event trace names no packets, so delivery, delay and overhead are unknown (glomo.stat has them); %s", told))
}
