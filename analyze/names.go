package analyze

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/nsreplay/nsreplay/protocols"
)

// Names turns the ids that flags, JSON and CSV use into what a paper prints. It holds only what cannot be
// known otherwise: the names of a user's protocols, and settings with their units. The nil value is ready to use.
type Names map[string]string

// NamesOf returns the printed names that the protocols give themselves.
func NamesOf(all ...protocols.Protocol) (names Names) {
	for _, p := range all {
		if p.PrintedName != "" {
			names = names.With(Names{p.Name: p.PrintedName})
		}
	}
	return names
}

// With returns the names of both. Where they differ, those of more count.
func (n Names) With(more Names) Names {
	if len(more) == 0 {
		return n
	}
	both := Names{}
	maps.Copy(both, n)
	maps.Copy(both, more)
	return both
}

// Label prints the label of a group, series or panel, such as "aodv", "recorded aodv", "dsr - aodv" or
// "aodv, pause = 50". Other text, such as a file's name, comes back as it is.
func (n Names) Label(label string) string {
	if printed, given := n[label]; given {
		return printed
	}
	if protocol, found := strings.CutPrefix(label+" ", "recorded "); found {
		return strings.TrimSpace("Recorded " + n.Label(strings.TrimSpace(protocol)))
	}
	if parts := strings.Split(label, ", "); len(parts) > 1 {
		for i, part := range parts {
			parts[i] = n.Label(part)
		}
		return strings.Join(parts, ", ")
	}
	if name, value, found := strings.Cut(label, " = "); found {
		return n.assignment(name, value)
	}
	if protocol, baseline, found := strings.Cut(label, " - "); found && isID(protocol) && isID(baseline) {
		return n.Label(protocol) + " − " + n.Label(baseline)
	}
	return protocols.PrintedName(label)
}

// assignment moves a setting's unit behind its value, unless the value is more than a number.
func (n Names) assignment(name, value string) string {
	words, unit := cutUnit(n.Setting(name))
	if _, err := strconv.ParseFloat(value, 64); err == nil && unit != "" {
		value += " " + unit
	}
	return words + " = " + value
}

// Setting prints the name of a setting or other parameter as the title of an axis or a column: "Maximum speed (m/s)"
// for "max_speed (m/s)". Other text comes back as it is.
func (n Names) Setting(name string) string {
	if printed, given := n[name]; given {
		return printed
	}
	key, unit := cutUnit(name)
	const longestSymbol = 2 // such as n or tx, whose case matters
	if !isID(key) || len(key) <= longestSymbol {
		return name
	}
	return Definition{Label: n.settingWords(key), Unit: unit}.Title()
}

func (n Names) settingWords(key string) string {
	switch key {
	case "pause":
		return "Pause time"
	case "energy.initial":
		return "Initial energy"
	case "energy.idle_power":
		return "Idle power"
	case "width", "height":
		return "Field " + key
	case "misbehave.count":
		return "Misbehaving nodes"
	}
	var protocol string
	if section, rest, found := strings.Cut(key, "."); found && n.Label(section) != section {
		protocol, key = n.Label(section), rest
	}
	words := strings.FieldsFunc(key, func(r rune) bool { return r == '.' || r == '_' })
	for i, word := range words {
		switch word {
		case "mac", "tcp", "cw", "rts", "rto", "sifs", "plcp", "ttl":
			words[i] = strings.ToUpper(word)
		case "max", "min":
			words[i] = word + "imum"
		}
	}
	text := strings.Join(words, " ")
	if protocol != "" {
		return strings.TrimSpace(protocol + " " + text)
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

// isID tells a name that is written for a program from one that is written for people.
func isID(text string) bool {
	isLetter := func(r rune) bool { return 'a' <= r && r <= 'z' }
	isOther := func(r rune) bool { return !isLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("._-", r) }
	return text != "" && isLetter(rune(text[0])) && !strings.ContainsFunc(text, isOther)
}

// cutUnit undoes [Definition.Title].
func cutUnit(title string) (words, unit string) {
	at := strings.LastIndex(title, " (")
	if at < 0 || !strings.HasSuffix(title, ")") {
		return title, ""
	}
	return title[:at], title[at+2 : len(title)-1]
}

// quantity prints the title of a measured axis, which names a protocol if it shows a change from one.
func (n Names) quantity(title string) string {
	const change = "Change from "
	words, unit := cutUnit(title)
	if baseline, found := strings.CutPrefix(words, change); found && n[title] == "" {
		return Definition{Label: change + n.Label(baseline), Unit: unit}.Title()
	}
	return title
}

// InPrint returns a copy of f with printed names in place of ids.
func (f Figure) InPrint() Figure {
	n := f.Names
	f.Baseline, f.Panels = n.Label(f.Baseline), slices.Clone(f.Panels)
	for i, p := range f.Panels {
		p.Series, p.References, p.Rows = slices.Clone(p.Series), slices.Clone(p.References), slices.Clone(p.Rows)
		for j, s := range p.Series {
			p.Series[j].Label = n.Label(s.Label)
		}
		for j, r := range p.References {
			p.References[j].Series = n.Label(r.Series)
		}
		for j, row := range p.Rows {
			p.Rows[j].Group, p.Rows[j].Label = n.Label(row.Group), cmp.Or(n[row.Label], row.Label)
		}
		p.X.Categories = slices.Clone(p.X.Categories)
		for j, category := range p.X.Categories {
			p.X.Categories[j] = n.Label(category)
		}
		p.Title, p.X.Label, p.Y.Label = n.Label(p.Title), n.Setting(p.X.Label), n.quantity(p.Y.Label)
		f.Panels[i] = p
	}
	return f
}
