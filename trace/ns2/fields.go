package ns2

import (
	"bytes"
	"math"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// fields walks over the blank-separated fields of a line. The first fault is
// kept and later reads go on harmlessly, so parsers check once, at their end.
type fields struct {
	rest  []byte
	fault string // what was expected
	found []byte // and what stood there
}

func (f *fields) next() []byte {
	line, start := f.rest, 0
	for start < len(line) && line[start] <= ' ' {
		start++
	}
	end := start
	for end < len(line) && line[end] > ' ' {
		end++
	}
	f.rest = line[end:]
	return line[start:end]
}

func (f *fields) peek() []byte {
	ahead := fields{rest: f.rest}
	return ahead.next()
}

func (f *fields) fail(expected string, found []byte) {
	if f.fault == "" {
		f.fault, f.found = expected, found
	}
}

// unwrap returns field without its first and last byte where prefix and suffix, if not 0, say what they must be.
func (f *fields) unwrap(field []byte, prefix, suffix byte, what string) []byte {
	inner := field
	if prefix != 0 {
		if len(inner) == 0 || inner[0] != prefix {
			f.fail(what, field)
			return nil
		}
		inner = inner[1:]
	}
	if suffix != 0 {
		if len(inner) == 0 || inner[len(inner)-1] != suffix {
			f.fail(what, field)
			return nil
		}
		inner = inner[:len(inner)-1]
	}
	return inner
}

func (f *fields) integer(field []byte, what string) int64 {
	digits, negative := bytes.CutPrefix(field, []byte("-"))
	value, ok := parseDigits(digits)
	if !ok {
		f.fail(what, field)
	}
	if negative {
		return -value
	}
	return value
}

// bounded reads an integer from low to high.
func (f *fields) bounded(field []byte, low, high int32, what string) int32 {
	value := f.integer(field, what)
	if value < int64(low) || value > int64(high) {
		f.fail(what, field)
	}
	return int32(value)
}

func (f *fields) node(field []byte) trace.NodeID {
	return trace.NodeID(f.bounded(field, 0, math.MaxInt32, "a node id"))
}

// address reads a node id that may also be a broadcast or unset.
func (f *fields) address(field []byte) trace.NodeID {
	id := trace.NodeID(f.bounded(field, int32(trace.NoNode), math.MaxInt32, "an address"))
	if id == math.MaxInt32 { // the broadcast of hierarchical addressing
		return trace.Broadcast
	}
	return id
}

func (f *fields) endpoint(field []byte, separator byte) trace.Endpoint {
	i := bytes.IndexByte(field, separator)
	if i < 0 {
		i = bytes.IndexByte(field, ',') // a spreadsheet takes 3.0 for a number
	}
	if i < 0 {
		f.fail("an address and port", field)
		return trace.Endpoint{}
	}
	return trace.Endpoint{Node: f.address(field[:i]), Port: f.port(field[i+1:])}
}

func (f *fields) port(field []byte) int32 { return f.bounded(field, -1, math.MaxInt32, "a port") }

func (f *fields) hex(field []byte) uint32 {
	c := cursor{text: field}
	if value := c.hex(); !c.lost && c.at == len(field) {
		return value
	}
	value, err := strconv.ParseUint(string(field), 16, 32)
	if err != nil {
		f.fail("a hexadecimal MAC field", field)
	}
	return uint32(value)
}

// time reads seconds without going through floating point, so that nine decimals stay exact.
func (f *fields) time(field []byte) trace.Time {
	t := trace.Time(-1)
	if digits, decimals, ok := parseDecimal(field); ok && decimals > 9 {
		unit := powersOfTen[decimals-9]
		t = trace.Time((digits + unit/2) / unit)
	} else if ok && digits/powersOfTen[decimals] <= int64(trace.MaxDuration/trace.Second) {
		t = trace.Time(digits * powersOfTen[9-decimals])
	} else if seconds := f.number(field, "a time"); seconds >= 0 {
		t = trace.Seconds(seconds)
	}
	if t < 0 {
		f.fail("a time", field)
	}
	return t
}

func (f *fields) number(field []byte, what string) float64 {
	unsigned, negative := bytes.CutPrefix(field, []byte("-"))
	if digits, decimals, ok := parseDecimal(unsigned); ok && digits < 1<<53 {
		if negative {
			digits = -digits
		}
		return float64(digits) / float64(powersOfTen[decimals])
	}
	value, err := strconv.ParseFloat(strings.Replace(string(field), ",", ".", 1), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		f.fail(what, field)
		return 0
	}
	return value
}

func (f *fields) coordinate(field []byte) float64 {
	value := f.number(field, "a coordinate")
	if math.Abs(value) > trace.MaxCoordinate {
		f.fail("a coordinate within the limit of 1e8 m", field)
	}
	return value
}

func (f *fields) joules(field []byte) trace.Joules { return trace.Joules(f.number(field, "an energy")) }

// energyLeft reads a battery's charge, which is -1 on a node that has none.
func (f *fields) energyLeft(field []byte, energy *trace.Energy) {
	if left := f.joules(field); left >= 0 {
		energy.Level, energy.Left = trace.LeftOnly, left
	}
}

var powersOfTen = [...]int64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}

func parseDigits(field []byte) (value int64, ok bool) {
	for _, c := range field {
		if c-'0' > 9 {
			return 0, false
		}
		value = value*10 + int64(c-'0')
	}
	return value, len(field) > 0 && len(field) < len(powersOfTen)
}

// parseDecimal reads digits with at most one point or decimal comma among them.
func parseDecimal(field []byte) (digits int64, decimals int, ok bool) {
	point := -1
	for i, c := range field {
		switch {
		case c-'0' <= 9:
			digits = digits*10 + int64(c-'0')
		case (c == '.' || c == ',') && point < 0 && i > 0:
			point, decimals = i, len(field)-1-i
		default:
			return 0, 0, false
		}
	}
	return digits, decimals, len(field) > 0 && len(field) < len(powersOfTen)
}
