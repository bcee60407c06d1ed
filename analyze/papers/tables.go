package papers

import (
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/tables"
)

// Verdicts has a row for each claim.
func (o Outcome) Verdicts() tables.Table {
	t := tables.Table{Header: []string{o.ID, "Verdict", "Claimed", "Measured", "95% interval", "Runs", "Delivered"}, TextColumns: 3}
	if o.Provisional {
		t.Header[1] = "Provisional verdict"
	}
	for _, f := range o.Claims {
		t.Rows = append(t.Rows, []string{f.ID + " " + f.Says, f.verdictText(), f.Claimed, percent(f.Measured), f.interval(),
			strconv.Itoa(f.Runs - f.Undefined), percent(f.Delivered.Measured)})
	}
	return t
}

func yesOrNo(holds *bool) string {
	if holds == nil {
		return tables.Unknown
	}
	return map[bool]string{true: "yes", false: "no"}[*holds]
}

// Robustness says of each verdict what it survives, and which mechanism carries its effect.
func (o Outcome) Robustness() tables.Table {
	t := tables.Table{Header: []string{"Claim", "Survives Holm", "Survives other readings", "Switch that carries it"}, TextColumns: 4}
	for _, f := range o.Claims {
		row := []string{f.ID, yesOrNo(f.SurvivesHolm), tables.Unknown, tables.Unknown}
		if s := f.Sensitivity; s != nil {
			row[2] = yesOrNo(s.SurvivesAlts)
			if s.Carrier != nil {
				row[3] = strings.TrimPrefix(*s.Carrier, f.Protocol+".")
			} else if f.Verdict.showsEffect() && len(s.Switches) > 0 {
				row[3] = "none alone"
			}
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// ParameterTable lists the experiment's settings, each as stated or assumed.
func (o Outcome) ParameterTable() tables.Table {
	t := tables.Table{Header: []string{"Setting", "Value", "Origin"}, TextColumns: 3}
	for _, p := range o.Parameters {
		t.Rows = append(t.Rows, []string{p.Key, strings.TrimSpace(p.Value + " " + p.Unit), p.Origin})
	}
	return t
}

// Details shows the effect at each point, under each other reading, and without each mechanism.
func (f Finding) Details() []tables.Table {
	points := tables.Table{Header: []string{f.Metric + " at", f.Baseline, f.Protocol, "Change", "95% interval", "Seeds"}, TextColumns: 1}
	for _, p := range f.Points {
		at := p.At + map[bool]string{true: " (subtracted)"}[p.Subtracted]
		points.Rows = append(points.Rows, []string{at, mean(p.BaselineMean), mean(p.ProtocolMean), percent(p.Measured), p.interval(), strconv.Itoa(p.N)})
	}
	s := f.Sensitivity
	if s == nil {
		return []tables.Table{points}
	}
	row := func(name string, t Trial) []string {
		return []string{name, string(t.Verdict), percent(t.Measured), t.interval(), percent(t.Delivered.Measured)}
	}
	readings := tables.Table{Header: []string{strings.TrimSuffix("Reading at "+s.At, " at "), "Verdict", "Change", "95% interval", "Delivered"},
		Rows: [][]string{row("the main one", s.Trial)}, TextColumns: 2}
	for _, a := range s.Alts {
		readings.Rows = append(readings.Rows, row(a.Name, a))
	}
	switches := tables.Table{Header: []string{"With this off", "Verdict", "Change", "95% interval", "Delivered", "Its part", "Times a run, when on"}, TextColumns: 2}
	for _, w := range s.Switches {
		switches.Rows = append(switches.Rows, append(row(w.Name, w.Trial), w.Part.withInterval(), mean(w.Fired)))
	}
	if len(switches.Rows) == 0 {
		return []tables.Table{points, readings}
	}
	return []tables.Table{points, readings, switches}
}

// Exact is for programs: a row for each claim, with shares in full and an empty cell for what is unknown.
func Exact(outcomes ...Outcome) tables.Table {
	t := tables.Table{Header: []string{"paper", "claim", "says", "verdict", "provisional", "claimed", "measured", "ci95_low", "ci95_high", "n", "runs",
		"undefined_runs", "delivered", "survives_holm", "survives_alts", "carrier", "remark"}}
	number := func(value *float64) string { return orEmpty(value, tables.Exact) }
	for _, o := range outcomes {
		for _, f := range o.Claims {
			var low, high, alts, carrier string
			if f.CI95 != nil {
				low, high = number(&f.CI95[0]), number(&f.CI95[1])
			}
			if s := f.Sensitivity; s != nil {
				alts, carrier = orEmpty(s.SurvivesAlts, strconv.FormatBool), orEmpty(s.Carrier, strings.Clone)
			}
			t.Rows = append(t.Rows, []string{o.ID, f.ID, f.Says, string(f.Verdict), strconv.FormatBool(o.Provisional), f.Claimed, number(f.Measured), low, high,
				strconv.Itoa(f.N), strconv.Itoa(f.Runs), strconv.Itoa(f.Undefined), number(f.Delivered.Measured), orEmpty(f.SurvivesHolm, strconv.FormatBool), alts, carrier, f.Remark})
		}
	}
	return t
}

func orEmpty[T any](value *T, format func(T) string) string {
	if value == nil {
		return ""
	}
	return format(*value)
}
