package registry_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/replay/replaytest"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/generate"
	"github.com/nsreplay/nsreplay/trace/setting"
)

func find(t testing.TB, name string) protocols.Protocol {
	t.Helper()
	protocol, err := registry.Find(name)
	if err != nil {
		t.Fatal(err)
	}
	return protocol
}

func draw(t testing.TB, spec generate.Spec, seed int64) *replaytest.Network {
	t.Helper()
	s, err := spec.Scenario(seed)
	if err != nil {
		t.Fatal(err)
	}
	return &replaytest.Network{Scenario: *s}
}

func busy(nodes int, seconds trace.Time) generate.Spec {
	return generate.Spec{
		Nodes: nodes, Area: generate.Area{Width: 20*float64(nodes) + 400, Height: 500}, Duration: seconds * trace.Second,
		Movement: generate.Waypoint{MinSpeed: 1, MaxSpeed: 25},
		Traffic:  generate.Traffic{Flows: nodes / 4, PacketSize: 512, PacketRate: 4, Jitter: true, LastStart: 5 * trace.Second},
	}
}

func TestWithItsSwitchesOffAVariantIsItsBase(t *testing.T) {
	for _, c := range [][3]string{
		{"e2aodv", "aodv", "aodv.profile=glomosim"}, {"e2aodv", "aodv", "aodv.profile=ns2"},
		{"pl-aomdv-ccf", "aomdv", "aomdv.split=off"}, {"pl-aomdv-ccf", "aomdv", "aomdv.split=on"},
		{"pcev-aomdv", "aomdv", "aomdv.split=on"}, {"pcev-aomdv", "aomdv", "aomdv.link_feedback=on"},
	} {
		variant, network := find(t, c[0]), draw(t, busy(24, 20), 1).Set("energy.initial=2.5", "radio.range=170", c[2], c[0]+".field_bytes=0")
		run := func(p protocols.Protocol) replaytest.Events { return network.Run(t, p, 1)[1:] } // the first names the protocol
		base := run(find(t, c[1]))
		if same := reflect.DeepEqual(base, run(variant).Where(func(e *trace.Event) bool { return e.Kind != trace.Fired })); same && c[2] != "aodv.profile=ns2" {
			t.Errorf("%v: the mechanisms never act here, so this shows nothing", c)
		}
		for _, mechanism := range variant.Mechanisms {
			network.Set(mechanism + "=off")
		}
		if !reflect.DeepEqual(base, run(variant)) {
			t.Errorf("%v: the events differ", c)
		}
	}
}

func TestEveryMechanismFiresUnlessItsSwitchIsOff(t *testing.T) {
	for _, protocol := range registry.All() {
		fired := func(off ...string) map[string]bool {
			seen := map[string]bool{}
			for _, network := range []*replaytest.Network{
				draw(t, busy(40, 30), 1).Set("energy.initial=5"), draw(t, busy(30, 30), 2).Set("energy.initial=30"),
				replaytest.New(3, []replaytest.XY{{100, 500}, {320, 500}, {540, 500}, {100, 740}, {320, 800}, {540, 740}}...).Flow(0, 2, 1, 1, 0),
			} {
				stream(t, network.Set(off...), protocol, replay.Options{Seed: 1}, func(e *trace.Event) {
					if e.Kind == trace.Fired {
						seen[e.Mechanism] = true
					}
				})
			}
			return seen
		}
		if len(protocol.Mechanisms) == 0 {
			continue
		}
		all := fired()
		for _, mechanism := range protocol.Mechanisms {
			if off := fired(mechanism + "=off"); !all[mechanism] || off[mechanism] || len(all) > len(protocol.Mechanisms) {
				t.Errorf("%s: with every switch on, %v fire; with its own off, %v", mechanism, all, off)
			}
		}
	}
}

func TestEverySettingIsDescribedAndChecked(t *testing.T) {
	for _, protocol := range registry.All() {
		r := setting.NewReader(nil)
		protocol.Configure(r)
		for _, e := range r.Entries() {
			if e.Value == nil || e.Source == "" || e.Help == "" {
				t.Errorf("%s lacks a default, origin or help", e.Key)
			}
			for _, bad := range []string{"-1", "1e30", "nan"} {
				_, err := replay.Prepare(&replaytest.Chain(1, 2).Set(e.Key+"="+bad).Scenario, protocol)
				if err == nil || !strings.Contains(err.Error(), e.Key) {
					t.Errorf("%s=%s: got %v", e.Key, bad, err)
				}
			}
		}
	}
}

// A table of many protocols shares its settings, so one's must never stop another.
func TestNoProtocolRefusesAnothersSettings(t *testing.T) {
	for _, owner := range registry.All() {
		r := setting.NewReader(nil)
		owner.Configure(r)
		network := replaytest.Chain(1, 2)
		for _, e := range r.Entries() {
			network.Set(e.Key + "=" + e.Default)
		}
		delete(network.Settings, "aodv.profile")
		for _, protocol := range registry.All() {
			if _, err := replay.Prepare(&network.Scenario, protocol); err != nil {
				t.Errorf("%s, with the settings of %s: %v", protocol.Name, owner.Name, err)
			}
		}
	}
}

func TestMissingBatteriesAreWarnedOf(t *testing.T) {
	for _, protocol := range registry.All() {
		for initial, missing := range map[string]bool{"0": true, "5": false} {
			plan, err := replay.Prepare(&replaytest.Chain(1, 2).Set("energy.initial="+initial).Scenario, protocol)
			if err != nil {
				t.Fatal(err)
			}
			aware := slices.Contains([]string{"ela-aodv", "pl-aomdv-split", "pl-aomdv-ccf", "pcev-aomdv"}, protocol.Name)
			replaytest.Equal(t, protocol.Name, strings.Contains(strings.Join(plan.Warnings(), ""), "count as full"), aware && missing)
		}
	}
}

func TestCaveats(t *testing.T) {
	for _, c := range []struct {
		chosen, setting string
		want            int
	}{
		{"aodv e2aodv", "x=", 1}, {"aodv e2aodv", "aodv.profile=glomosim", 0}, {"aodv e2aodv", "aodv.profile=ns2", 0}, {"aomdv e2aodv", "x=", 0},
		{"aodv ela-aodv", "x=", 0}, {"aodv ela-aodv", "aodv.profile=glomosim", 1},
		{"aomdv pl-aomdv-split", "x=", 1}, {"aomdv pl-aomdv-split", "aomdv.link_feedback=on", 0},
	} {
		var chosen []protocols.Protocol
		for name := range strings.FieldsSeq(c.chosen) {
			chosen = append(chosen, find(t, name))
		}
		replaytest.Equal(t, c.chosen+" "+c.setting, len(registry.Caveats(chosen, replaytest.Chain(1, 2).Set(c.setting).Settings)), c.want)
	}
}
