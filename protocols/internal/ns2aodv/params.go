package ns2aodv

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/glomoaodv"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// ProfileKey is the setting that says whose AODV is modelled.
const ProfileKey = "aodv.profile"

// The profiles.
const (
	NS2      = "ns2"
	GloMoSim = "glomosim"
)

type params struct {
	ondemand.Params
	localRepair, quirks bool
}

func section(r *setting.Reader) ondemand.Section {
	return ondemand.Section{Reader: r, Name: "aodv", Source: setting.NS2}
}

// Configure reads the aodv.* settings, and returns what makes the routers of the chosen profile.
func Configure(r *setting.Reader, defaultProfile string, source setting.Source) func(protocols.Node, variant.Hooks) protocols.Router {
	s := section(r)
	if r.Choice(s.From(source).Spec("profile", defaultProfile, "", "whose AODV is modelled"), NS2, GloMoSim) == GloMoSim {
		s.Pass("longest_wait", "buffer_length", "buffer_timeout", "local_repair")
		p := glomoaodv.ReadParams(s.From(setting.GloMoSim))
		return func(node protocols.Node, hooks variant.Hooks) protocols.Router {
			return glomoaodv.New(node, p, hooks)
		}
	}
	p := &params{
		Params:      ReadSearchParams(r),
		localRepair: s.Switch("local_repair", "true", "a relay nearer the destination than the source searches by itself"),
		quirks:      r.Quirks(),
	}
	return func(node protocols.Node, hooks variant.Hooks) protocols.Router {
		return newRouter(node, p, hooks)
	}
}

// ReadSearchParams reads the constants of ns-2's AODV, for a variant that keeps only its way of searching.
func ReadSearchParams(r *setting.Reader) ondemand.Params {
	s := section(r)
	s.Pass("profile", "local_repair", "ttl_start", "broken_route_memory")
	return ondemand.ReadParams(s, "10")
}
