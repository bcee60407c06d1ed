package sweep

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/protocols/variant"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// complete does an experiment's missing runs in a folder, as the given build. It returns what was said.
func complete(t *testing.T, folder, text string, build byte, extra ...protocols.Protocol) (string, *Results) {
	t.Helper()
	e := must(ParseExperiment(filepath.Join(folder, "e.toml"), text))
	e.Known = must(registry.Set().With(extra...))
	plan, store := must(NewPlan(e, load.Options{})), must(OpenStore(folder))
	store.build[0] += build
	var said []string
	must((&Batch{Store: store, Watcher: Watcher{Say: func(s string) { said = append(said, s) }}}).Complete(t.Context(), plan))
	return strings.Join(said, "; "), must(plan.Results(store))
}

// script is two nodes and a flow. What follows it may change them.
const script = `set ns [new Simulator]
$ns node-config -adhocRouting AODV -energyModel EnergyModel -txPower 1 -rxPower 1 -initialEnergy 50
set a [$ns node]
$ns node-config -initialEnergy 70
set b [$ns node]
$a set X_ 1
$b set X_ 100
set udp [new Agent/UDP]
set null [new Agent/Null]
$ns attach-agent $a $udp
$ns attach-agent $b $null
$ns connect $udp $null
set cbr [new Application/Traffic/CBR]
$cbr set interval_ 0.1
$cbr attach-agent $udp
$ns at 0.5 "$cbr start"
$ns at 5 "$ns halt"
`

const ofScript = "protocols = ['aodv']\nseeds = 8\ninputs = ['s.tcl']\n"

func TestTheUserIsToldWhyRunsAreRedone(t *testing.T) {
	folder := t.TempDir()
	for _, step := range []struct {
		script, more string
		build        byte
		want         string
	}{
		{script, "", 0, "8 of 8 runs to do"},
		{script, "[set]\nmac.data_rate = '1000kb'\nqueue.length = 50", 0, "0 of 8 runs to do"}, // the defaults
		{script, "[set]\nqueue.length = 9", 0, "8 of 8 runs to do; 8 runs to be done again: their settings have changed"},
		{script + "# a remark\n", "", 0, "8 of 8 runs to do; 8 runs to be done again: a file that they read has changed"},
		{script, "", 1, "8 of 8 runs to do; 8 runs to be done again: another build of this program made them, whose code may differ"},
		{script, "", 0, "0 of 8 runs to do"}, // none was deleted
		{script, "[vary]\nqueue.length = [50, 7]", 0, "8 of 16 runs to do"},
	} {
		write(t, folder+"/s.tcl", step.script+"$ns run\n")
		if got, _ := complete(t, folder, ofScript+step.more, step.build); got != step.want {
			t.Errorf("%q: got %s, want %s", step.more, got, step.want)
		}
	}
}

func TestAChangedDefaultIsAChangedSetting(t *testing.T) {
	withDefault := func(value string) protocols.Protocol {
		return aodv.Variant(variant.Spec{Name: "mine", Configure: func(s *variant.Settings) func(protocols.Node) variant.Hooks {
			s.Number("reserve", value, "", 0, 1)
			return func(protocols.Node) variant.Hooks { return variant.Hooks{} }
		}})
	}
	folder, text := t.TempDir(), "protocols = ['aodv', 'mine']\nseeds = 2\nduration = 3\n"+tiny
	complete(t, folder, text, 0, withDefault("0.3"))
	if got, _ := complete(t, folder, text, 0, withDefault("0.99")); !strings.HasPrefix(got, "2 of 4 runs to do") {
		t.Errorf("got %s", got)
	}
}

func TestEachSeedsOwnFilesCount(t *testing.T) {
	folder := t.TempDir()
	write(t, folder+"/s.tcl", script+"source [file dirname [info script]]/place-[expr {int(2 * rand())}].tcl\n$ns run\n")
	const near, far = "$b set X_ 100\n", "$b set X_ 900\n"
	redone := 0
	write(t, folder+"/place-0.tcl", near)
	write(t, folder+"/place-1.tcl", near)
	complete(t, folder, ofScript, 0)
	for _, name := range []string{"/place-0.tcl", "/place-1.tcl"} {
		write(t, folder+name, far)
		said, results := complete(t, folder, ofScript, 0)
		var count int
		must(fmt.Sscanf(said, "%d of 8", &count))
		redone += count
		if lost := 8 * (1 - results.Groups[0].Estimate(analyze.DeliveryRatio).Mean); count == 0 || int(lost+0.5) != redone {
			t.Errorf("after %s: %s, and %.1f runs deliver nothing", name, said, lost)
		}
	}
	if redone != 8 {
		t.Errorf("%d runs were redone", redone)
	}
}

