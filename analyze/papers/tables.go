package papers

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/tables"
)

// Tables returns the paper's tables: the standings first, if it has any, and then the verdicts at the assumed values.
func (o Outcome) Tables() (all []tables.Table) {
	if o.Unstated != nil {
		all = append(all, o.Standings(), o.Drivers())
	}
	all = append(all, o.Verdicts())
	robustness := o.Robustness()
	saysAnything := func(row []string) bool {
		return slices.ContainsFunc(row[1:], func(cell string) bool { return cell != tables.Unknown })
	}
	if slices.ContainsFunc(robustness.Rows, saysAnything) {
		all = append(all, robustness)
	}
	return all
}

// Standings has a row for each claim over the ranges. Its effects are signed, like those of the verdicts.
func (o Outcome) Standings() tables.Table {
	t := tables.Table{Header: []string{o.ID + " over the ranges", "Standing", "Claimed", "Mean", "95% interval", "Spread"}, TextColumns: 3}
	for _, f := range o.AllClaims() {
		var mean, spread Effect
		standing := string(NotTestable)
		if f.OverRanges != nil {
			standing = f.OverRanges.standingText()
			mean, spread = f.OverRanges.signed()
		}
		t.Rows = append(t.Rows, []string{f.ID + " " + f.Says, standing, f.Claimed, f.change(mean.Measured), mean.interval(), spread.interval()})
	}
	return o.named(t)
}

// named readies for print a table whose head starts with the paper's id, and which has a row for each claim.
func (o Outcome) named(t tables.Table) tables.Table {
	t.Printed = map[string]string{t.Header[0]: o.Names.Label(o.ID) + strings.TrimPrefix(t.Header[0], o.ID)}
	for _, f := range o.AllClaims() {
		label := f.ID + " " + f.Says
		t.Printed[label] = f.numbered(label)
	}
	return t
}

// Drivers says of each standing what drives it, and how likely a study was to see what is claimed.
func (o Outcome) Drivers() tables.Table {
	t := tables.Table{Header: []string{"Claim", "Driver", "Direction holds", "Best case", "95% interval", "One study"}, TextColumns: 3}
	for _, f := range o.AllClaims() {
		if r := f.OverRanges; r != nil {
			best := r.signedBestCase()
			t.Rows = append(t.Rows, []string{
				f.ID, r.driverText(), cmp.Or(r.Turn, tables.Unknown), f.change(best.Measured), best.interval(), wholePercent(r.OneStudy),
			})
		}
	}
	return t
}

func (o *OverRanges) signedBestCase() Effect {
	if o.BestCase == nil {
		return Effect{}
	}
	return towards(o.Positive).orient(o.BestCase.Effect)
}

// Verdicts has a row for each claim at the assumed values.
func (o Outcome) Verdicts() tables.Table {
	t := tables.Table{Header: []string{o.ID, "Verdict", "Claimed", "Measured", "95% interval", "Seeds", "Baseline", "Delivered"}, TextColumns: 3}
	if o.Provisional {
		t.Header[1] = "Provisional verdict"
	}
	if o.Unstated != nil {
		t.Header[0] += " at the assumed values"
	}
	for _, f := range o.AllClaims() {
		t.Rows = append(t.Rows, []string{
			f.ID + " " + f.Says, f.verdictText(), f.Claimed, f.change(f.Measured), f.interval(),
			strconv.Itoa(f.N), f.amount(f.BaselineMean), percent(f.Delivered.Measured),
		})
	}
	return o.named(t)
}

func yesOrNo(holds *bool) string {
	switch {
	case holds == nil:
		return tables.Unknown
	case *holds:
		return "yes"
	}
	return "no"
}

// Robustness says of each verdict what it survives, and which mechanism carries its effect.
func (o Outcome) Robustness() tables.Table {
	t := tables.Table{
		Header:      []string{"Claim", "Survives Holm", "Other readings", "Switch that carries it", "Placebo leaves", "Lives cut short"},
		TextColumns: 4,
	}
	for _, f := range o.AllClaims() {
		t.Rows = append(t.Rows, []string{f.ID, yesOrNo(f.SurvivesHolm), f.agreement(), f.carrier(), f.placebo(), wholePercent(f.Outlived)})
	}
	return t
}

func (f Finding) agreement() string {
	s := f.Sensitivity
	if s == nil || len(s.Alts) == 0 {
		return tables.Unknown
	}
	text := fmt.Sprintf("%d of %d agree", s.AltsAgree, len(s.Alts))
	if s.AltsUnclear > 0 {
		text += fmt.Sprintf(", %d unclear", s.AltsUnclear)
	}
	if losing := slices.DeleteFunc(slices.Clone(s.Alts), func(t Trial) bool { return !t.LosesTraffic }); len(losing) > 0 {
		text += fmt.Sprintf(", %d losing traffic", len(losing))
	}
	return text
}

