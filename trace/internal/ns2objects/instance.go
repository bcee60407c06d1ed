package ns2objects

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// value is what a script gave a variable.
type value struct {
	text   string
	number float64 // as ns-2 reads the text
	origin trace.Origin
	given  bool
}

// classValues are the defaults that a script has changed, by class and variable.
// Objects keep those of their time of creation, so the map is replaced and never changed.
type classValues map[[2]string]value

// instance is what every object has: a class and variables.
type instance struct {
	class     string
	own       map[string]value
	inherited classValues
}

func (b *Builder) newInstance(class string) instance {
	return instance{class: class, inherited: b.classValues}
}

func (in *instance) className() string { return in.class }

func (in *instance) is(class string) bool {
	return in.class == class || strings.HasPrefix(in.class, class+"/")
}

// lookup returns a variable's value, and its description if it is one of the class's own.
func (in *instance) lookup(name string) (v value, spec variable, known bool) {
	v = in.own[name]
	for _, class := range Lineage(in.class) {
		if !v.given {
			v = in.inherited[[2]string{class, name}]
		}
		if spec, known = classVariables[class][name]; known {
			if !v.given {
				v.text = spec.stock
				v.number, _ = readAsNS2(spec.stock, spec.kind)
			}
			break
		}
	}
	return v, spec, known
}

func (in *instance) number(name string) float64 {
	v, _, _ := in.lookup(name)
	return v.number
}

// access does what "$object set NAME" and "$object set NAME VALUE" do.
func (in *instance) access(b *Builder, args []string) (string, error) {
	if len(args) == 1 {
		v, spec, known := in.lookup(args[0])
		switch {
		case spec.kind == liveValue:
			b.notLive(args[0])
		case !known && !v.given:
			return "", b.Errorf("%s has no variable %.40s that is modelled, so it cannot be read", in.class, args[0])
		}
		return v.text, nil
	}
	if err := b.wantArgs(args, 2, "$object set VARIABLE VALUE"); err != nil {
		return "", err
	}
	v, err := b.readValue(in, args[0], args[1])
	if in.own == nil {
		in.own = map[string]value{}
	}
	in.own[args[0]] = v
	return args[1], err
}

func (b *Builder) notLive(what string) {
	b.Blind = true
	b.WarnOnce("live", "the script reads %s, but counters and batteries are not live while it runs: they keep their first values, "+
		"so whatever it does in reaction to them is not replayed", what)
}

// readValue checks what a script gives a variable, and says so if that has no effect.
func (b *Builder) readValue(in *instance, name, text string) (value, error) {
	v := value{text: text, given: true}
	_, spec, known := in.lookup(name)
	topic := in.class + " " + name
	switch {
	case !known:
		b.warnOfUnknown(in, name)
	case spec.kind <= truthValue:
		var err error
		if v.number, err = b.readBound(name, text, spec.kind); !in.is("Application") && !in.is("RandomVariable") && (!in.is("Agent") || spec.setting != "") {
			v.origin = b.here()
		}
		return v, err
	case spec.kind > unusedValue || sameValue(text, spec.stock):
	case spec.kind == fixedValue:
		b.WarnOnce(topic, "%s is modelled only at its default, %s, so this is ignored", topic, spec.stock)
	case name == "bandwidth_" || name == "Rb_":
		b.WarnOnce(topic, "%s has no effect, in ns-2 or here: the rate is Mac/802_11's dataRate_", topic)
	default:
		b.WarnOnce(topic, "%s has no effect on wireless nodes, in ns-2 or here", topic)
	}
	return v, nil
}

func sameValue(a, b string) bool {
	for _, kind := range []valueKind{rateValue, timeValue} {
		x, xWhole := readAsNS2(a, kind)
		if y, yWhole := readAsNS2(b, kind); xWhole && yWhole && x > y*(1-1e-9)-1e-15 && x < y*(1+1e-9)+1e-15 {
			return true
		}
	}
	return a == b
}

func (b *Builder) warnOfUnknown(in *instance, name string) {
	var names []string
	for _, class := range Lineage(in.class) {
		names = append(names, slices.Sorted(maps.Keys(classVariables[class]))...)
	}
	if in.is("Application/Traffic/CBR") {
		names = append(names, "interval_")
	}
	topic, nearest := in.class+" "+name, setting.Nearest(name, names)
	distance := levenshtein.ComputeDistance(strings.ToLower(name[:min(len(name), 60)]), strings.ToLower(nearest))
	switch {
	case in.is("Application/Traffic") && applicationKinds[in.class] != "", nearest != "" && distance <= min(3, len(name)/3):
		b.WarnOnce(topic, "%s has no variable %.40s, so it is ignored, as in ns-2; the nearest is %s", in.class, name, nearest)
	case in.is("Propagation"), in.is("Application/FTP"), in.is("Agent/UDP"), in.is("Agent/Null"):
		b.WarnOnce(topic, "%s has no variable %.40s, so it is ignored, as in ns-2", in.class, name)
	case isModelled(in.class):
		b.WarnOnce(topic, "%.100s is not modelled, and is ignored", topic)
	}
}

// isModelled tells the classes whose every variable could matter from those that are reported as a whole, or only draw.
func isModelled(class string) bool {
	return classVariables[class] != nil || isOneOf(class, "Agent/TCP/Reno Agent/TCP/Newreno Agent/AODV Agent/AOMDV Agent/DSDV Agent/DSRAgent "+
		"Queue/DropTail CMUPriQueue Propagation/TwoRayGround Propagation/FreeSpace Channel/WirelessChannel ErrorModel/Uniform EnergyModel")
}

// AccessDefault does what "CLASS set NAME" and "CLASS set NAME VALUE" do.
func (b *Builder) AccessDefault(class string, args []string) (string, error) {
	in := b.newInstance(class)
	if len(args) != 2 {
		return in.access(b, args)
	}
	if !IsStockClass(class) {
		b.WarnOnce(class, "stock ns-2 has no class %.60s (the nearest is %s), so its variables are ignored", class, nearestClass(class))
		return args[1], nil
	}
	if class == "Application/Traffic/CBR" && (args[0] == "interval_" || args[0] == "packet_size_") {
		b.WarnOnce(class+args[0], "%s counts only on one CBR source, and not on their class, so it is ignored, as in ns-2", args[0])
		return args[1], nil
	}
	v, err := b.readValue(&in, args[0], args[1])
	key := [2]string{class, args[0]}
	if old := b.classValues[key]; old.text != v.text || !old.given {
		b.classValues = maps.Clone(b.classValues)
		if b.classValues == nil {
			b.classValues = classValues{}
		}
		v.origin = cmp.Or(v.origin, b.here())
		b.classValues[key] = v
	}
	return args[1], err
}

// inert is an object whose methods cannot change a scenario.
type inert struct{ *instance }

func (o inert) call(b *Builder, method string, args []string) (string, error) {
	switch {
	case method == "set" && len(args) == 1 && o.is("QueueMonitor") && !o.own[args[0]].given:
		b.notLive(args[0])
		return "0", nil
	case method == "set":
		return o.access(b, args)
	case o.class == "SimpleLink" && isOneOf(method, "queue link head"):
		return b.add(inert{&instance{class: "Connector"}}), nil
	}
	return "", nil
}
