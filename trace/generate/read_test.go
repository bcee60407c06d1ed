package generate_test

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/generate"
	"github.com/nsreplay/nsreplay/trace/setting"
)

func ExampleRead() {
	r := setting.NewReader(trace.Settings{"generate.nodes": {Value: "30"}, "generate.movement": {Value: "manhattan"}})
	spec := generate.Read(r)
	if err := r.Err(); err != nil {
		panic(err)
	}
	s, err := spec.Scenario(1)
	if err != nil {
		panic(err)
	}
	fmt.Println(len(s.Nodes), "nodes,", len(s.Flows), "flows,", s.Duration)
	// Output: 30 nodes, 10 flows, 200 s
}

// read draws seed 1 of values such as "nodes=3 pause=1".
func read(values string) (*trace.Scenario, []string, error) {
	given := trace.Settings{}
	for pair := range strings.FieldsSeq(values) {
		name, value, _ := strings.Cut(pair, "=")
		given[generate.Section+name] = trace.Setting{Value: value}
	}
	r := setting.NewReader(given)
	spec := generate.Read(r)
	if err := errors.Join(r.Err(), r.Unknown()); err != nil {
		return nil, nil, err
	}
	s, err := spec.Scenario(1)
	return s, r.Warnings(), err
}

func mustRead(t *testing.T, values string) *trace.Scenario {
	t.Helper()
	s, _, err := read(values)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestKeysReachASpecsPlainDefaults(t *testing.T) {
	got := mustRead(t, "nodes=200 height=300 duration=500 start=moving min_speed=2 max_speed=10 pause=7 flows=30 jitter=off first_start=1 last_start=20")
	if !reflect.DeepEqual(got, draw(t, spec(), 1)) {
		t.Error("the keys and the Spec give different scenarios")
	}
}

func TestFTPFlowsRunOverTCPUntilTheStop(t *testing.T) {
	flows := mustRead(t, "nodes=3 traffic=ftp packet_size=1000 first_start=5 last_start=5 stop=90").Flows
	for _, f := range flows {
		if f.Kind != trace.FTP || *f.TCP != *trace.DefaultTCP() || f.SegmentSize != 1000 ||
			!reflect.DeepEqual(f.Steps, []trace.Step{{At: 5 * trace.Second}, {At: 90 * trace.Second, Action: trace.Stop}}) {
			t.Errorf("got %+v", f)
		}
	}
	if len(flows) != 6 {
		t.Errorf("3 nodes have %d flows", len(flows))
	}
}

func TestBadValuesAreRefusedByName(t *testing.T) {
	for values, want := range map[string]string{
		"nodes=100001": "generate.nodes: ", "width=-1": "generate.width: ", "width=0 height=0": "generate.width: ", "duration=0": "generate.duration: ",
		"duration=2e7": "generate.duration: ", "movement=walk": "generate.movement: ", "min_speed=0": "generate.min_speed: ", "max_speed=0.5": "generate.max_speed: ",
		"max_speed=NaN": "generate.max_speed: ", "pause=1,5": "generate.pause: ", "placement=grid": "generate.placement: ", "memory=1.5": "generate.memory: ",
		"movement=manhattan height=0": "generate.height: ", "movement=direction height=2": "generate.start: ", "nodes=2 flows=3": "generate.flows: ",
		"packet_rate=0": "generate.packet_rate: ", "first_start=9 last_start=8": "generate.last_start: ", "stop=3": "generate.stop: ",
		"sped=3": "the nearest is generate.", "speed=-1": "generate.speed: ", "packet_rate=1e8": "the limit is 1000000000",
		"nodes=100000 duration=1e7": "more legs than the limit", "width=1e-9 height=0": "more legs than the limit",
		"movement=gauss-markov width=1 max_speed=1e6": "more legs than the limit",
	} {
		if _, _, err := read(values); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", values, err, want)
		}
	}
}

func TestValuesWithNoEffectGetAWarning(t *testing.T) {
	for values, want := range map[string]string{
		"": "", "turn=0.1": "generate.turn has no effect on waypoint movement", "traffic=ftp jitter=off": "generate.jitter has no effect on ftp traffic",
		"last_start=300": "flows start as late as 300 s, but the run ends at 200 s, so some may send nothing",
	} {
		if _, warnings, err := read(values); err != nil || strings.Join(warnings, "\n") != want {
			t.Errorf("%s: got %q and %v", values, warnings, err)
		}
	}
}

func TestSpeedSetsBothLimits(t *testing.T) {
	if one, both := mustRead(t, "speed=2"), mustRead(t, "min_speed=2 max_speed=2"); !reflect.DeepEqual(one, both) || one.Moves[0].Speed != 2 {
		t.Errorf("got %v, want %v", one.Moves[0], both.Moves[0])
	}
}