func (f Finding) carrier() string {
	switch s := f.Sensitivity; {
	case s == nil || len(s.Switches) == 0 || !f.Verdict.showsEffect() || f.Direction == sameDirection:
		return tables.Unknown
	case s.Carrier != nil:
		return strings.TrimPrefix(*s.Carrier, f.Protocol+".")
	case !showsAs(s.Effect, f.Effect):
		return "no one point shows the effect"
	}
	return "none alone"
}

// placebo sets the first placebo's effect beside the effect at the same point.
func (f Finding) placebo() string {
	s := f.Sensitivity
	if s == nil || len(s.Placebos) == 0 {
		return tables.Unknown
	}
	return percent(s.Placebos[0].Measured) + ", against " + percent(s.Measured)
}

// ParameterTable lists the experiment's settings, each as stated or assumed.
func (o Outcome) ParameterTable() tables.Table {
	return parameterTable([]string{"Setting", "Value", "Origin"}, o.Parameters)
}

// RangeTable lists the ranges of what the paper leaves out.
func (u *Unstated) RangeTable() tables.Table {
	return parameterTable([]string{"Unstated setting", "Range", "Drawn"}, u.Ranges)
}

func parameterTable(header []string, parameters []Parameter) tables.Table {
	t := tables.Table{Header: header, TextColumns: 3}
	for _, p := range parameters {
		t.Rows = append(t.Rows, []string{p.Key, strings.TrimSpace(p.Value + " " + p.Unit), p.Origin})
	}
	return t
}

// FactTable sets what the paper prints of its baseline beside what the draws gave.
func (u *Unstated) FactTable() tables.Table {
	t := tables.Table{Header: []string{"Fact", "Metric", "Draws that fit", "Lowest", "Median", "Highest"}, TextColumns: 2}
	for _, f := range u.Facts {
		row := []string{f.Says, f.Metric, wholePercent(f.Fit), tables.Unknown, tables.Unknown, tables.Unknown}
		if f.Found != nil {
			row = append(row[:3], mean(&f.Found[0]), mean(&f.Found[1]), mean(&f.Found[2]))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// Details shows the effect at each point, under each other reading and placebo, without each mechanism, and in the
// best case. For a claim of several parts, it does so for each.
func (f Finding) Details() (all []tables.Table) {
	for _, part := range f.Parts {
		all = append(all, part.Details()...)
	}
	if all != nil {
		return all
	}
	all = []tables.Table{f.pointTable()}
	if s := f.Sensitivity; s != nil {
		all = append(all, f.readingTable(s), f.switchTable(s))
	}
	if o := f.OverRanges; o != nil && o.BestCase != nil {
		best := tables.Table{Header: []string{"The best case, with " + o.signedBestCase().withInterval(), "Value"}, TextColumns: 2}
		for _, key := range slices.Sorted(maps.Keys(o.BestCase.Settings)) {
			best.Rows = append(best.Rows, []string{key, o.BestCase.Settings[key]})
		}
		all = append(all, best)
	}
	return slices.DeleteFunc(all, func(t tables.Table) bool { return len(t.Rows) == 0 })
}

func (f Finding) pointTable() tables.Table {
	t := tables.Table{Header: []string{f.Metric + " at", f.Baseline, f.Protocol, "Change", "95% interval", "Seeds"}, TextColumns: 1}
	switch f.Kind {
	case Level:
		t.Header[1] = "Level"
	case Trend:
		t.Header[1], t.Header[2] = "First", "Last"
	default:
	}
	for _, p := range f.Points {
		at := p.At
		if p.Subtracted {
			at += " (subtracted)"
		}
		t.Rows = append(t.Rows, []string{at, f.amount(p.BaselineMean), f.amount(p.ProtocolMean), f.change(p.Measured), p.interval(), strconv.Itoa(p.N)})
	}
	return t
}

func (f Finding) trialRow(name string, t Trial) []string {
	delivered := percent(t.Delivered.Measured)
	if t.LosesTraffic {
		delivered = "loses traffic: " + delivered
	}
	return []string{name, string(t.Verdict), f.change(t.Measured), t.interval(), delivered}
}

func (f Finding) readingTable(s *Sensitivity) tables.Table {
	t := tables.Table{
		Header: []string{strings.TrimSuffix("Reading at "+s.At, " at "), "Verdict", "Change", "95% interval", "Delivered"},
		Rows:   [][]string{f.trialRow("the main one", s.Trial)}, TextColumns: 2,
	}
	for _, a := range s.Alts {
		t.Rows = append(t.Rows, f.trialRow(a.Name, a))
	}
	for _, p := range s.Placebos {
		t.Rows = append(t.Rows, f.trialRow("placebo: "+p.Name, p))
	}
	return t
}

func (f Finding) switchTable(s *Sensitivity) tables.Table {
	t := tables.Table{
		Header:      []string{"With this off", "Verdict", "Change", "95% interval", "Delivered", "Its part", "Times a run, when on"},
		TextColumns: 2,
	}
	for _, w := range s.Switches {
		t.Rows = append(t.Rows, append(f.trialRow(w.Name, w.Trial), w.Part.withInterval(), mean(w.Fired)))
	}
	return t
}
