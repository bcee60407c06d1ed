package ns2objects

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/nsreplay/nsreplay/trace/setting"
)

func describeValue(class, name, text string) string {
	return fmt.Sprintf("%s %s %.40s", class, name, text)
}

// nameClassGaps makes a gap of each value that an object takes from its class, and that is not modelled.
func (b *Builder) nameClassGaps(in *instance) {
	for _, key := range in.inherited.sortedKeys() {
		class, name := key[0], key[1]
		_, spec, _ := (&instance{class: class}).lookup(name)
		v := in.inherited[key]
		if in.is(class) && (spec.onClass == gap || name == "ttl_" && in.ignoresTTL()) && !sameValue(v.text, spec.stock, spec.kind) {
			b.addGap(v.origin, describeValue(class, name, v.text), leaveOutKey, leaveOutValue)
		}
	}
}

func (values classValues) sortedKeys() [][2]string {
	return slices.SortedFunc(maps.Keys(values), func(x, y [2]string) int { return slices.Compare(x[:], y[:]) })
}

// warnOfNoEffect speaks up where a script has probably meant something by a value that changes nothing.
func (b *Builder) warnOfNoEffect(class, name string, v value, spec variable) {
	topic := class + " " + name
	switch family, _, _ := strings.Cut(class, "/"); {
	case sameValue(v.text, spec.stock, spec.kind), name == "debug_":
	case spec.kind == counterValue && spec.onObject == gap:
		b.WarnOnce(topic, "%s is ignored on the class, as in ns-2, where each object works out its own", topic)
	case spec.kind == counterValue:
	case name == "bandwidth_" && strings.HasSuffix(class, "802_15_4"):
		b.WarnOnce(topic, "%s has no effect here, or in ns-2: 802.15.4 always sends at 250 kb/s", topic)
	case name == "bandwidth_":
		b.WarnOnce(topic, "%s has no effect here, or in ns-2: the rate is Mac/802_11's dataRate_", topic)
	case spec.onObject == modelled:
		b.WarnOnce(topic, "%s counts only on one object, and not on its class, so it is ignored, as in ns-2", topic)
	case spec.onClass == modelled:
		b.WarnOnce(topic, "%s counts only on the class, before the object is created, so it is ignored, as in ns-2", topic)
	case !isOneOf(family, "Agent Application Simulator"): // theirs only label and trace
		b.WarnOnce(topic, "%s has no effect on wireless nodes, in ns-2 or here", topic)
	}
}

func sameValue(a, b string, kind valueKind) bool {
	x, xWhole := readAsNS2(a, kind)
	y, yWhole := readAsNS2(b, kind)
	return a == b || xWhole && yWhole && math.Abs(x-y) <= 1e-9*math.Abs(y)
}

// warnOfUnknown is for a variable that the table lacks. For a class that is modelled, ns-2 lacks it too.
func (b *Builder) warnOfUnknown(in *instance, name string) {
	if !isModelled(in.class) || b.warnOfOLSRFork(in.class, name) {
		return
	}
	var names []string
	for _, class := range Lineage(in.class) {
		names = append(names, slices.Sorted(maps.Keys(classVariables()[class]))...)
	}
	hint, nearest := "", setting.Nearest(name, names)
	distance := levenshtein.ComputeDistance(strings.ToLower(name[:min(len(name), 60)]), strings.ToLower(nearest))
	switch {
	case name == "Rb_":
		hint = ": the rate is Mac/802_11's dataRate_"
	case in.is("Node"):
		hint = " (positions are X_, Y_ and Z_)"
	case in.is("Application/Traffic"), nearest != "" && distance <= min(3, len(name)/3):
		hint = "; the nearest is " + nearest
	}
	b.WarnOnce(in.class+" "+name, "%s has no variable %.40s, so it is ignored, as in ns-2%s", in.class, name, hint)
}

// isModelled tells the classes whose every variable is in the table from those that are gaps as a whole, or only trace.
func isModelled(class string) bool {
	return class != "Simulator" && classVariables()[class] != nil || isOneOf(class, `Agent/TCP/Sack1 Agent/TCPSink/Sack1
		Agent/TCP/Reno Application/FTP
		Propagation/TwoRayGround Propagation/FreeSpace Channel/WirelessChannel ErrorModel/Uniform EnergyModel
		Mac/802_15_4 Phy/WirelessPhy/802_15_4`)
}
