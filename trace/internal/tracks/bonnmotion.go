package tracks

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
)

// BonnMotion's .movements has a line for each node, which lists its waypoints: TIME X Y, or TIME X Y Z.
const (
	flatWidth    = 3
	spatialWidth = 4
)

const (
	bonnHeadSize = 64 << 10
	// mostAtOneTime ends the reading of compressed data that unpacks to one waypoint without end.
	mostAtOneTime = 1000
)

var spatialMark = lazy.Pattern(`(?m)^[\s\x{FEFF}]*#\s*3D\s*$`)

// RecognizeBonnMotion reports whether a file that begins with head is BonnMotion's .movements. A table of results is
// all numbers too, but its rows do not all begin at time 0. That is not asked of a file with BonnMotion's ending.
func RecognizeBonnMotion(head []byte, name string) bool {
	rows := leadingRows(head)
	if len(rows) == 0 || len(rows[0]) < flatWidth {
		return false
	}
	for _, row := range rows {
		if len(row) > 0 && row[0] != 0 {
			return strings.Contains(name, ".movements")
		}
	}
	return true
}

// leadingRows returns the numbers with which each line of head begins.
func leadingRows(head []byte) (rows [][]float64) {
	w := words{source: bufio.NewReader(bytes.NewReader(head))}
	allNumbers := true
	for w.next() {
		if w.first {
			rows, allNumbers = append(rows, nil), true
		}
		value, err := strconv.ParseFloat(string(w.word), 64)
		if allNumbers = allNumbers && err == nil; allNumbers {
			rows[len(rows)-1] = append(rows[len(rows)-1], value)
		}
	}
	return rows
}

// waypointWidth tells from a file's start how many values each waypoint has.
func waypointWidth(head []byte) int {
	rows := leadingRows(head)
	isCut := len(head) == bonnHeadSize
	fits := func(width int) bool {
		for i, row := range rows {
			if isCut && i == len(rows)-1 {
				row = row[:max(0, len(row)-1)/width*width]
			}
			if len(row)%width != 0 || !timesRise(row, width) {
				return false
			}
		}
		return true
	}
	if spatialMark().Match(head) || !fits(flatWidth) && fits(spatialWidth) {
		return spatialWidth
	}
	return flatWidth
}

func timesRise(row []float64, width int) bool {
	for i := width; i < len(row); i += width {
		if row[i] < row[i-width] {
			return false
		}
	}
	return true
}

type bonnReader struct {
	builder
	words *words
	width int

	values    int      // read so far on the current line
	line      int      // that they are on
	point     waypoint // the one being read
	last      waypoint
	atOneTime int
	end       trace.Time
	climbed   bool
}

// ReadBonnMotion reads a .movements file. The node of the first line is node 0.
func ReadBonnMotion(text io.Reader, name string) (*trace.Scenario, error) {
	w := &words{source: bufio.NewReaderSize(text, bonnHeadSize), name: name}
	head, headErr := w.source.Peek(bonnHeadSize)
	if headErr != nil { // the whole text is in head, and Peek has used up its error
		w.source = bufio.NewReader(io.MultiReader(bytes.NewReader(head), failing{headErr}))
	}
	r := &bonnReader{builder: newBuilder(w.origin), words: w, width: waypointWidth(head)}
	switch err := r.readAll(); {
	case errors.Is(err, errCut):
		r.warnf("the compressed data is cut short, so the last node's track may be too, and more nodes may be missing")
	case err != nil:
		return nil, err
	}
	if len(r.Nodes) == 0 {
		return nil, trace.Origin{File: name}.Errorf("the file has no waypoint")
	}
	if r.width == spatialWidth && !spatialMark().Match(head) {
		file := trace.Origin{File: name}
		r.Warnings = append(r.Warnings, file.Sprintf("the waypoints are read as TIME X Y Z, since TIME X Y does not fit"))
	}
	return r.finish(r.end), nil
}

// failing is a reader that has only an error.
type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }

func (r *bonnReader) readAll() error {
	for r.words.next() {
		if r.words.first {
			if err := r.endLine(); err != nil {
				return err
			}
		}
		if err := r.readValue(string(r.words.word)); err != nil {
			return err
		}
	}
	if r.words.err != nil {
		return r.words.err
	}
	return r.endLine()
}

func (r *bonnReader) endLine() error {
	if r.values%r.width != 0 {
		return trace.Origin{File: r.words.name, Line: r.line}.Errorf("the line has %d values, but each waypoint has %s", r.values, r.form())
	}
	r.values, r.line = 0, r.words.line
	return nil
}

func (r *bonnReader) form() string {
	if r.width == spatialWidth {
		return "four: TIME X Y Z"
	}
	return "three: TIME X Y (for TIME X Y Z, begin the file with the line #3D)"
}

func (r *bonnReader) readValue(text string) (err error) {
	switch r.values % r.width {
	case 0:
		r.point.at, err = r.time(text)
	case 1:
		r.point.X, err = r.coordinate(text, "X")
	case 2:
		r.point.Y, err = r.coordinate(text, "Y")
	default:
		r.point.Z, err = r.coordinate(text, "Z")
	}
	r.values++
	if err != nil || r.values%r.width != 0 {
		return err
	}
	return r.addWaypoint(r.point)
}

func (r *bonnReader) addWaypoint(point waypoint) error {
	r.end = max(r.end, point.at)
	if r.values == r.width {
		r.last, r.atOneTime = point, 1
		_, err := r.addNode("", point.Position)
		return err
	}
	if point.at > r.last.at {
		r.atOneTime = 0
	}
	r.atOneTime++
	switch {
	case point.at < r.last.at:
		return r.here().Errorf("the waypoint at %v follows one at %v; each has %s", point.at, r.last.at, r.form())
	case r.atOneTime > mostAtOneTime:
		return r.here().Errorf("more waypoints are at %v than the limit of %d", point.at, mostAtOneTime)
	case point.Z != r.last.Z && !r.climbed:
		r.climbed = true
		r.warnf("nodes follow their tracks over the ground on time, but keep their start heights")
	}
	from := r.last
	point.Z = from.Z
	r.last = point
	return r.travel(trace.NodeID(len(r.Nodes)-1), from, point)
}