func TestASettingActsAsTheFlagDoes(t *testing.T) {
	folder := t.TempDir()
	write(t, folder+"/s.tcl", script+"$ns run\n")
	plan := must(EmptyPlan(must(ParseExperiment(folder+"/e.toml", ofScript)), load.Options{}))
	small := trace.Settings{"energy.initial": {Value: "0.01"}}
	asWritten, changed := must(plan.Add(aodv.Protocol(), nil, nil)), must(plan.Add(aodv.Protocol(), nil, small))
	flagged := must(load.Read([]string{folder + "/s.tcl"}, load.Options{Seed: 1, Settings: small})).Scenario
	if asWritten.Scenario().Nodes[1].Battery != 70 || !reflect.DeepEqual(changed.Scenario().Nodes, flagged.Nodes) {
		t.Errorf("got %v, want %v", changed.Scenario().Nodes, flagged.Nodes)
	}
	_, results := complete(t, folder, ofScript+"[vary]\nenergy.initial = [50, 0.01]", 0)
	if alive, dead := results.Groups[0].Estimate(analyze.DeadNodes).Mean, results.Groups[1].Estimate(analyze.DeadNodes).Mean; alive != 0 || dead == 0 {
		t.Errorf("%g and %g nodes die", alive, dead)
	}
}

func TestAPanicCostsOnlyItsOwnRun(t *testing.T) {
	unlucky := aodv.Variant(variant.Spec{Name: "unlucky", Configure: func(*variant.Settings) func(protocols.Node) variant.Hooks {
		return func(node protocols.Node) variant.Hooks {
			if node.Address() == 0 && node.Random() < 0.5 {
				panic("bad luck")
			}
			return variant.Hooks{}
		}
	}})
	folder, text := t.TempDir(), "protocols = ['aodv', 'unlucky']\nseeds = 8\nduration = 3\n"+tiny
	_, results := complete(t, folder, text, 0, unlucky)
	failed := len(results.Failures)
	if failed == 0 || failed == 8 || results.Groups[0].Estimate(analyze.Sent).N != 8 || results.Groups[1].Estimate(analyze.Sent).N != 8-failed {
		t.Fatalf("%d runs failed", failed)
	}
	cause := results.Failures[0].Cause
	if !strings.HasPrefix(cause, "with seed ") || !strings.Contains(cause, "unlucky panicked: bad luck\n  in sweep.TestAPanic") || !strings.Contains(cause, "(store_test.go:") {
		t.Errorf("got %s", cause)
	}
	if said, _ := complete(t, folder, text, 0, unlucky); !strings.HasSuffix(said, "again: they failed last time") {
		t.Errorf("got %s", said)
	}
}

func TestALineThatShowsLateIsTakenIn(t *testing.T) {
	plan, folder := must(planOf(t, head+tiny)), t.TempDir()
	_, done, _ := sweep(t, head+tiny, t.TempDir(), 1)
	text := string(must(os.ReadFile(done.logs[0].path)))
	store := must(OpenStore(folder))
	for _, c := range []struct {
		text    string
		missing int
	}{{strings.Repeat("\x00", 100) + text[100:], 1}, {text, 0}} {
		write(t, folder+"/runs/other.log", c.text)
		if err := store.Refresh(); err != nil || len(Missing(store, Shard{}, plan)) != c.missing || store.Damaged != 0 {
			t.Errorf("%d runs are missing, and %d damaged (%v)", len(Missing(store, Shard{}, plan)), store.Damaged, err)
		}
	}
}

func TestTheFirstReleasesWayToGatherStillWorks(t *testing.T) {
	_, store, want := sweep(t, head+tiny, t.TempDir(), 1)
	var seen []string
	got := must(must(planOf(t, head+tiny)).Gather(store, func(r *Record) error {
		seen = append(seen, fmt.Sprint(r.Protocol, r.Seed, r.Metrics[analyze.Sent] > 0))
		return nil
	}))
	if !reflect.DeepEqual(got, want) || fmt.Sprint(seen) != "[aodv1 true aodv2 true aomdv1 true aomdv2 true]" {
		t.Errorf("got %v", seen)
	}
}
