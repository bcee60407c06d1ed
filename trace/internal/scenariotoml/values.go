package scenariotoml

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
	"github.com/nsreplay/nsreplay/trace/setting"
	"github.com/nsreplay/nsreplay/trace/tomldoc"
)

type value = tomldoc.Value

// reader turns values into Go's, and keeps the first error. A nil value is an absent key, and gives zero.
type reader struct {
	asked map[*value][]string // the keys that were looked for in each table, until it is finished
	err   error
}

func (r *reader) failf(v *value, format string, args ...any) {
	if r.err == nil {
		r.err = v.Origin().Errorf(format, args...)
	}
}

func (r *reader) expected(v *value, what string) {
	found := fmt.Sprintf("%.40s", v.Text)
	switch v.Kind {
	case tomldoc.Table:
		found = "a table"
	case tomldoc.List:
		found = fmt.Sprintf("a list of %d", len(v.Items))
	case tomldoc.String:
		found = fmt.Sprintf("the text %.40q", v.Text)
	}
	r.failf(v, "%s: expected %s, found %s", v.Key, what, found)
}

// get returns the value of a key, or nil, and so declares the key.
func (r *reader) get(table *value, key string) *value {
	r.asked[table] = append(r.asked[table], key)
	return table.Get(key)
}

// finish refuses the keys of table that nothing asked for, and only then a missing one, which may be among them misspelt.
func (r *reader) finish(table *value, what string, needed ...string) {
	asked := r.asked[table]
	delete(r.asked, table)
	for _, v := range table.Items {
		if !slices.Contains(asked, v.Key) {
			r.failf(v, "%s has no key %.40q; the nearest is %s", what, v.Key, setting.Nearest(v.Key, asked))
		}
	}
	for _, key := range needed {
		if table.Get(key) == nil {
			r.failf(table, "%s needs the key %s", what, key)
		}
	}
}

func (r *reader) list(v *value) []*value {
	if v == nil {
		return nil
	}
	if v.Kind != tomldoc.List {
		r.expected(v, "a list")
		return nil
	}
	return v.Items
}

func (r *reader) tables(v *value) []*value {
	if v != nil && v.Kind == tomldoc.Table {
		r.expected(v, fmt.Sprintf("a list of tables, such as [[%s]] or [{...}]", v.Key))
	}
	for _, item := range r.list(v) {
		if item.Kind != tomldoc.Table {
			r.expected(item, "a table")
			return nil
		}
	}
	return r.list(v)
}

func (r *reader) text(v *value) string {
	if v == nil {
		return ""
	}
	if v.Kind != tomldoc.String {
		r.expected(v, "text in quotes")
	}
	return v.Text
}

func choose[T ~string](r *reader, v *value, choices ...T) T {
	if v == nil {
		return choices[0]
	}
	choice := T(strings.ToLower(r.text(v)))
	if !slices.Contains(choices, choice) {
		r.expected(v, fmt.Sprintf("one of %q", choices))
	}
	return choice
}

func (r *reader) flag(v *value) bool {
	if v != nil && v.Kind != tomldoc.Bool {
		r.expected(v, "true or false")
	}
	return v != nil && v.Text == "true"
}

func isNumber(v *value) bool { return v.Kind == tomldoc.Integer || v.Kind == tomldoc.Float }

func (r *reader) number(v *value, low, high float64) float64 {
	if v == nil {
		return 0
	}
	number, err := strconv.ParseFloat(v.Text, 64)
	if !isNumber(v) || err != nil || !(number >= low && number <= high) {
		if high == math.MaxFloat64 {
			r.expected(v, fmt.Sprintf("a number from %g up", low))
		} else {
			r.expected(v, fmt.Sprintf("a number from %g to %g", low, high))
		}
	}
	return number
}

func (r *reader) whole(v *value, low, high int) int {
	if v == nil {
		return 0
	}
	number, err := strconv.Atoi(v.Text)
	if v.Kind != tomldoc.Integer || err != nil || number < low || number > high {
		r.expected(v, fmt.Sprintf("a whole number from %d to %d", low, high))
	}
	return number
}

var plainSeconds = lazy.Pattern(`^(\d+)(?:\.(\d{1,9}))?$`)

func (r *reader) time(v *value) trace.Time {
	if v == nil {
		return 0
	}
	if parts := plainSeconds().FindStringSubmatch(v.Text); parts != nil { // a float64 would lose nanoseconds of a long run
		if t, err := strconv.ParseInt(parts[1]+(parts[2] + "000000000")[:9], 10, 64); err == nil {
			return trace.Time(t)
		}
	}
	t, err := setting.ParseTime(v.Text)
	if err != nil {
		r.expected(v, `seconds from 0 up, or a time such as "10ms"`)
	}
	return t
}

// rate reads the table's rate, or makes one of its interval. It is 0 if there is neither.
func (r *reader) rate(table *value, size int) trace.BitRate {
	given, interval := r.get(table, "rate"), r.get(table, "interval")
	switch {
	case given != nil && interval != nil:
		r.failf(interval, "interval and rate say the same: remove one")
	case given != nil:
		rate, err := setting.ParseRate(given.Text)
		if err != nil || rate <= 0 || math.IsInf(float64(rate), 0) {
			r.expected(given, `bits per second above 0, or a rate such as "64Kb"`)
		}
		return rate
	case interval != nil:
		seconds, err := strconv.ParseFloat(interval.Text, 64) // not rounded to nanoseconds
		if err != nil {
			seconds = r.time(interval).Seconds()
		}
		if !(seconds > 0) || math.IsInf(seconds, 0) {
			r.expected(interval, "seconds above 0")
		}
		return rateOf(size, seconds)
	}
	return 0
}

func rateOf(size int, interval float64) trace.BitRate {
	return trace.BitRate(float64(8*size) / interval)
}

func (r *reader) position(v *value) trace.Position {
	var axes [3]float64
	switch {
	case v == nil:
	case v.Kind != tomldoc.List || len(v.Items) < 2 || len(v.Items) > 3:
		r.expected(v, "[x, y] or [x, y, z]")
	default:
		for i, item := range v.Items {
			axes[i] = r.number(item, -trace.MaxCoordinate, trace.MaxCoordinate)
		}
	}
	return trace.Position{X: axes[0], Y: axes[1], Z: axes[2]}
}
