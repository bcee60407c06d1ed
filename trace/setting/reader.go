// Package setting reads typed, checked values from a scenario's settings.
//
// A layer declares a setting by reading it. So one function gives the layer
// its values, and gives the manual the setting's unit, default and source.
package setting

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// Source says who chose a default.
type Source string

// The sources.
const (
	NS2      Source = "ns-2"
	GloMoSim Source = "GloMoSim"
	Paper    Source = "paper"
	Assumed  Source = "assumed"
)

// Spec declares one setting.
type Spec struct {
	Key     string
	Default string // empty if the setting has no value unless given or derived
	Unit    string
	Source  Source
	Help    string
}

// Entry is a declared setting with the value that it took.
type Entry struct {
	Spec
	Value  any // float64 (in Unit), int, bool or string; nil if it has none
	Origin trace.Origin
	Given  bool
}

// Reader hands out settings and remembers which were asked for. After a bad
// value it goes on with the default; check Err before using any result.
type Reader struct {
	given    trace.Settings
	entries  []Entry
	passed   []string
	choices  map[string][]string
	errs     []error
	warnings []string
	answers  []answer
}

// answer is one thing that a Reader has told its caller.
type answer struct {
	key   string
	value any
}

// isGiven is the answer of [Reader.Given].
type isGiven bool

// NewReader returns a Reader of given, which may be nil.
func NewReader(given trace.Settings) *Reader {
	return &Reader{given: given, choices: map[string][]string{}}
}

// Given reports whether key has a value other than by default.
func (r *Reader) Given(key string) bool {
	_, given := r.given[key]
	r.answers = append(r.answers, answer{key, isGiven(given)})
	return given
}

// Float reads a number from low to high, which may be followed by its unit.
func (r *Reader) Float(s Spec, low, high float64) float64 {
	return read(r, s, func(text string) (float64, error) {
		value, err := parseNumber(strings.TrimSuffix(text, s.Unit))
		return value, cmp.Or(err, checkRange(value, low, high, s.Unit))
	})
}

// Power reads watts from low to high, or a number followed by dBm.
func (r *Reader) Power(s Spec, low, high trace.Watts) trace.Watts {
	s.Unit = "W"
	return trace.Watts(read(r, s, func(text string) (float64, error) {
		number, inDecibels := strings.CutSuffix(text, "dBm")
		value, err := parseNumber(strings.TrimSuffix(number, s.Unit))
		if inDecibels {
			value = float64(trace.DBm(value))
		}
		return value, cmp.Or(err, checkRange(value, float64(low), float64(high), s.Unit))
	}))
}

// Int reads a whole number from low to high.
func (r *Reader) Int(s Spec, low, high int) int {
	return read(r, s, func(text string) (int, error) {
		value, err := parseNumber(text)
		if err == nil && value != math.Trunc(value) {
			err = fmt.Errorf("%q is not a whole number", text)
		}
		return int(value), cmp.Or(err, checkRange(value, float64(low), float64(high), s.Unit))
	})
}

// Time reads a time from low to high; see [ParseTime].
func (r *Reader) Time(s Spec, low, high trace.Time) trace.Time {
	s.Unit = "s"
	return trace.Seconds(read(r, s, func(text string) (float64, error) {
		value, err := ParseTime(text)
		return value.Seconds(), cmp.Or(err, checkRange(value.Seconds(), low.Seconds(), high.Seconds(), s.Unit))
	}))
}

// Rate reads a rate from low to high; see [ParseRate].
func (r *Reader) Rate(s Spec, low, high trace.BitRate) trace.BitRate {
	s.Unit = "b/s"
	return trace.BitRate(read(r, s, func(text string) (float64, error) {
		value, err := ParseRate(text)
		return float64(value), cmp.Or(err, checkRange(float64(value), float64(low), float64(high), s.Unit))
	}))
}

