package papers

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/trace/setting"
)

func (s *Study) unitOf(key string) string {
	if key == timeKey {
		return "s"
	}
	for _, entry := range s.entries {
		if entry.Key == key {
			return entry.Unit
		}
	}
	return ""
}

func (s *Study) labelOf(v sweep.Varied) string {
	if label := s.about.labels[v.Key]; label != "" {
		return label
	}
	return v.Name()
}

// describe names one value of a varied setting, as in "top speed 10 m/s" or "40 nodes".
func (s *Study) describe(axis int, value string) string {
	v := s.experiment.Varied[axis]
	if _, err := strconv.Atoi(value); err == nil && s.unitOf(v.Key) == "" && s.about.labels[v.Key] != "" {
		return value + " " + s.labelOf(v)
	}
	return strings.TrimSpace(s.labelOf(v) + " " + value + " " + s.unitOf(v.Key))
}

func (s *Study) describeSituation(c comparison, at point, time float64) string {
	var parts []string
	for axis, value := range at {
		if c.along != nil && axis == c.along.axis {
			parts = append(parts, fmt.Sprintf("from %s to %s", s.describe(axis, value), c.along.values[len(c.along.values)-1]))
			continue
		}
		parts = append(parts, s.describe(axis, value))
	}
	if time != atEnd {
		parts = append(parts, fmt.Sprintf("at %g s", time))
	}
	return strings.Join(parts, ", ")
}

// parameters lists what the experiment sets, and what the paper's protocol adds.
func (s *Study) parameters() (all []Parameter) {
	all = append(all, Parameter{Key: "seeds", Value: strconv.Itoa(s.experiment.Seeds), Origin: s.originOf("seeds")})
	for _, entry := range s.entries {
		given, isSet := s.experiment.Settings[entry.Key]
		p := Parameter{entry.Key, given.Value, entry.Unit, s.originOf(entry.Key)}
		varied := s.variedValues(entry.Key)
		switch {
		case varied != nil:
			p.Value = strings.Join(varied, ", ")
		case isSet:
			if _, err := strconv.ParseFloat(p.Value, 64); err != nil { // it has its own unit
				p.Unit = ""
			}
		case strings.HasPrefix(entry.Key, s.about.protocol+".") && (entry.Source == setting.Paper || entry.Source == setting.Assumed):
			if p.Value = fmt.Sprint(entry.Value); entry.Source == setting.Paper {
				p.Origin = stated
			}
		default:
			continue
		}
		all = append(all, p)
	}
	return all
}

const stated = "stated"

func (s *Study) originOf(key string) string {
	switch {
	case slices.Contains(s.about.stated, key):
		return stated
	case slices.Contains(s.about.partlyStated, key):
		return "partly stated"
	}
	return "assumed"
}

func (s *Study) variedValues(key string) []string {
	for _, v := range s.experiment.Varied {
		for _, each := range append([]sweep.Varied{v}, v.Tied...) {
			if each.Key == key {
				return each.Values
			}
		}
	}
	return nil
}

// describeRanges gives each range in words, as in "10 to 200, on a log scale".
func (s *Study) describeRanges() (all []Parameter) {
	for _, r := range s.experiment.Ranges {
		p := Parameter{Key: r.Key, Value: strings.Join(r.Values, ", "), Origin: "each as likely"}
		if allNumbers(r.Values) {
			p.Unit = s.unitOf(r.Key)
		}
		if r.Values == nil {
			p.Value, p.Origin = fmt.Sprintf("%g to %g", r.From, r.To), "uniform"
		}
		switch {
		case r.With != "":
			p.Origin = "with " + r.With
		case r.Log:
			p.Origin = "log-uniform"
		case !r.IsDrawn():
			p.Origin = "fixed"
		}
		all = append(all, p)
	}
	return all
}
