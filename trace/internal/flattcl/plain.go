package flattcl

import (
	"bytes"
	"math"
	"strconv"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/ns2objects"
)

// Nearly all of a large file is legs and God's lines, as a program wrote them. They need no scanner.

// isForGod reports whether a line only tells God a distance, which means nothing to a run.
func isForGod(line []byte) bool {
	return bytes.Contains(line, []byte(" set-dist ")) && bytes.IndexByte(line, ';') < 0 && line[len(line)-1] != '\\'
}

// schedulePlainLeg handles a line of the form $ns at TIME "$node setdest X Y SPEED". It leaves any other, and any fault, to the scanner.
func (r *Reader) schedulePlainLeg(line []byte) bool {
	var words [8][]byte
	for i := range words {
		words[i], line, _ = bytes.Cut(line, []byte(" "))
	}
	node, opened := bytes.CutPrefix(words[3], []byte(`"`))
	last, closed := bytes.CutSuffix(words[7], []byte(`"`))
	if len(line) > 0 || !opened || !closed || string(words[1]) != "at" || string(words[4]) != "setdest" || r.builder.Running() {
		return false
	}
	at, x, y, speed := plainNumber(words[2]), plainNumber(words[5]), plainNumber(words[6]), plainNumber(last)
	if inRange := at >= 0 && max(math.Abs(x), math.Abs(y)) <= trace.MaxCoordinate && speed >= 0 && speed <= math.MaxFloat32; !inRange {
		return false
	}
	if r.plainHandle(words[0], "at") != ns2objects.Simulator {
		return false
	}
	return r.builder.ScheduleLeg(trace.Seconds(at), r.plainHandle(node, "setdest"), x, y, speed) == nil
}

// plainNumber returns NaN for anything but a finite number.
func plainNumber(word []byte) float64 {
	if number, err := strconv.ParseFloat(string(word), 64); err == nil && word[len(word)-1] <= '9' {
		return number
	}
	return math.NaN()
}

// plainHandle returns the object that a word of one variable stands for, or else "".
func (r *Reader) plainHandle(word []byte, method string) string {
	handle, known := r.handles[string(word)]
	if !known && plainVariable().Match(word) {
		var err error
		if handle, err = r.resolveReceiver(r.variable(string(word[1:])), method, nil); err == nil {
			r.handles[string(word)] = handle
		}
	}
	return handle
}
