package papers

import (
	"cmp"
	"errors"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/internal/tomlvalue"
	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// quickSeeds is for a paper with no number of its own.
const quickSeeds = 5

// fileName keeps an id or a figure's name inside the output folder.
var fileName = regexp.MustCompile(`^\w[\w.-]*$`)

// parser gathers every fault, so that the user can mend them at once.
type parser struct {
	*Paper
	place
	kept grid // of each varied setting, the values that are run
	errs []error
}

func parse(path, text string, quick bool) (*Paper, error) {
	experiment, err := sweep.ParseExperiment(path, text)
	if err == nil {
		_, err = sweep.EmptyPlan(experiment, load.Options{}) // which settles the protocols' names
	}
	if err != nil {
		return nil, err
	}
	f, err := decode(path, text)
	if err != nil {
		return nil, err
	}
	p := parser{Paper: &Paper{Text: text, about: f.Paper, experiment: experiment, quick: quick}, place: place{path: path, text: text}}
	p.readAbout()
	p.readQuick(f.Quick)
	for i, table := range f.Claim {
		p.table, p.index = "claim", i
		p.claims = append(p.claims, p.readClaim(table))
	}
	if len(p.claims) == 0 {
		p.errs = append(p.errs, trace.Origin{File: path}.Errorf("there is no [[claim]] to judge; nsreplay verify --export DIR writes examples"))
	}
	for i, table := range f.Alt {
		p.table, p.index = "alt", i
		p.alts = append(p.alts, p.readAlt(table))
	}
	for i, table := range f.Figure {
		p.table, p.index = "figure", i
		p.figures = append(p.figures, p.readFigure(table))
	}
	return p.Paper, errors.Join(p.errs...)
}

func (p *parser) failf(key, format string, args ...any) {
	p.errs = append(p.errs, p.of(key).Errorf(format, args...))
}

func (p *parser) readAbout() {
	p.table = "paper"
	if p.ID = cmp.Or(p.about.ID, strings.TrimSuffix(filepath.Base(p.path), filepath.Ext(p.path))); !fileName.MatchString(p.ID) || p.ID == "runs" || p.ID == "slurm" {
		p.failf("id", "%q cannot name the paper's folder: under [paper], give an id of letters, digits, - and _", p.ID)
	}
	others := slices.DeleteFunc(slices.Clone(p.experiment.Protocols), func(name string) bool { return name == p.experiment.Baseline })
	if p.about.Protocol == "" && len(others) > 0 {
		p.about.Protocol = others[len(others)-1]
	}
	if p.about.Protocol != "" {
		p.about.Protocol = p.protocol("protocol", p.about.Protocol).Name
	}
	for key, keys := range map[string][]string{"stated": p.about.Stated, "partly_stated": p.about.PartlyStated} {
		for i := range keys {
			keys[i] = p.setKey(key, keys[i])
		}
	}
	p.about.labels = map[string]string{}
	p.eachAxis("labels", p.about.Labels, func(axis int, label []string) {
		p.about.labels[p.experiment.Varied[axis].Key] = strings.Join(label, " ")
	})
}

// setKey returns in full a key that the experiment sets.
func (p *parser) setKey(key, name string) string {
	all := append(slices.Sorted(maps.Keys(p.experiment.Settings)), "seeds")
	for _, v := range p.experiment.Varied {
		all = append(all, v.Key)
	}
	for _, full := range all {
		if name == full || name == (sweep.Varied{Key: full}).Name() {
			return full
		}
	}
	p.failf(key, "the experiment does not set %q; the nearest is %s", name, setting.Nearest(name, all))
	return name
}

func (p *parser) readQuick(table quickTable) {
	p.table = "quick"
	if table.Seeds < 0 || table.Seeds == 1 {
		p.failf("seeds", "an interval needs at least 2 seeds")
	}
	for _, v := range p.experiment.Varied {
		p.kept = append(p.kept, v.Values)
	}
	kept, changes := p.narrow("vary", p.kept, table.Vary), p.settings("set", table.Set)
	if p.quick {
		p.kept, p.experiment.Seeds = kept, min(p.experiment.Seeds, cmp.Or(table.Seeds, quickSeeds))
		maps.Copy(p.experiment.Settings, changes)
	}
}

func (p *parser) texts(key string, value any) []string {
	all, plain := tomlvalue.Texts(value)
	if !plain {
		p.failf(key, "%s must be a number, a word in quotes, true or false, or a list of those", key)
	}
	return all
}

func (p *parser) numbers(key string, value any, factor float64) (all []float64) {
	for _, text := range p.texts(key, value) {
		number, err := strconv.ParseFloat(text, 64)
		if err != nil || !finite(number) || number < 0 || len(all) > 0 && number*factor <= all[len(all)-1] {
			p.failf(key, "%s needs plain numbers from 0 up, in rising order, and has %q", key, text)
		}
		all = append(all, number*factor)
	}
	return all
}

func (p *parser) settings(key string, table map[string]any) trace.Settings {
	settings, flat := trace.Settings{}, tomlvalue.Flatten(table)
	for _, name := range slices.Sorted(maps.Keys(flat)) {
		values := p.texts(key, flat[name])
		if len(values) != 1 {
			p.failf(key, "%s takes one value here", name)
		}
		settings[p.experiment.FullKey(name)] = trace.Setting{Value: strings.Join(values, ""), Origin: p.of(key)}
	}
	return settings
}

func (p *parser) protocol(key, name string) protocols.Protocol {
	found, err := registry.Find(name)
	if err != nil {
		p.failf(key, "%v", err)
	} else if !slices.Contains(p.experiment.Protocols, found.Name) {
		p.failf(key, "%s is not among the experiment's protocols, which are %s", name, strings.Join(p.experiment.Protocols, ", "))
	}
	return found
}

// axis returns the place of a varied setting, or -1.
func (p *parser) axis(key, name string) int {
	var names []string
	for i, v := range p.experiment.Varied {
		if names = append(names, v.Name()); name == v.Key || name == v.Name() {
			return i
		}
	}
	p.failf(key, "unknown point: %q is not under [vary], which has %s", name, cmp.Or(strings.Join(names, ", "), "nothing"))
	return -1
}

func (p *parser) eachAxis(key string, table map[string]any, use func(axis int, values []string)) {
	flat := tomlvalue.Flatten(table)
	for _, name := range slices.Sorted(maps.Keys(flat)) {
		if axis := p.axis(key, name); axis >= 0 {
			use(axis, p.texts(key, flat[name]))
		}
	}
}

// narrow returns whole with the table's values for the settings that it names.
func (p *parser) narrow(key string, whole grid, table map[string]any) grid {
	chosen := slices.Clone(whole)
	p.eachAxis(key, table, func(axis int, values []string) {
		v, faults := p.experiment.Varied[axis], len(p.errs)
		for _, value := range values {
			if !hasValue(v.Values, value) {
				p.failf(key, "unknown point: %s is never %s; under [vary] it is %s", v.Name(), value, strings.Join(v.Values, ", "))
			}
		}
		if some := slices.DeleteFunc(slices.Clone(p.kept[axis]), func(value string) bool { return !hasValue(values, value) }); len(some) > 0 {
			chosen[axis] = some
		} else if len(p.errs) == faults {
			p.failf(key, "this leaves no value of %s that is run; those are %s", v.Name(), strings.Join(p.kept[axis], ", "))
		}
	})
	return chosen
}

// points returns what a table's "at" chooses. A setting that it leaves out has all its values, or its usual one if they are varied one at a time.
func (p *parser) points(at map[string]any) grid {
	whole := slices.Clone(p.kept)
	for axis, usual := range p.experiment.Centre() {
		if p.experiment.OneAtATime {
			whole[axis] = []string{usual}
		}
	}
	return p.narrow("at", whole, at)
}
