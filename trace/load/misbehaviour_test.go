package load_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/misbehave"
)

// patched loads the black hole's script, with other lines in place of its order. "AT 1 NODE 2 word" is such an order.
func patched(t *testing.T, protocol, lines string, settings ...string) *trace.Scenario {
	t.Helper()
	text, err := os.ReadFile("../../testdata/misbehaviour/blackhole.tcl")
	if err != nil {
		t.Fatal(err)
	}
	lines = `proc AT {time _ node args} { $::ns at $time "[$::node_($node) set ragent_] $args" }; ` + lines
	script := strings.NewReplacer(`$ns at 0.0 "[$node_(5) set ragent_] blackhole"`, lines, "AODV", protocol).Replace(string(text))
	path := filepath.Join(t.TempDir(), "a.tcl")
	if err := os.WriteFile(path, []byte(script), 0o600); err != nil {
		t.Fatal(err)
	}
	options := load.Options{Settings: trace.Settings{}}
	for _, pair := range settings {
		key, value, _ := strings.Cut(pair, "=")
		options.Settings["misbehave."+key] = trace.Setting{Value: value}
	}
	s, _, err := load.Scenario([]string{path}, options)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := misbehave.Spans(s, 1); err != nil || len(s.Gaps) > 0 {
		t.Fatal(err, s.Gaps)
	}
	return s
}

func misbehaviourOf(s *trace.Scenario) string {
	var pairs []string
	for _, key := range []string{"kind", "nodes", "count", "share", "from", "forgery"} {
		if setting, given := s.Settings["misbehave."+key]; given {
			pairs = append(pairs, key+"="+setting.Value)
		}
	}
	return strings.Join(pairs, " ")
}

func TestThePatchesWordsBecomeSettings(t *testing.T) {
	const newNode = `set n [$ns node]; $n set X_ 1; $n set Y_ 1; `
	for _, c := range []struct{ protocol, lines, want, warning string }{
		{"AODV", "AT 1 NODE 5 blackhole", "kind=black-hole nodes=5 from=1 forgery=plus-100",
			`"blackhole" needs a patched ns-2, and patches differ in what it does. It is taken as misbehave.kind=black-hole`},
		{"AOMDV", "AT 0 NODE 3 blackhole1; AT 0 NODE 2 blackhole2", "kind=black-hole nodes=2,3 from=0 forgery=mild", "forgery=mild"},
		{"DSR", "[$node_(2) set dsr_agent_] blackhole", "kind=black-hole nodes=2 from=0 forgery=plus-100", "--set misbehave.kind=drop"},
		{"DSDV", "AT 0 NODE 2 blackhole", "kind=drop nodes=2 from=0", "taken as misbehave.kind=drop"},
		{"AODV", "[$node_(2) agent 255] malicious", "kind=drop nodes=2 from=0", "--set misbehave.kind=black-hole"},
		{"AODV", "AT 2 NODE 1 hacker; AT 3 NODE 1 hacker; AT 0.5 NODE 3 hacker", "kind=drop nodes=1@2,3@0.5", `"hacker"`},
		{"AODV", "AT 0 NODE 2 grayhole", "kind=drop nodes=2 share=0.5 from=0", "misbehave.share=0.5"},
		{"AODV", "AT 0 NODE 2 selfish", "kind=selfish nodes=2 from=0", "neither data nor requests"},
		{"AODV", "AT 1 NODE 2 egoista_on; AT 2 NODE 2 egoista_off; AT 4 NODE 2 egoista_on", "kind=drop nodes=2@1..2,2@4", `"egoista_on"`},
		{"AODV", "AT 1 NODE 2 blackhole 4; AT 9 NODE 2 blackhole stop", "kind=black-hole nodes=2@1..9 forgery=plus-100", `"4" after blackhole`},
		{"AODV", "AT 0 NODE 2 malicious 0", "", `"malicious 0" is taken to make the node honest`},
		{"AODV", "AT 0 NODE 1 greyhole; AT 0 NODE 2 blackhole; AT 0 NODE 3 hacker",
			"nodes=1:drop:0.5,2:black-hole,3:drop from=0 forgery=plus-100", `"hacker"`},
		{"AODV", "$ns node-config -adhocRouting blackholeAODV; " + newNode + newNode + "$ns node-config -adhocRouting AODV; " + newNode,
			"kind=black-hole nodes=6,7 from=0 forgery=maximum", `a.tcl:17: "blackholeAODV" needs`},
	} {
		s := patched(t, c.protocol, c.lines)
		if got := misbehaviourOf(s); got != c.want || s.Protocol != strings.ToLower(c.protocol) {
			t.Errorf("%s: got %q under %s, want %q", c.lines, got, s.Protocol, c.want)
		}
		if warnings := strings.Join(s.Warnings, "\n"); !strings.Contains(warnings, c.warning) {
			t.Errorf("%s: no warning has %s:\n%s", c.lines, c.warning, warnings)
		}
	}
}

func TestTheUsersMisbehaviourBeatsAScripts(t *testing.T) {
	const lines = "AT 1 NODE 1 grayhole; AT 2 NODE 2 blackhole; AT 3 NODE 2 blackhole stop; AT 4 NODE 2 blackhole"
	for setting, want := range map[string][2]string{
		"kind=selfish": {"kind=selfish nodes=1:selfish:0.5@1,2@2..3,2@4", "It is taken as misbehave.kind=selfish\n"},
		"share=0.1": {"nodes=1:drop@1,2:black-hole@2..3,2:black-hole@4 share=0.1 forgery=plus-100",
			"It is taken as misbehave.kind=drop, misbehave.share=0.1\n"},
		"from=7":  {"nodes=1:drop:0.5,2:black-hole from=7 forgery=plus-100", "times of starting and stopping are left out"},
		"count=0": {"count=0 forgery=plus-100", "misbehave.count takes the place of this file's misbehave.nodes"},
	} {
		s := patched(t, "AODV", lines, setting)
		if got, warnings := misbehaviourOf(s), fmt.Sprintln(strings.Join(s.Warnings, "\n")); got != want[0] || !strings.Contains(warnings, want[1]) {
			t.Errorf("%s: got %q and\n%swant %q", setting, got, warnings, want)
		}
	}
}
