package analyze

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Parameter is something that was varied between runs, and its value.
type Parameter struct{ Name, Value string }

// NamePattern reads parameters from file names, as in "{protocol}-{nodes}-{seed}.tr".
type NamePattern struct {
	text   string
	fields []string
	match  *regexp.Regexp
}

var (
	patternField = regexp.MustCompile(`\{([^{}]*)\}`)
	fieldName    = regexp.MustCompile(`^[A-Za-z][\w.]*$`)
)

// ParseNamePattern checks a pattern. It may hold folders, and * for whatever does not matter.
func ParseNamePattern(text string) (*NamePattern, error) {
	p := &NamePattern{text: text}
	literal := func(part string) string { return strings.ReplaceAll(regexp.QuoteMeta(part), `\*`, `[^/]*`) }
	expression, last := `(?s)(?:^|/)`, 0
	text = filepath.ToSlash(text)
	for _, at := range patternField.FindAllStringSubmatchIndex(text, -1) {
		name, value := text[at[2]:at[3]], `([^/]+?)`
		taken := slices.Contains([]string{"input", "source", "format_version"}, name) || slices.Contains(RunMetrics(), Metric(name))
		if !fieldName.MatchString(name) || slices.Contains(p.fields, name) || taken {
			return nil, fmt.Errorf("{%s} cannot be a field: it needs a name of its own, of letters, digits and _", name)
		}
		if name == "protocol" { // whose names have dashes of their own
			value = `([^/]+)`
		}
		expression, p.fields, last = expression+literal(text[last:at[0]])+value, append(p.fields, name), at[1]
	}
	if len(p.fields) == 0 {
		return nil, fmt.Errorf("%q has no field: write it like {protocol}-{nodes}-{seed}.tr", text)
	}
	var err error
	p.match, err = regexp.Compile(expression + literal(text[last:]) + `(?:\.gz|\.zst)?$`)
	return p, err
}

// Named is what a file's name says of its run.
type Named struct {
	Protocol   string // empty if the pattern has none
	Seed       string // the field {seed} or {run}, by which the runs of a group differ
	Parameters []Parameter
}

// Read applies the pattern to the end of path.
func (p *NamePattern) Read(path string) (Named, error) {
	values := p.match.FindStringSubmatch(filepath.ToSlash(path))
	if values == nil {
		return Named{}, fmt.Errorf("%s: the name does not fit the pattern %s", path, p.text)
	}
	var named Named
	for i, field := range p.fields {
		switch value := values[1+i]; field {
		case "protocol":
			named.Protocol = strings.ToLower(value)
		case "seed", "run":
			named.Seed = value
		default:
			named.Parameters = append(named.Parameters, Parameter{field, value})
		}
	}
	return named, nil
}

// Pool joins the groups of one protocol and equal parameters. It orders them by protocol, as they come, and then by value.
func Pool(groups []Group) []Group {
	var pooled []Group
	places, ranks := map[string]int{}, map[string]int{}
	for _, g := range groups {
		key := fmt.Sprintf("%q %q", g.Protocol, g.Parameters)
		if _, known := places[key]; !known {
			places[key] = len(pooled)
			pooled = append(pooled, Group{Label: cmp.Or(g.Protocol, "unknown"), Protocol: g.Protocol, Parameters: g.Parameters})
		}
		if _, known := ranks[g.Protocol]; !known {
			ranks[g.Protocol] = len(ranks)
		}
		pooled[places[key]].Results = append(pooled[places[key]].Results, g.Results...)
	}
	slices.SortStableFunc(pooled, func(a, b Group) int {
		return cmp.Or(ranks[a.Protocol]-ranks[b.Protocol], slices.CompareFunc(a.Parameters, b.Parameters, compareValues))
	})
	return pooled
}

func compareValues(a, b Parameter) int {
	x, xErr := strconv.ParseFloat(a.Value, 64)
	if y, yErr := strconv.ParseFloat(b.Value, 64); xErr == nil && yErr == nil {
		return cmp.Compare(x, y)
	}
	return cmp.Compare(a.Value, b.Value)
}
