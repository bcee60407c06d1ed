// Package form reads the typed keys of an experiment or a paper. It gathers every fault with its line, so that the
// user can mend them all at once.
package form

import (
	"errors"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
	"github.com/nsreplay/nsreplay/trace/tomldoc"
)

// Table is one table of a file. It may be absent, and then has no keys.
type Table struct {
	name   string // empty for the whole file
	value  *tomldoc.Value
	origin trace.Origin
	faults *[]error // of the whole file
}

// Parse returns the top of a file.
func Parse(path, text string) (Table, error) {
	top, err := tomldoc.Parse(path, []byte(text))
	return Table{value: top, origin: trace.Origin{File: path}, faults: new([]error)}, err
}

// Err returns every fault that has been found in the file.
func (t Table) Err() error { return errors.Join(*t.faults...) }

// Faults returns how many faults have been found in the file.
func (t Table) Faults() int { return len(*t.faults) }

// Exists reports whether the file has t.
func (t Table) Exists() bool { return t.value != nil }

// Has reports whether t has key.
func (t Table) Has(key string) bool { return t.value.Get(key) != nil }

// IsList reports whether key holds a list.
func (t Table) IsList(key string) bool { return t.is(key, tomldoc.List) }

// IsWhole reports whether key holds a whole number, written without a point.
func (t Table) IsWhole(key string) bool { return t.is(key, tomldoc.Integer) }

// IsTable reports whether key holds a table.
func (t Table) IsTable(key string) bool { return t.is(key, tomldoc.Table) }

func (t Table) is(key string, kind tomldoc.Kind) bool {
	return t.Has(key) && t.value.Get(key).Kind == kind
}

// Origin returns the line of key or, if it is absent, of t.
func (t Table) Origin(key string) trace.Origin {
	if t.Has(key) {
		return t.value.Get(key).Origin()
	}
	return t.origin
}

// Failf records a fault at key.
func (t Table) Failf(key, format string, args ...any) {
	t.FailAt(t.Origin(key), format, args...)
}

// FailAt records a fault anywhere in the file.
func (t Table) FailAt(origin trace.Origin, format string, args ...any) {
	*t.faults = append(*t.faults, origin.Errorf(format, args...))
}

// Keys returns t's keys, in the order of the file.
func (t Table) Keys() (keys []string) {
	if t.value != nil {
		for _, item := range t.value.Items {
			keys = append(keys, item.Key)
		}
	}
	return keys
}

// Allow refuses every other key.
func (t Table) Allow(known ...string) {
	for _, key := range t.Keys() {
		if !slices.Contains(known, key) {
			t.Failf(key, "unknown key %q in %s; the nearest is %s", key, t.name, setting.Nearest(key, known))
		}
	}
}

// Table returns the table under key.
func (t Table) Table(key string) Table {
	inner := Table{name: key, origin: t.Origin(key), faults: t.faults}
	switch {
	case t.IsTable(key):
		inner.value = t.value.Get(key)
	case t.Has(key) && t.name == "":
		t.Failf(key, "%s must be a table, headed [%[1]s]", key)
	case t.Has(key):
		t.Failf(key, "%s must be a table, as in %[1]s = { name = 1 }", key)
	}
	return inner
}

// Tables returns the list of tables under key.
func (t Table) Tables(key string) (tables []Table) {
	if !t.Has(key) {
		return nil
	}
	items := t.value.Get(key).Items
	if !t.IsList(key) || slices.ContainsFunc(items, func(v *tomldoc.Value) bool { return v.Kind != tomldoc.Table }) {
		t.Failf(key, "%s must be a list of tables, each headed [[%[1]s]] or within { }", key)
		return nil
	}
	for _, item := range items {
		tables = append(tables, Table{name: key, value: item, origin: item.Origin(), faults: t.faults})
	}
	return tables
}

// Leaf is a key at some depth, and the table that holds it.
type Leaf struct {
	In  Table
	Key string
}

// Origin returns the leaf's line.
func (l Leaf) Origin() trace.Origin { return l.In.Origin(l.Key) }

// Failf records a fault at the leaf.
func (l Leaf) Failf(format string, args ...any) { l.In.Failf(l.Key, format, args...) }

// Texts is [Table.Texts] of the leaf.
func (l Leaf) Texts() []string { return l.In.Texts(l.Key) }

// Leaves yields what t holds at any depth, by its dotted name. So mac.data_rate is one name, quoted or not.
// A table that has one of the given keys is a leaf itself.
func (t Table) Leaves(keysOfALeaf ...string) iter.Seq2[string, Leaf] {
	return func(yield func(string, Leaf) bool) {
		for _, key := range t.Keys() {
			if !t.IsTable(key) || slices.ContainsFunc(keysOfALeaf, t.Table(key).Has) {
				if !yield(key, Leaf{t, key}) {
					return
				}
				continue
			}
			for rest, leaf := range t.Table(key).Leaves(keysOfALeaf...) {
				if !yield(key+"."+rest, leaf) {
					return
				}
			}
		}
	}
}

// Texts returns one value, or those of a list, as settings take them.
func (t Table) Texts(key string) []string {
	all, plain := t.value.Get(key).Texts()
	if !plain {
		t.Failf(key, "%s must be a number, a word in quotes, true or false, or a list of those", key)
	}
	return all
}

// Text returns one value, or nothing if key is absent.
func (t Table) Text(key string) string {
	all := t.Texts(key)
	if len(all) > 1 {
		t.Failf(key, "%s takes one value, and not a list", key)
	}
	return strings.Join(all, ",")
}

// Whole returns a whole number from low to high, or usual if key is absent.
func (t Table) Whole(key string, usual, low, high int64) int64 {
	if !t.Has(key) {
		return usual
	}
	value, err := strconv.ParseInt(t.value.Get(key).Text, 0, 64)
	switch {
	case !t.is(key, tomldoc.Integer) || err != nil || value < low:
		t.Failf(key, "%s must be a whole number of at least %d, without quotes", key, low)
	case value > high:
		t.Failf(key, "%s must be at most %d", key, high)
	default:
		return value
	}
	return usual
}

// Numbers returns one number, or those of a list.
func (t Table) Numbers(key string) (all []float64) {
	for _, text := range t.Texts(key) {
		number, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
			t.Failf(key, "%s needs plain numbers, and has %q", key, text)
			return nil
		}
		all = append(all, number)
	}
	return all
}

// Number returns one number, or 0 if key is absent.
func (t Table) Number(key string) float64 {
	all := t.Numbers(key)
	if len(all) > 1 {
		t.Failf(key, "%s takes one number, and not a list", key)
	}
	if len(all) == 0 {
		return 0
	}
	return all[0]
}
