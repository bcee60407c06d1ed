package ns2objects

import (
	"cmp"
	"maps"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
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
	own       map[string]value // given before the object came into use
	later     map[string]value // given since
	inherited classValues
}

func (b *Builder) newInstance(class string) instance {
	return instance{class: class, inherited: b.classValues}
}

func (in *instance) className() string { return in.class }

func (in *instance) is(class string) bool {
	return in.class == class || strings.HasPrefix(in.class, class+"/")
}

// lookup returns the value with which a variable comes into use, and its description if ns-2 has it.
func (in *instance) lookup(name string) (v value, spec variable, known bool) {
	for class := in.class; class != "" && !known; class = parentOf(class) {
		if !v.given {
			v = in.inherited[[2]string{class, name}]
		}
		spec, known = classVariables()[class][name]
	}
	if known && (!v.given || spec.onClass == gap) {
		v = value{text: spec.stock}
		v.number, _ = readAsNS2(spec.stock, spec.kind)
	}
	if own := in.own[name]; own.given {
		v = own
	}
	return v, spec, known
}

func (in *instance) number(name string) float64 {
	v, _, _ := in.lookup(name)
	return v.number
}

// current returns the number that a variable has by now.
func (in *instance) current(name string) float64 {
	if v := in.later[name]; v.given {
		return v.number
	}
	return in.number(name)
}

// access does what "$object set NAME" and "$object set NAME VALUE" do, on an object that is not in use yet.
func (in *instance) access(b *Builder, args []string) (string, error) {
	result, _, err := in.accessInUse(b, args, false)
	return result, err
}

// accessInUse is access for an object that may be in use. If so, it returns the change that the caller must record.
func (in *instance) accessInUse(b *Builder, args []string, inUse bool) (result, change string, err error) {
	if len(args) == 1 {
		result, err = in.read(b, args[0])
		return result, "", err
	}
	args = b.withoutComment(args)
	if err := b.wantArgs(args, 2, "$object set VARIABLE VALUE"); err != nil {
		return "", "", err
	}
	name := args[0]
	old, spec, known := in.lookup(name)
	v, err := b.readValue(in, name, args[1])
	switch {
	case err != nil:
		return "", "", err
	case !known:
	case spec.onObject == gap, name == "ttl_" && !in.followsTTL():
		if spec.kind == counterValue || !sameValue(v.text, cmp.Or(in.later[name].text, old.text), spec.kind) {
			b.LeaveOut(describeValue(in.class, name, v.text))
		}
	case spec.onObject == nothing:
		b.warnOfNoEffect(in.class, name, v, spec)
	case !inUse:
		in.own = with(in.own, name, v)
		return v.text, "", nil
	case spec.change != "":
		change = spec.change
	case v.number != in.current(name):
		b.LeaveOut("a change of " + in.class + "'s " + name + " during the run")
	}
	in.later = with(in.later, name, v)
	return v.text, change, nil
}

func with(values map[string]value, name string, v value) map[string]value {
	if values == nil {
		values = map[string]value{}
	}
	values[name] = v
	return values
}

func (in *instance) read(b *Builder, name string) (string, error) {
	v, spec, _ := in.lookup(name)
	if later := in.later[name]; later.given {
		v = later
	}
	switch {
	case spec.kind == counterValue:
		b.notLive(name)
	case !v.given && v.text == "":
		return "", b.Errorf("%s has no variable %.40s that is modelled, so it cannot be read", in.class, name)
	}
	return v.text, nil
}

// withoutComment drops a comment that follows "set NAME VALUE" with no semicolon. ns-2's objects pass over it.
func (b *Builder) withoutComment(args []string) []string {
	if hasComment(args) {
		b.WarnOnce("comment", "a comment after a command must start with ;# but ns-2 passes over this one, and so do we")
		return args[:2]
	}
	return args
}

func hasComment(args []string) bool { return len(args) > 2 && strings.HasPrefix(args[2], "#") }

func (b *Builder) notLive(what string) {
	b.Blind = true
	b.WarnOnce("live", "the script reads %s, but counters and batteries are not live while it runs: they keep their first values, "+
		"so whatever it does in reaction to them is not replayed", what)
}

// readValue checks what a script gives a variable.
func (b *Builder) readValue(in *instance, name, text string) (v value, err error) {
	v = value{text: text, given: true}
	_, spec, known := in.lookup(name)
	if !known {
		b.warnOfUnknown(in, name)
	}
	if spec.onClass != modelled && spec.onObject != modelled {
		return v, nil
	}
	// Finding the place is slow, and traffic files set many values that no message will point at.
	if !in.is("Application") && !in.is("RandomVariable") && (!in.is("Agent") || spec.setting != "") {
		v.origin = b.here()
	}
	v.number, err = b.readBound(name, text, spec.kind)
	return v, err
}

// AccessDefault does what "CLASS set NAME" and "CLASS set NAME VALUE" do.
func (b *Builder) AccessDefault(class string, args []string) (string, error) {
	in := b.newInstance(class)
	if len(args) == 1 {
		return in.read(b, args[0])
	}
	if err := b.wantArgs(args, 2, "CLASS set VARIABLE VALUE"); err != nil {
		return "", err
	}
	if !IsStockClass(class) && class != OLSRClass {
		b.WarnOnce(class, "stock ns-2 has no class %.60s (the nearest is %s), so its variables are ignored", class, nearestClass(class))
		return args[1], nil
	}
	v, err := b.readValue(&in, args[0], args[1])
	if _, spec, _ := in.lookup(args[0]); spec.onClass == nothing {
		b.warnOfNoEffect(class, args[0], v, spec)
	}
	if class == "Simulator" && args[0] == "WirelessNewTrace_" && v.number != 0 {
		b.tracePositions()
	}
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
