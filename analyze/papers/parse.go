package papers

import (
	"cmp"
	"maps"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/internal/form"
	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// quickSeeds is for a paper with no number of its own.
const quickSeeds = 5

// fileName keeps an id or a figure's name inside the output folder.
var fileName = regexp.MustCompile(`^\w[\w.-]*$`)

// parser reads a paper's own tables. Package sweep reads the rest of its file.
type parser struct {
	*Paper
	kept grid // of each varied setting, the values that are run
}

func (o Options) parse(path, text string) (*Paper, error) {
	experiment, err := sweep.ParseExperiment(path, text)
	if err != nil {
		return nil, err
	}
	experiment.Known, experiment.Program = o.Known, o.Program
	if _, err := sweep.EmptyPlan(experiment, load.Options{}); err != nil { // which settles the protocols' names
		return nil, err
	}
	top, err := form.Parse(path, text)
	if err != nil {
		return nil, err
	}
	p := parser{Paper: &Paper{Text: text, experiment: experiment, quick: o.Quick}}
	p.readAbout(top.Table("paper"))
	p.readQuick(top.Table("quick"))
	for _, table := range top.Tables("claim") {
		p.addClaim(table)
	}
	if len(p.claims) == 0 {
		top.Failf("claim", "there is no [[claim]] to judge; nsreplay verify --export DIR writes examples")
	}
	for _, table := range top.Tables("reading") {
		p.addReading(table)
	}
	for _, table := range top.Tables("alt") {
		p.alts = append(p.alts, p.readAlt(table, "an alt"))
	}
	for _, table := range top.Tables("placebo") {
		p.placebos = append(p.placebos, p.readAlt(table, "a placebo"))
	}
	for _, table := range top.Tables("fact") {
		p.facts = append(p.facts, p.readFact(table))
	}
	for _, table := range top.Tables("figure") {
		p.figures = append(p.figures, p.readFigure(table))
	}
	return p.Paper, top.Err()
}

func (p *parser) readAbout(t form.Table) {
	t.Allow("id", "title", "authors", "protocol", "stated", "partly_stated", "notes", "labels", "runs")
	path := p.experiment.Path
	p.ID = cmp.Or(t.Text("id"), strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
	if !fileName.MatchString(p.ID) || p.ID == "runs" || p.ID == "slurm" {
		t.Failf("id", "%q cannot name the paper's folder: under [paper], give an id of letters, digits, - and _", p.ID)
	}
	p.about = about{title: t.Text("title"), authors: t.Text("authors"), notes: t.Texts("notes"), labels: map[string]string{}}
	p.about.runs = int(t.Whole("runs", 1, 1, sweep.MaxRuns))

	name := t.Text("protocol")
	for _, other := range slices.Backward(p.experiment.Protocols) {
		if name == "" && other != p.experiment.Baseline {
			name = other
		}
	}
	if name != "" {
		p.about.protocol = p.protocol(t, "protocol", name).Name
	}
	p.about.stated, p.about.partlyStated = p.setKeys(t, "stated"), p.setKeys(t, "partly_stated")
	p.eachAxis(t.Table("labels"), func(axis int, label form.Leaf) {
		p.about.labels[p.experiment.Varied[axis].Key] = strings.Join(label.Texts(), " ")
	})
}

// setKeys returns in full a list of keys, each of which the experiment must set.
func (p *parser) setKeys(t form.Table, key string) (keys []string) {
	all := slices.Concat(slices.Sorted(maps.Keys(p.experiment.Settings)), []string{"seeds"}, p.experiment.VariedKeys())
	for _, name := range t.Texts(key) {
		i := slices.IndexFunc(all, func(full string) bool { return name == full || name == (sweep.Varied{Key: full}).Name() })
		if i < 0 {
			t.Failf(key, "the experiment does not set %q; the nearest is %s", name, setting.Nearest(name, all))
			continue
		}
		keys = append(keys, all[i])
	}
	return keys
}

func (p *parser) readQuick(t form.Table) {
	t.Allow("seeds", "set", "vary")
	seeds := int(t.Whole("seeds", 0, 0, math.MaxInt32))
	if seeds == 1 {
		t.Failf("seeds", "an interval needs at least 2 seeds")
	}
	for _, v := range p.experiment.Varied {
		p.kept = append(p.kept, v.Values)
	}
	kept, changes := p.narrow(p.kept, t.Table("vary")), p.settings(t.Table("set"))
	if p.quick {
		p.kept = kept
		p.experiment.Seeds = min(p.experiment.Seeds, cmp.Or(seeds, quickSeeds))
		maps.Copy(p.experiment.Settings, changes)
	}
}

// rising returns numbers from 0 up, each times a factor.
func rising(t form.Table, key string, factor float64) []float64 {
	all := t.Numbers(key)
	for i := range all {
		all[i] *= factor
		if all[i] < 0 || i > 0 && all[i] <= all[i-1] {
			t.Failf(key, "%s needs plain numbers from 0 up, in rising order", key)
		}
	}
	return all
}

func (p *parser) settings(t form.Table) trace.Settings {
	settings := trace.Settings{}
	for name, leaf := range t.Leaves() {
		values := leaf.Texts()
		if len(values) != 1 {
			leaf.Failf("%s takes one value here", name)
		}
		settings[p.experiment.FullKey(name)] = trace.Setting{Value: strings.Join(values, ""), Origin: leaf.Origin()}
	}
	return settings
}

// protocol finds one of the experiment's protocols. A fault is shown at key.
func (p *parser) protocol(t form.Table, key, name string) protocols.Protocol {
	found, err := p.experiment.Known.Find(name)
	if err != nil {
		t.Failf(key, "%v", err)
	} else if !slices.Contains(p.experiment.Protocols, found.Name) {
		t.Failf(key, "%s is not among the experiment's protocols, which are %s", name, strings.Join(p.experiment.Protocols, ", "))
	}
	return found
}

// axis returns the place of a varied setting, or -1. A fault is shown at the given leaf.
func (p *parser) axis(at form.Leaf, name string) int {
	var names []string
	for i, v := range p.experiment.Varied {
		if name == v.Key || name == v.Name() {
			return i
		}
		names = append(names, v.Name())
	}
	at.Failf("unknown point: %q is not under [vary], which has %s", name, cmp.Or(strings.Join(names, ", "), "nothing"))
	return -1
}

func (p *parser) eachAxis(t form.Table, use func(axis int, leaf form.Leaf)) {
	for name, leaf := range t.Leaves() {
		if axis := p.axis(leaf, name); axis >= 0 {
			use(axis, leaf)
		}
	}
}

// narrow returns whole with the table's values for the settings that it names.
func (p *parser) narrow(whole grid, t form.Table) grid {
	chosen := slices.Clone(whole)
	p.eachAxis(t, func(axis int, leaf form.Leaf) {
		faults := t.Faults()
		v, values := p.experiment.Varied[axis], leaf.Texts()
		for _, value := range values {
			if !hasValue(v.Values, value) {
				leaf.Failf("unknown point: %s is never %s; under [vary] it is %s", v.Name(), value, strings.Join(v.Values, ", "))
			}
		}
		some := slices.DeleteFunc(slices.Clone(p.kept[axis]), func(value string) bool { return !hasValue(values, value) })
		if len(some) > 0 {
			chosen[axis] = some
		} else if t.Faults() == faults {
			leaf.Failf("this leaves no value of %s that is run; those are %s", v.Name(), strings.Join(p.kept[axis], ", "))
		}
	})
	return chosen
}

// points returns what a table's "at" chooses. A setting that it leaves out has all its values, or its usual one if
// they are varied one at a time.
func (p *parser) points(t form.Table) grid {
	whole := slices.Clone(p.kept)
	if p.experiment.OneAtATime {
		for axis, usual := range p.experiment.Centre() {
			whole[axis] = []string{usual}
		}
	}
	return p.narrow(whole, t.Table("at"))
}
