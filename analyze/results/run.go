// Package results holds the one record of a run, and writes and reads it as JSON and as CSV.
//
// The same record serves a trace that was analysed, a replay, a sweep's store and a paper's verdicts.
package results

import (
	"bytes"
	"encoding/json"
	"slices"
	"strconv"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace"
)

// Run is what is known of one run.
type Run struct {
	Input      string          `json:"input"`
	Protocol   string          `json:"protocol"` // empty if unknown
	Seed       Seed            `json:"seed"`
	Parameters Parameters      `json:"parameters,omitempty"`
	Metrics    analyze.Metrics `json:"metrics"`
	Mechanisms map[string]int  `json:"mechanisms,omitempty"`
	// Quirks counts the bugs of ns-2 that acted in a replay.
	Quirks []trace.QuirkCount `json:"quirks,omitempty"`
	// Extras are the metrics of [analyze.ExtraMetrics], if they were asked for.
	Extras map[analyze.Metric]float64 `json:"extras,omitempty"`
	// Deaths says when each battery ran out, in seconds and in order.
	Deaths []float64 `json:"deaths_s,omitempty"`
	Parts
	Trace    *TraceCounts `json:"trace,omitempty"` // of a run that was read from a file
	Warnings []string     `json:"warnings"`
	// Failure says why the run has no metrics.
	Failure string `json:"failure,omitempty"`

	// Recorded says that another simulator made the run.
	Recorded bool `json:"-"`
	// Origin is where the record stood, if it was read from saved results.
	Origin trace.Origin `json:"-"`
}

// TraceCounts are the plain counts by which a user can check what was read.
type TraceCounts struct {
	Lines        int                           `json:"lines"`
	SkippedLines int                           `json:"skipped_lines"`
	AgentPackets map[string]analyze.AgentCount `json:"agent_packets"`
	MAC          *trace.MACType                `json:"mac"` // nil if no line shows it
}

// Of returns the record of what was measured. The caller says which run it was.
func Of(measured *analyze.Result) Run {
	run := Run{Metrics: measured.Metrics, Mechanisms: measured.Mechanisms, Extras: measured.Extras, Warnings: measured.Warnings}
	run.Quirks = measured.Quirks
	for _, node := range measured.Nodes {
		if death, died := node.Metrics[analyze.Death]; died {
			run.Deaths = append(run.Deaths, death)
		}
	}
	slices.Sort(run.Deaths)
	return run
}

// Result returns as much of r as a group's means need.
func (r *Run) Result() analyze.Result {
	return analyze.Result{Metrics: r.Metrics, Mechanisms: r.Mechanisms}
}

// MarshalJSON writes null for a protocol that is unknown, and always a list of warnings.
func (r Run) MarshalJSON() ([]byte, error) {
	type fields Run // without this method
	if r.Warnings == nil {
		r.Warnings = []string{}
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(struct {
		Input    string  `json:"input"`
		Protocol *string `json:"protocol"`
		fields
	}{r.Input, nullIfZero(r.Protocol), fields(r)})
	return bytes.TrimSpace(text.Bytes()), err
}

func nullIfZero[T comparable](value T) *T {
	if value == *new(T) {
		return nil
	}
	return &value
}

// Seed tells apart the runs of a group. It is a whole number, any label in a user's own table, or empty if unknown.
type Seed string

// SeedOf returns the Seed of a number.
func SeedOf(number int64) Seed { return Seed(strconv.FormatInt(number, 10)) }

// Number returns s as a number, if it is one.
func (s Seed) Number() (number int64, isNumber bool) {
	number, err := strconv.ParseInt(string(s), 10, 64)
	return number, err == nil
}

// MarshalJSON writes a number, a label in quotes, or null.
func (s Seed) MarshalJSON() ([]byte, error) {
	if number, isNumber := s.Number(); isNumber {
		return json.Marshal(number)
	}
	return json.Marshal(nullIfZero(string(s)))
}

// UnmarshalJSON reads what MarshalJSON writes.
func (s *Seed) UnmarshalJSON(text []byte) error {
	if bytes.HasPrefix(text, []byte(`"`)) {
		return json.Unmarshal(text, (*string)(s))
	}
	return json.Unmarshal(text, (*json.Number)(s))
}
