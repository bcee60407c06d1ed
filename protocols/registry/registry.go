// Package registry lists the protocols that nsreplay has.
package registry

import (
	"fmt"
	"strings"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/protocols/aomdv"
	"github.com/nsreplay/nsreplay/protocols/dsdv"
	"github.com/nsreplay/nsreplay/protocols/dsr"
	"github.com/nsreplay/nsreplay/protocols/e2aodv"
	"github.com/nsreplay/nsreplay/protocols/elaaodv"
	"github.com/nsreplay/nsreplay/protocols/pcevaomdv"
	"github.com/nsreplay/nsreplay/protocols/plaomdvccf"
	"github.com/nsreplay/nsreplay/protocols/plaomdvsplit"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// All returns every protocol, baselines first.
func All() []protocols.Protocol {
	return []protocols.Protocol{
		aodv.Protocol(), aomdv.Protocol(), dsr.Protocol(), dsdv.Protocol(),
		e2aodv.Protocol(), elaaodv.Protocol(), plaomdvsplit.Protocol(), plaomdvccf.Protocol(), pcevaomdv.Protocol(),
	}
}

// Find returns the protocol with the given name, in any case.
func Find(name string) (protocols.Protocol, error) {
	var names []string
	for _, protocol := range All() {
		if strings.EqualFold(protocol.Name, name) {
			return protocol, nil
		}
		names = append(names, protocol.Name)
	}
	return protocols.Protocol{}, fmt.Errorf("unknown protocol %q; the nearest is %s (there are: %s)",
		name, setting.Nearest(name, names), strings.Join(names, ", "))
}
