package replay_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"hash/fnv"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/ns2"
)

var update = flag.Bool("update", false, "rewrite the fingerprints")

func Example() {
	scenario, _, err := load.Scenario([]string{"../testdata/chain.tcl"}, load.Options{})
	if err != nil {
		panic(err)
	}
	plan, err := replay.Prepare(scenario, aodv.Protocol())
	if err != nil {
		panic(err)
	}
	err = plan.Run(context.Background(), replay.Options{Seed: 1}, trace.SinkFunc(func(e *trace.Event) {
		if e.Reason == trace.LinkFailure {
			fmt.Printf("node %d loses packet %d at %.1f s\n", e.Node, e.Packet.UID, e.Time.Seconds())
		}
	}))
	if err != nil {
		panic(err)
	}
	// Output: node 1 loses packet 17 at 7.8 s
}

func prepare(t testing.TB, scenario, protocol string, settings ...string) *replay.Plan {
	t.Helper()
	options := load.Options{Duration: 60 * trace.Second, Settings: trace.Settings{}}
	for _, pair := range settings {
		key, value, _ := strings.Cut(pair, "=")
		options.Settings[key] = trace.Setting{Value: value}
	}
	s, _, err := load.Scenario([]string{"../testdata/ns2-runs/" + scenario + ".tcl"}, options)
	found, findErr := registry.Find(protocol)
	if err := errors.Join(err, findErr); err != nil {
		t.Fatal(err)
	}
	plan, err := replay.Prepare(s, found)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func run(t testing.TB, plan *replay.Plan, options replay.Options, sink trace.SinkFunc) {
	t.Helper()
	if err := plan.Run(t.Context(), options, sink); err != nil {
		t.Fatal(err)
	}
}

// Fingerprints show that something changed, not what is right. Explain a new one before you accept it.
func TestFingerprints(t *testing.T) {
	const path = "../testdata/fingerprints.tsv"
	got := "scenario\tprotocol\tseed\tsettings\ttrace hash\n"
	for _, protocol := range registry.All() {
		for _, c := range [][2]string{{"plain", "mac.data_rate=2Mb"}, {"batteries", "energy.initial=2"}, {"short-queue", "radio.propagation=shadowing"}, {"plain", "radio.model=glomosim"}} {
			hash := fnv.New64a()
			writer := ns2.NewWriter(hash, ns2.WriterOptions{MAC: true})
			run(t, prepare(t, c[0], protocol.Name, c[1]), replay.Options{Seed: 1, Detail: replay.Frames}, writer.Record)
			if err := writer.Flush(); err != nil {
				t.Fatal(err)
			}
			got += fmt.Sprintf("%s\t%s\t1\t%s\t%016x\n", c[0], protocol.Name, c[1], hash.Sum64())
		}
	}
	if *update {
		if err := os.WriteFile(path, []byte(got), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if want, err := os.ReadFile(path); err != nil || string(want) != got {
		t.Errorf("got\n%swant\n%s%v", got, want, err)
	}
}

func sends(t *testing.T, plan *replay.Plan, options replay.Options, layer trace.Layer) (all []string) {
	t.Helper()
	run(t, plan, options, func(e *trace.Event) {
		if e.Kind == trace.Send && e.Layer == layer {
			all = append(all, fmt.Sprint(e.Time, e.Node, e.Packet.Size))
		}
	})
	return all
}

func TestDetailChangesNoFrame(t *testing.T) {
	for _, protocol := range registry.All() {
		for _, settings := range [][]string{{"energy.initial=2"}, {"radio.propagation=shadowing", "radio.path_loss_exponent=2.3"}, {"radio.model=glomosim", "energy.initial=40"}} {
			plan := prepare(t, "short-queue", protocol.Name, settings...)
			want := sends(t, plan, replay.Options{Seed: 3}, trace.MAC)
			for _, detail := range []replay.Detail{replay.Packets, replay.Frames} {
				if got := sends(t, plan, replay.Options{Seed: 3, Detail: detail}, trace.MAC); len(got) < 1000 || !reflect.DeepEqual(got, want) {
					t.Errorf("%s, %v: detail %d sends %d frames, and not the same %d", protocol.Name, settings, detail, len(got), len(want))
				}
			}
		}
	}
}

func TestOneSeedGivesEveryProtocolTheSameTraffic(t *testing.T) {
	one, two := replay.Options{Seed: 1}, replay.Options{Seed: 2}
	base, reseeded := prepare(t, "plain", "aodv"), prepare(t, "plain", "aodv", "seed.network=9")
	traffic := sends(t, base, one, trace.Agent)
	for what, holds := range map[string]bool{
		"another protocol meets the same traffic": reflect.DeepEqual(traffic, sends(t, prepare(t, "plain", "aomdv"), one, trace.Agent)),
		"seed.network keeps the traffic":          reflect.DeepEqual(traffic, sends(t, reseeded, one, trace.Agent)),
		"seed.network changes the frames":         !reflect.DeepEqual(sends(t, base, one, trace.MAC), sends(t, reseeded, one, trace.MAC)),
		"another seed changes the traffic":        !reflect.DeepEqual(traffic, sends(t, base, two, trace.Agent)),
	} {
		if !holds {
			t.Error("expected that", what)
		}
	}
}

func TestEventsAllocateNothing(t *testing.T) {
	for _, protocol := range []string{"aodv", "aomdv"} {
		plan, frames := prepare(t, "plain", protocol, "energy.initial=100"), 0
		count := func(e *trace.Event) {
			if e.Layer == trace.MAC && e.Kind == trace.Send {
				frames++
			}
		}
		// What is left is setting up, tables that grow, and the list in each route error.
		if allocations := testing.AllocsPerRun(1, func() { frames = 0; run(t, plan, replay.Options{}, count) }); allocations > float64(frames)/4 {
			t.Errorf("%s: %v allocations for %d frames", protocol, allocations, frames)
		}
	}
}

func TestRunStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := prepare(t, "plain", "aodv").Run(ctx, replay.Options{}, trace.SinkFunc(func(*trace.Event) {})); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
