package papers

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/internal/form"
)

func (p *parser) readFigure(t form.Table) figure {
	t.Allow(append([]string{"name", "caption", "x", "panels", "marks"}, measureKeys...)...)
	f := figure{
		Figure:  analyze.Figure{Name: t.Text("name"), Caption: t.Text("caption")},
		measure: p.readMeasure(t), at: p.points(t), x: overTime, panels: onePanel,
	}
	sameName := func(earlier figure) bool { return strings.EqualFold(earlier.Name, f.Name) }
	if !fileName.MatchString(f.Name) || slices.ContainsFunc(p.figures, sameName) {
		t.Failf("name", "a figure needs a name of its own, of letters, digits, - and _")
	}
	p.readAxes(t, &f)
	for _, name := range p.experiment.Protocols {
		f.protocols = append(f.protocols, p.protocol(t, "", name))
	}
	for _, mark := range t.Tables("marks") {
		mark.Allow("label", "protocol", "x", "y")
		reference := analyze.Reference{
			Label: cmp.Or(mark.Text("label"), "in the paper"), X: mark.Number("x"), Y: mark.Number("y") * f.measure.definition().Scale,
		}
		if mark.Has("protocol") {
			reference.Series = p.protocol(mark, "protocol", mark.Text("protocol")).Name
		}
		f.marks = append(f.marks, reference)
	}
	return f
}

func (p *parser) readAxes(t form.Table, f *figure) {
	againstTime := t.Text("x") == "time"
	if !againstTime {
		f.x = p.axis(form.Leaf{In: t, Key: "x"}, t.Text("x"))
	}
	if t.Has("panels") {
		f.panels = p.axis(form.Leaf{In: t, Key: "panels"}, t.Text("panels"))
	}
	switch {
	case againstTime && (!f.measure.countsNodes() || f.measure.averaged):
		t.Failf("x", `only %s and %s are followed over time; for another metric, vary the duration and write x = "duration"`,
			analyze.DeadNodes, analyze.Alive)
	case !againstTime && len(f.measure.times) > 1:
		t.Failf("time", `several times need x = "time"`)
	case f.x == f.panels && f.x >= 0:
		t.Failf("panels", "x and panels must differ")
	}
	for axis, v := range p.experiment.Varied {
		shown := axis == f.x || axis == f.panels
		if shown && p.experiment.OneAtATime && len(f.at[axis]) == 1 {
			f.at[axis] = p.kept[axis]
		} else if !shown && len(f.at[axis]) > 1 && (f.x >= 0 || againstTime) {
			t.Failf("at", "the figure needs one value of %s: write at = { %[1]s = %s }", v.Name(), v.Values[0])
		}
	}
}
