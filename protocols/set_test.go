package protocols_test

import (
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/replay"
)

func named(name string) protocols.Protocol {
	p := aodv.Protocol()
	p.Name = name
	return p
}

func TestANameThatIsTakenOrInvalidIsRefused(t *testing.T) {
	refusals := map[string]string{"aodv": "is taken", "DSR": "is taken", "direct": "is taken", "all": "something else", "generate": "something else"}
	for _, name := range []string{"", "Mine", "my.own", "my own", "2fast", "a,b", "../x", strings.Repeat("a", 41)} {
		refusals[name] = "start with a letter"
	}
	for _, key := range replay.Settings(nil).Keys() { // a protocol's settings must not be taken for the engine's
		section, _, _ := strings.Cut(key, ".")
		refusals[section] = "something else"
	}
	for name, want := range refusals {
		if _, err := registry.Set().With(named(name)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", name, err, want)
		}
	}
	if _, err := registry.Set().With(named("mine"), named("mine")); err == nil {
		t.Error("a name was taken twice")
	}
	if _, err := registry.Set().With(protocols.Protocol{Name: "empty"}); err == nil {
		t.Error("a protocol that cannot run was taken")
	}
}

func TestAllHasAUsersProtocolButNotDirect(t *testing.T) {
	set, err := registry.Set().With(named("mine"))
	if err != nil {
		t.Fatal(err)
	}
	chosen, err := set.Choose("DSR", "all")
	if err != nil || len(chosen) != len(registry.All())+1 || chosen[0].Name != "dsr" || chosen[len(chosen)-1].Name != "mine" {
		t.Errorf("got %d protocols, %v", len(chosen), err)
	}
	if _, err := registry.Find("mine"); err == nil {
		t.Error("adding to a set changed another")
	}
}
