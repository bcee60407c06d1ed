// Package tomldoc reads a TOML file into values that know their lines, so that a fault can be shown where it is.
// Scenarios, experiments and papers are all read with it.
package tomldoc

import (
	"iter"
	"strconv"

	"github.com/nsreplay/nsreplay/trace"
)

// Kind is the type of a Value.
type Kind uint8

// The kinds.
const (
	Table Kind = iota
	List
	String
	Integer
	Float
	Bool
	Date // or a time of day
)

// Value is a table, a list or a single value. A nil Value is an absent key, and its methods may be called.
type Value struct {
	Kind Kind
	Key  string // its own, or its list's
	// Text is a single value: a string without its quotes, or a number without its underscores.
	Text string
	// Items are those of a list, or those of a table in the order of the file.
	Items []*Value

	file  string
	line  int
	byKey map[string]*Value
}

// Origin returns the file and line of v. The whole document has no line.
func (v *Value) Origin() trace.Origin {
	if v == nil {
		return trace.Origin{}
	}
	return trace.Origin{File: v.file, Line: v.line}
}

// Get returns the value of a key of the table v, or nil.
func (v *Value) Get(key string) *Value {
	if v == nil {
		return nil
	}
	return v.byKey[key]
}

// Leaves yields what the table v holds at any depth, tables aside. So mac.data_rate is one key, quoted or not.
func (v *Value) Leaves() iter.Seq2[string, *Value] {
	return func(yield func(string, *Value) bool) { v.yieldLeaves("", yield) }
}

func (v *Value) yieldLeaves(prefix string, yield func(string, *Value) bool) (goOn bool) {
	if v == nil || v.Kind != Table {
		return true
	}
	for _, item := range v.Items {
		if item.Kind == Table {
			goOn = item.yieldLeaves(prefix+item.Key+".", yield)
		} else {
			goOn = yield(prefix+item.Key, item)
		}
		if !goOn {
			return false
		}
	}
	return true
}

// Texts returns a single value, or those of a list, as settings take them. A number has one spelling, so 1.0 is "1".
// A table, a date or a list within the list is not plain.
func (v *Value) Texts() (texts []string, plain bool) {
	if v == nil {
		return nil, true
	}
	items := []*Value{v}
	if v.Kind == List {
		items = v.Items
	}
	for _, item := range items {
		if item.Kind == Table || item.Kind == List || item.Kind == Date {
			return nil, false
		}
		texts = append(texts, item.usualSpelling())
	}
	return texts, true
}

func (v *Value) usualSpelling() string {
	if whole, err := strconv.ParseInt(v.Text, 0, 64); v.Kind == Integer && err == nil {
		return strconv.FormatInt(whole, 10)
	}
	if number, err := strconv.ParseFloat(v.Text, 64); v.Kind == Float && err == nil {
		return strconv.FormatFloat(number, 'g', -1, 64)
	}
	return v.Text
}
