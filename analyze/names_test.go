package analyze_test

import (
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/protocols/variant"
)

func TestEachProtocolHasAPrintedNameOfItsOwn(t *testing.T) {
	owners := map[string]string{}
	for _, p := range registry.Set().All() {
		printed := analyze.Names(nil).Label(p.Name)
		if printed == p.Name || printed != p.Printed() || owners[printed] != "" {
			t.Errorf("%s is printed as %q and %q, like %q", p.Name, printed, p.Printed(), owners[printed])
		}
		owners[printed] = p.Name
	}
}

func TestIDsArePrintedAsAPaperWould(t *testing.T) {
	names := analyze.NamesOf(
		aodv.Variant(variant.Spec{Name: "my_aodv", PrintedName: "EA-AODV"}),
		aodv.Variant(variant.Spec{Name: "plain"}),
		protocols.Protocol{Name: "gossip", PrintedName: "Gossip"},
	).With(analyze.Names{"pause": "Pause time (s)"})
	for label, want := range map[string]string{
		"pcev-aomdv": "PCEV-AOMDV", "my_aodv": "EA-AODV", "plain": "plain", "": "",
		"recorded aodv": "Recorded AODV", "recorded": "Recorded", "gossip - dsr": "Gossip − DSR",
		"dsr, pause = 50, nodes = 20": "DSR, Pause time = 50 s, Nodes = 20",
		"pause = 50ms":                "Pause time = 50ms",
		"aodv.profile = glomosim":     "AODV profile = glomosim",
		"aodv.tr":                     "aodv.tr", "runs/aodv": "runs/aodv", "aodv - Copy.tr": "aodv - Copy.tr",
	} {
		if got := names.Label(label); got != want {
			t.Errorf("the label %q is printed as %q, want %q", label, got, want)
		}
	}
	for setting, want := range map[string]string{
		"max_speed (m/s)": "Maximum speed (m/s)", "mac.data_rate": "MAC data rate", "energy.initial (J)": "Initial energy (J)",
		"my_aodv.reserve": "EA-AODV reserve", "aodv..": "AODV", "pl-aomdv-split.refresh_interval": "PL-AOMDV (split) refresh interval",
		"k": "k", "x (m)": "x (m)", "nNodes": "nNodes", "Top speed (m/s)": "Top speed (m/s)", "": "",
	} {
		if got := names.Setting(setting); got != want {
			t.Errorf("the setting %q is printed as %q, want %q", setting, got, want)
		}
	}
}
