package protocols

import (
	"cmp"
	"strings"
)

// PrintedName returns how a paper prints the protocol called name, as in AODV for aodv.
// It knows nsreplay's protocols and those that only a trace can name. Any other name comes back as it is.
func PrintedName(name string) string {
	switch name {
	case "aodv", "aomdv", "dsr", "dsdv", "olsr", "e2aodv", "ela-aodv", "pcev-aomdv", "tora", "lar1", "wrp", "zrp":
		return strings.ToUpper(name)
	case "pl-aomdv-split": // two unrelated papers call their protocol PL-AOMDV
		return "PL-AOMDV (split)"
	case "pl-aomdv-ccf":
		return "PL-AOMDV (CCF)"
	case "direct":
		return "Direct"
	case "bellmanford":
		return "Bellman-Ford"
	case "fisheye":
		return "Fisheye"
	}
	return name
}

// Printed returns what figures and tables call p.
func (p Protocol) Printed() string { return cmp.Or(p.PrintedName, PrintedName(p.Name)) }