// Bool reads true or false, on or off, yes or no, 1 or 0.
func (r *Reader) Bool(s Spec) bool {
	r.choices[s.Key] = []string{"true", "false"}
	return read(r, s, parseBool)
}

// Choice reads one of choices.
func (r *Reader) Choice(s Spec, choices ...string) string {
	r.choices[s.Key] = choices
	s.Help += " (" + strings.Join(choices, ", ") + ")"
	return read(r, s, func(text string) (string, error) {
		if choice := strings.ToLower(text); slices.Contains(choices, choice) {
			return choice, nil
		}
		return "", fmt.Errorf("%q is not one of %s", text, strings.Join(choices, ", "))
	})
}

func read[T any](r *Reader, s Spec, parse func(string) (T, error)) T {
	entry := Entry{Spec: s, Origin: trace.Origin{Note: "default"}}
	var value T
	if s.Default != "" {
		var err error
		if value, err = parse(s.Default); err != nil {
			r.errs = append(r.errs, fmt.Errorf("the default of %s: %w", s.Key, err))
		}
		entry.Value = value
	}
	var fault error
	if given, ok := r.given[s.Key]; ok {
		if parsed, err := parse(given.Value); err != nil {
			fault = given.Origin.Errorf("%s: %v", s.Key, err)
		} else {
			value, entry.Value, entry.Origin, entry.Given = parsed, parsed, given.Origin, true
		}
	}
	r.answers = append(r.answers, answer{s.Key, entry.Value})
	if r.find(s.Key) == nil { // protocols that share a core read its settings again
		r.entries = append(r.entries, entry)
		r.errs = append(r.errs, fault)
	}
	return value
}

func checkRange(value, low, high float64, unit string) error {
	if value >= low && value <= high {
		return nil
	}
	return errors.New(strings.TrimSpace(fmt.Sprintf("%g is out of range: it must be from %g to %g %s", value, low, high, unit)))
}

func (r *Reader) find(key string) *Entry {
	for i := range r.entries {
		if r.entries[i].Key == key {
			return &r.entries[i]
		}
	}
	return nil
}

// Pass declares keys that exist, but that this layer has no use for as it is now set.
func (r *Reader) Pass(keys ...string) { r.passed = append(r.passed, keys...) }

// Value returns what key took, as in [Entry], or nil if it has not been read.
func (r *Reader) Value(key string) any {
	if entry := r.find(key); entry != nil {
		return entry.Value
	}
	return nil
}

// Derive records that key, already read, takes a value that follows from other settings.
func (r *Reader) Derive(key string, value float64, from string) {
	if entry := r.find(key); entry != nil {
		entry.Value, entry.Origin = value, trace.Origin{Note: "follows from " + from}
	}
}

// Refuse records that the value of key cannot be used.
func (r *Reader) Refuse(key, format string, args ...any) {
	r.errs = append(r.errs, r.given[key].Origin.Errorf("%s: %s", key, fmt.Sprintf(format, args...)))
}

// Warnf records something that the user should know.
func (r *Reader) Warnf(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(r.warnings, warning) {
		r.warnings = append(r.warnings, warning)
	}
}

// Entries returns the settings read so far, in that order.
func (r *Reader) Entries() []Entry { return r.entries }

// Transcript returns all that r has told its callers so far, defaults included. The same code, given two readers with
// equal transcripts, has been configured alike, however the values were spelled.
func (r *Reader) Transcript() string {
	var text strings.Builder
	for _, a := range r.answers {
		fmt.Fprintf(&text, "%s %T %[2]v\n", a.key, a.value)
	}
	return text.String()
}

// Choices returns the words that key, already read, may take; nil if it takes a number.
func (r *Reader) Choices(key string) []string { return r.choices[key] }

// Warnings returns what Warnf recorded.
func (r *Reader) Warnings() []string { return r.warnings }

// Err returns every bad value read so far.
func (r *Reader) Err() error { return errors.Join(r.errs...) }
