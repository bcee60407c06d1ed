package replay

import (
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/mac/glomodcf"
	"github.com/nsreplay/nsreplay/replay/internal/mac/ns2dcf"
	"github.com/nsreplay/nsreplay/replay/internal/mac/wpan"
	"github.com/nsreplay/nsreplay/replay/internal/simulator"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// macModel is one value of the setting mac.type, with the reader of its settings under ns-2's radio.
type macModel struct {
	name string
	read func(*setting.Reader) mac.Config
}

// macModels lists the MACs, the default first.
var macModels = []macModel{
	{"802.11", func(r *setting.Reader) mac.Config { return ns2dcf.ReadConfig(r) }},
	{"802.15.4", func(r *setting.Reader) mac.Config { return wpan.ReadConfig(r) }},
}

// readMAC chooses the MAC, and reads its settings.
func readMAC(r *setting.Reader, m simulator.Model) mac.Config {
	var names []string
	for _, model := range macModels {
		names = append(names, model.name)
	}
	chosen := r.Choice(m.Spec("mac.type", names[0], "", "the MAC"), names...)
	read := macModels[slices.Index(names, chosen)].read
	if m == simulator.GloMoSim {
		read = func(r *setting.Reader) mac.Config { return glomodcf.ReadConfig(r) }
		if chosen != names[0] {
			r.Refuse("mac.type", "GloMoSim has no %s: add --set radio.model=ns2", chosen)
		}
	}
	config := read(r)
	passOtherMACs(r, chosen)
	return config
}

// passOtherMACs lets a scenario keep the settings of a MAC that it no longer has, and says that they are ignored.
func passOtherMACs(r *setting.Reader, chosen string) {
	others := setting.NewReader(nil)
	for _, model := range macModels {
		if model.name != chosen {
			model.read(others)
		}
	}
	var ignored []string
	for _, entry := range others.Entries() {
		r.Pass(entry.Key)
		if strings.HasPrefix(entry.Key, "mac.") && r.Value(entry.Key) == nil && r.Given(entry.Key) {
			ignored = append(ignored, entry.Key)
		}
	}
	if ignored != nil {
		r.Warnf("mac.type=%s does not use %s", chosen, strings.Join(ignored, ", "))
	}
}
