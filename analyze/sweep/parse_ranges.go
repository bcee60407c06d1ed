package sweep

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/internal/form"
	"github.com/nsreplay/nsreplay/trace/misbehave"
)

const (
	usualDraws = 48
	mostDraws  = 100_000
)

func (e *Experiment) readVaried(vary form.Table) {
	type follower struct {
		name string
		tie  form.Table
	}
	var followers []follower
	var keys []string
	for name, leaf := range vary.Leaves("with") {
		key := e.FullKey(name)
		if slices.Contains(keys, key) {
			leaf.Failf("%s is varied twice", key)
		}
		keys = append(keys, key)
		if leaf.In.IsTable(leaf.Key) {
			followers = append(followers, follower{name, leaf.In.Table(leaf.Key)})
			continue
		}
		v := Varied{Key: key, Values: leaf.Texts(), Origin: leaf.Origin()}
		if distinct := slices.Compact(slices.Sorted(slices.Values(v.Values))); len(distinct) < max(1, len(v.Values)) {
			leaf.Failf("%s needs a list of values, each once", name)
		}
		e.Varied = append(e.Varied, v)
	}
	slices.SortFunc(e.Varied, func(a, b Varied) int { return cmp.Or(a.Origin.Line-b.Origin.Line, cmp.Compare(a.Key, b.Key)) })
	for _, f := range followers {
		e.tieVaried(f.name, f.tie)
	}
}

// tieVaried reads NAME = { with = "nodes", values = [...] }.
func (e *Experiment) tieVaried(name string, tie form.Table) {
	tie.Allow("with", "values")
	with := tie.Text("with")
	i := slices.IndexFunc(e.Varied, func(v Varied) bool { return with == v.Key || with == v.Name() })
	if i < 0 {
		tie.Failf("with", "%s is tied to %q, which has no list of its own under [vary]", name, with)
		return
	}
	leader := &e.Varied[i]
	tied := Varied{Key: e.FullKey(name), Values: leader.Values, Origin: tie.Origin("with")}
	if tie.Has("values") {
		tied.Values = tie.Texts("values")
	}
	if len(tied.Values) != len(leader.Values) {
		tie.Failf("values", "%s has %d values, but %s, to which it is tied, has %d", name, len(tied.Values), with, len(leader.Values))
	}
	if centre, isSet := e.Settings[leader.Key]; e.OneAtATime && isSet && !slices.Contains(leader.Values, centre.Value) {
		tie.Failf("with", "%s has no value for the usual %s of %s: add that to the list", name, with, centre.Value)
	}
	leader.Tied = append(leader.Tied, tied)
}

func (e *Experiment) readRanges(unstated form.Table) {
	if !unstated.Exists() {
		return
	}
	e.Draws = int(unstated.Whole("draws", usualDraws, 2, mostDraws))
	for name, leaf := range rangesIn(unstated) {
		if name == "draws" {
			continue
		}
		r := readRange(name, leaf)
		r.Key = e.FullKey(name)
		if slices.ContainsFunc(e.Ranges, func(earlier Range) bool { return earlier.Key == r.Key }) {
			leaf.Failf("%s has two ranges", r.Key)
		}
		if slices.Contains(e.VariedKeys(), r.Key) {
			leaf.Failf("%s is under [vary], so it cannot be drawn too", r.Key)
		}
		e.Ranges = append(e.Ranges, r)
	}
	for i := range e.Ranges {
		if r := &e.Ranges[i]; r.With != "" && !e.tieRange(r) {
			unstated.FailAt(r.Origin, "%s is tied to %q, which has no range of its own under [unstated]", r.Key, r.With)
		}
	}
	if len(e.Ranges) == 0 {
		unstated.Failf("", "[unstated] has no range: write one like generate.pause = { from = 0, to = 60 }")
	}
}

// rangesIn yields each entry by its dotted name. The "from" of misbehave.from does not make a range of its section.
func rangesIn(unstated form.Table) iter.Seq2[string, form.Leaf] {
	return func(yield func(string, form.Leaf) bool) {
		for name, leaf := range unstated.Leaves("from", "to", "with") {
			if name+".from" != misbehave.FromKey || !leaf.In.IsTable(leaf.Key) {
				if !yield(name, leaf) {
					return
				}
				continue
			}
			section := leaf.In.Table(leaf.Key)
			for _, key := range section.Keys() {
				if !yield(name+"."+key, form.Leaf{In: section, Key: key}) {
					return
				}
			}
		}
	}
}

// tieRange spells r.With in full. Without values of its own, r takes those of the range that it is tied to.
func (e *Experiment) tieRange(r *Range) (found bool) {
	i := slices.IndexFunc(e.Ranges, func(leader Range) bool {
		return leader.With == "" && (r.With == leader.Key || r.With == leader.Name())
	})
	if i < 0 {
		return false
	}
	leader := e.Ranges[i]
	if r.Values == nil && r.From == r.To {
		r.Values, r.From, r.To, r.Log, r.Whole = leader.Values, leader.From, leader.To, leader.Log, leader.Whole
	}
	r.With = leader.Key
	return true
}

func readRange(name string, leaf form.Leaf) Range {
	r := Range{Origin: leaf.Origin()}
	if !leaf.In.IsTable(leaf.Key) {
		if r.Values = leaf.Texts(); len(r.Values) == 0 {
			leaf.Failf("the list of %s is empty", name)
		}
		return r
	}
	t := leaf.In.Table(leaf.Key)
	t.Allow("from", "to", "scale", "with", "values")
	r.With, r.Values = t.Text("with"), t.Texts("values")
	if r.With != "" && !t.Has("from") && !t.Has("to") {
		return r
	}
	faults := t.Faults()
	r.Values, r.From, r.To = nil, t.Number("from"), t.Number("to")
	r.Whole = t.IsWhole("from") && t.IsWhole("to")
	scale := strings.ToLower(cmp.Or(t.Text("scale"), "linear"))
	r.Log = scale == "log"
	switch {
	case t.Faults() > faults:
	case !t.Has("from") || !t.Has("to") || t.Has("values"):
		leaf.Failf("the range of %s needs both from and to, or else a plain list", name)
	case r.From > r.To:
		leaf.Failf("the range of %s is reversed: it runs from %g down to %g", name, r.From, r.To)
	case r.From == r.To:
		leaf.Failf("the range of %s is empty: it runs from %g to %g. For one value, write %[1]s = %[2]g", name, r.From, r.To)
	case !r.Log && scale != "linear":
		leaf.Failf(`the scale of %s is %q; it must be "linear" or "log"`, name, scale)
	case r.Log && r.From <= 0:
		leaf.Failf("the range of %s starts at %g, but one on a log scale must start above 0", name, r.From)
	}
	return r
}
