// Package registry lists the protocols that nsreplay has.
package registry

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/protocols/aomdv"
	"github.com/nsreplay/nsreplay/protocols/direct"
	"github.com/nsreplay/nsreplay/protocols/dsdv"
	"github.com/nsreplay/nsreplay/protocols/dsr"
	"github.com/nsreplay/nsreplay/protocols/e2aodv"
	"github.com/nsreplay/nsreplay/protocols/elaaodv"
	"github.com/nsreplay/nsreplay/protocols/olsr"
	"github.com/nsreplay/nsreplay/protocols/pcevaomdv"
	"github.com/nsreplay/nsreplay/protocols/plaomdvccf"
	"github.com/nsreplay/nsreplay/protocols/plaomdvsplit"
)

// All returns every routing protocol, baselines first.
func All() []protocols.Protocol {
	return []protocols.Protocol{
		aodv.Protocol(), aomdv.Protocol(), dsr.Protocol(), dsdv.Protocol(), olsr.Protocol(),
		e2aodv.Protocol(), elaaodv.Protocol(), plaomdvsplit.Protocol(), plaomdvccf.Protocol(), pcevaomdv.Protocol(),
	}
}

// Set returns the protocols of [All], and direct, as a set, to which a caller may add its own.
func Set() protocols.Set {
	set, err := protocols.Set{}.With(append(All(), direct.Protocol())...)
	if err != nil {
		panic(err) // the list is fixed, and tested
	}
	return set
}

// Find returns the protocol with the given name, in any case.
func Find(name string) (protocols.Protocol, error) { return Set().Find(name) }
