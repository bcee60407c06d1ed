package ns2objects

import (
	_ "embed"

	"github.com/nsreplay/nsreplay/trace"
)

// OLSRClass is the routing agent that the UM-OLSR patch adds to ns-2.
const OLSRClass = "Agent/OLSR"

// olsrTable is laid out as variables.tsv. It stands apart, since stock ns-2 cannot check it.
//
//go:embed olsr.tsv
var olsrTable string

// forkVariables belong to a later fork of UM-OLSR.
const forkVariables = `mpr_algorithm_ routing_algorithm_ link_quality_ link_delay_ fish_eye_ tc_redundancy_ c_alpha_`

// warnOfOLSRFork reports whether the variable is one of the fork's.
func (b *Builder) warnOfOLSRFork(class, name string) bool {
	if class != OLSRClass || !isOneOf(name, forkVariables) {
		return false
	}
	b.WarnOnce("OLSR fork", "%s belongs to a fork of UM-OLSR with link-quality metrics, which is not modelled: "+
		"it and any like it are ignored, as by UM-OLSR itself, so the results may differ from that fork's", name)
	return true
}

// isOLSRPrint reports whether a method prints one of OLSR's lists, and returns the order that stands for it.
func (p part) isOLSRPrint(method string) (order string, prints bool) {
	change := trace.TimedChange{What: "olsr." + method}
	return change.What, p.class == OLSRClass && change.IsOrder()
}
