// Package trace holds the types that every other part of nsreplay shares: a
// [Scenario] says what is to happen, and an [Event] says what did.
//
// Package load turns files into either; package ns2 reads and writes ns-2's traces.
package trace

import (
	"math"
	"strconv"
)

// Time is an instant since the start of a run, or a span, in nanoseconds.
type Time int64

// Units of Time.
const (
	Nanosecond  Time = 1
	Microsecond      = 1000 * Nanosecond
	Millisecond      = 1000 * Microsecond
	Second           = 1000 * Millisecond

	// Never is later than any instant of any run.
	Never Time = math.MaxInt64
)

// Seconds returns the Time nearest to s, or Never if s is too large to hold.
func Seconds(s float64) Time {
	nanoseconds := math.Round(s * 1e9)
	if nanoseconds >= float64(Never) {
		return Never
	}
	return Time(nanoseconds)
}

// Seconds returns t in seconds.
func (t Time) Seconds() float64 { return float64(t) / 1e9 }

// String returns t in seconds, with its unit.
func (t Time) String() string { return strconv.FormatFloat(t.Seconds(), 'f', -1, 64) + " s" }

// NodeID is a node's number in the user's files. The ids of a scenario may have gaps.
type NodeID int32

// Values that stand where a NodeID is expected, spelt as in ns-2's traces.
const (
	Broadcast NodeID = -1
	NoNode    NodeID = -2
)

// Joules is an amount of energy.
type Joules float64

// Watts is a power.
type Watts float64

// DBm returns the power that is the given decibels above a milliwatt.
func DBm(decibels float64) Watts { return Watts(math.Pow(10, decibels/10) / 1000) }

// BitRate is in bits per second.
type BitRate float64

// Limits on one scenario. Input beyond them is refused.
const (
	MaxNodes    = 100_000
	MaxDuration = 10_000_000 * Second
	MaxPackets  = 1_000_000_000
)
