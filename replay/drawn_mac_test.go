package replay

import (
	"flag"
	"math/rand/v2"
)

var onlyMAC = flag.String("mac", "", "the class of the only MAC that the differential test draws, such as Mac/802_11")

// drawnMAC is what a drawn script needs to know of a MAC. Each hook may be nil.
type drawnMAC struct {
	class, phy string
	// reach scales the distances between nodes, which suit a range of 250 m when it is 1.
	reach float64
	// beforeNetwork may add to the script's defaults, and may change its protocol, length, batteries and error models.
	beforeNetwork func(*drawnScript)
	// afterNodes may start the nodes.
	afterNodes func(*drawnScript)
	// flow draws one flow, in place of drawFlow.
	flow func(*drawnScript)
	// oddities are drawn from in place of the usual ones.
	oddities []func(*drawnScript)
}

var plainMAC = drawnMAC{class: "Mac/802_11", phy: "Phy/WirelessPhy", reach: 1}

// otherMACs share a quarter of the scripts. Each is added by an init function, in a file of its own.
var otherMACs []drawnMAC

// drawMAC has draws of its own, so that a new MAC leaves the scripts of the plain one as they are.
func drawMAC(seed int64) drawnMAC {
	for _, mac := range otherMACs {
		if mac.class == *onlyMAC {
			return mac
		}
	}
	draws := rand.New(rand.NewPCG(uint64(seed), 1))
	if *onlyMAC != "" || len(otherMACs) == 0 || draws.IntN(4) > 0 {
		return plainMAC
	}
	return otherMACs[draws.IntN(len(otherMACs))]
}

// do runs a hook, if there is one.
func (s *drawnScript) do(hook func(*drawnScript)) {
	if hook != nil {
		hook(s)
	}
}
