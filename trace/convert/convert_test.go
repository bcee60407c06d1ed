package convert_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/convert"
	"github.com/nsreplay/nsreplay/trace/load"
	"github.com/nsreplay/nsreplay/trace/setting"
)

func ExampleTo() {
	s, _, err := load.Scenario([]string{"../../testdata/chain.tcl"}, load.Options{})
	if err != nil {
		panic(err)
	}
	s.Protocol = "aomdv"
	r := setting.NewReader(s.Settings)
	replay.ReadSettings(r)
	output, err := convert.To(convert.NS3, s, convert.Options{Settings: r.Entries(), Seed: 1})
	if err != nil {
		panic(err)
	}
	fmt.Println(output.Files[0].Name, output.Files[1].Name)
	fmt.Println(output.Losses[0])
	// Output:
	// scenario.cc movement.ns
	// ns-3 has no aomdv, so aodv is written
}

func eachSeed(t *testing.T, seeds int64, test func(*testing.T, *trace.Scenario, chance)) {
	for seed := range seeds {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			s, c := randomScenario(t, seed)
			test(t, s, c)
		})
	}
}

const awkward = "a\"b\\ [exit] $x {\n\x1a\u202e*/ é \\"

func TestTOMLLosesNothing(t *testing.T) {
	eachSeed(t, 60, func(t *testing.T, want *trace.Scenario, c chance) {
		c.addOtherKinds(want)
		want.Duration = trace.MaxDuration/100 - 1
		want.Protocol, want.Warnings, want.Gaps = awkward, []string{awkward}, []trace.Gap{{What: awkward, Key: "mac.type", Value: "802.11"}}
		want.Settings = trace.Settings{awkward: {Value: awkward}, "a.b": {Value: "1e-10"}, "a.c": {Value: "007"}, "a.d": {Value: "true"}}
		want.Moves = append(want.Moves, trace.Move{At: trace.Never - 1, Node: want.Nodes[0].ID, Speed: 1e20})
		main, _ := write(t, convert.TOML, want)
		got := read(t, main)
		for _, s := range []*trace.Scenario{got, want} {
			s.DurationOrigin, s.ProtocolOrigin, s.Gaps[0].Origin = trace.Origin{}, trace.Origin{}, trace.Origin{}
			for i := range s.Flows {
				s.Flows[i].Origin = trace.Origin{}
			}
			for key, given := range s.Settings {
				s.Settings[key] = trace.Setting{Value: given.Value}
			}
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("got\n%+v\nwant\n%+v", got, want)
		}
	})
}

// throughAndBack returns what is read of the files that are written for s.
func throughAndBack(t *testing.T, target convert.Target, s *trace.Scenario) (back *trace.Scenario, losses string) {
	t.Helper()
	main, losses := write(t, target, s)
	return read(t, main), losses
}

// shift returns what the losses say was added to every position.
func shift(t *testing.T, losses string) (by trace.Position) {
	t.Helper()
	if _, rest, shifted := strings.Cut(losses, "negative coordinates, so "); shifted {
		_, err := fmt.Sscanf(rest, "%g m is added to every x and %g m", &by.X, &by.Y)
		check(t, err)
	}
	return by
}

func wantNear(t *testing.T, what string, got, want, shift trace.Position) {
	t.Helper()
	if want.X, want.Y = want.X+shift.X, want.Y+shift.Y; !(got.Distance(want) <= 0.01) {
		t.Fatalf("%s is at %v, want %v", what, got, want)
	}
}

func TestMovementAndSendsComeBack(t *testing.T) {
	for _, target := range []convert.Target{convert.NS2, convert.GloMoSim} {
		t.Run(string(target), func(t *testing.T) {
			eachSeed(t, 60, func(t *testing.T, s *trace.Scenario, c chance) {
				back, losses := throughAndBack(t, target, s)
				if len(back.Nodes) != len(s.Nodes) || back.Duration != s.Duration {
					t.Fatalf("%d nodes for %v, want %d for %v", len(back.Nodes), back.Duration, len(s.Nodes), s.Duration)
				}
				times := append(c.times(30), 0, s.Duration)
				for _, move := range s.Moves {
					times = append(times, move.At)
				}
				for _, at := range times {
					for i, got := range back.PositionsAt(at) {
						wantNear(t, fmt.Sprintf("node %d at %v", i, at), got, s.PositionsAt(at)[i], shift(t, losses))
					}
				}
				got, want := back.Flows[0], s.Flows[0]
				if got.PacketSize != want.PacketSize || math.Abs(float64(got.Rate/want.Rate)-1) > 1e-8 || !slices.Equal(got.Steps, want.Steps) {
					t.Errorf("got %+v, want %+v", got, want)
				}
				wantSameSends(t, replayed(t, back), replayed(t, s))
			})
		})
	}
}

func TestOtherKindsComeBackFromNS2(t *testing.T) {
	eachSeed(t, 30, func(t *testing.T, s *trace.Scenario, c chance) {
		s.Flows = nil
		c.addOtherKinds(s)
		back, _ := throughAndBack(t, convert.NS2, s)
		for i, want := range s.Flows {
			got := back.Flows[i]
			if s.Nodes[got.Source.Node].ID != want.Source.Node || s.Nodes[got.Destination.Node].ID != want.Destination.Node ||
				got.Kind != want.Kind || got.PacketSize != want.PacketSize || got.Rate != want.Rate || got.Jitter != want.Jitter ||
				got.Bursts != want.Bursts || got.Steps[0].At != want.Steps[0].At || !reflect.DeepEqual(got.TCP, want.TCP) {
				t.Errorf("got %+v with %+v, want %+v with %+v", got, got.TCP, want, want.TCP)
			}
		}
		if got, want := back.Nodes[2].Radio, s.Nodes[2].Radio; got != want || back.Nodes[1].Battery != s.Nodes[1].Battery {
			t.Errorf("got %+v, want %+v", back.Nodes, s.Nodes)
		}
	})
}

func TestOtherKindsKeepTheirEndsAndStartInGloMoSim(t *testing.T) {
	eachSeed(t, 30, func(t *testing.T, s *trace.Scenario, c chance) {
		s.Flows = nil
		c.addOtherKinds(s)
		back, _ := throughAndBack(t, convert.GloMoSim, s)
		for i, want := range s.Flows {
			got := back.Flows[i]
			if s.Nodes[got.Source.Node].ID != want.Source.Node || s.Nodes[got.Destination.Node].ID != want.Destination.Node ||
				got.Steps[0].At != want.Steps[0].At || (got.TCP == nil) != (want.TCP == nil) || got.TCP == nil && got.PacketSize != want.PacketSize {
				t.Errorf("got %+v, want %+v", got, want)
			}
		}
	})
}

func TestGloMoSimGetsNothingThatCrashesIt(t *testing.T) {
	eachSeed(t, 60, func(t *testing.T, s *trace.Scenario, _ chance) {
		s.Flows[0].Destination.Node = s.Flows[0].Source.Node
		s.Flows = append(s.Flows, trace.Flow{Kind: trace.Recorded, PacketType: "cbr", Source: s.Flows[1].Source, Destination: s.Flows[1].Destination,
			Packets: []trace.RecordedPacket{{Size: 0}, {Size: 2049}, {Size: 100_000}}})
		main, _ := write(t, convert.GloMoSim, s)
		back := read(t, main)
		for _, f := range back.Flows {
			if f.PacketSize < 20 || f.PacketSize > 2048 {
				t.Errorf("a packet has %d bytes", f.PacketSize)
			}
		}
		paths := map[int][]trace.Position{}
		for _, name := range []string{"nodes.input", "mobility.in"} {
			text, err := os.ReadFile(filepath.Join(filepath.Dir(main), name))
			check(t, err)
			for line := range strings.Lines(string(text)) {
				var node int
				var at string
				var p trace.Position
				if line[0] != '#' {
					_, err := fmt.Sscanf(line, "%d %s (%g, %g, %g)", &node, &at, &p.X, &p.Y, &p.Z)
					if paths[node] = append(paths[node], p); err != nil || p.X < 0 || p.Y < 0 || at == "0S" {
						t.Errorf("%s: %v", line, err)
					}
				}
			}
		}
		for node, path := range paths {
			if n := len(path); n > 1 && path[n-1].Distance(path[n-2]) <= 1 {
				t.Errorf("node %d ends with a pause or a single step: %v", node, path)
			}
		}
		if warnings := strings.Join(back.Warnings, "\n"); strings.Contains(warnings, "skips") || strings.Contains(warnings, "terrain") {
			t.Error(warnings)
		}
	})
}

func TestIrregularPacketsKeepTheirNumberAndSpanInGloMoSim(t *testing.T) {
	s, c := randomScenario(t, 1)
	f := trace.Flow{Kind: trace.Recorded, PacketType: "cbr", Source: s.Flows[0].Source, Destination: s.Flows[0].Destination}
	for _, at := range c.times(100) {
		f.Packets = append(f.Packets, trace.RecordedPacket{At: at, Size: 64})
	}
	s.Flows = []trace.Flow{f}
	back, losses := throughAndBack(t, convert.GloMoSim, s)
	got, want := replayed(t, back), replayed(t, s)
	if len(back.Flows) != 1 || len(got) != 100 || !strings.Contains(losses, "spread evenly") {
		t.Fatalf("%d flows send %d packets\n%s", len(back.Flows), len(got), losses)
	}
	wantSameSends(t, []send{got[0], got[99]}, []send{want[0], want[99]})
}

func TestASteadyRecordedFlowBecomesPlainCBR(t *testing.T) {
	s := read(t, "../../testdata/chain-new.tr")
	for _, target := range []convert.Target{convert.NS2, convert.GloMoSim} {
		back, _ := throughAndBack(t, target, s)
		if f := back.Flows[0]; len(back.Flows) != 1 || len(f.Steps) != 1 || math.Abs(float64(f.Rate)-8*512/0.4) > 1e-6 {
			t.Errorf("%s: got %+v", target, back.Flows)
		}
		wantSameSends(t, replayed(t, back), replayed(t, s))
	}
}

// radios are settings under which ranges must be kept.
var radios = []string{
	``, `radio.range = 120`, `radio.model = "glomosim"`, `radio.propagation = "free-space"`,
	"radio.model = 'glomosim'\nradio.tx_power = '7dBm'\nradio.antenna_height = 2",
	"radio.tx_gain = 2\nradio.system_loss = 3",
	"radio.propagation = 'shadowing'\nradio.path_loss_exponent = 2.7\nradio.shadowing_deviation = 0",
}

// atTheEdge has a flow to a node just within range, and one to a node just beyond it.
func atTheEdge(t *testing.T, settings string) *trace.Scenario {
	t.Helper()
	s := parse(t, `duration = 3
node = [{id = 0, position = [1000, 1]}, {id = 1, position = [0, 1]}, {id = 2, position = [0, 1]}]
flow = [{from = 0, to = 1, packet_size = 99, interval = 1, start = 0.5}, {from = 0, to = 2, packet_size = 99, interval = 1, start = 0.7}]
[settings]
`+settings)
	reach := resolve(s).Value("radio.range").(float64)
	s.Nodes[1].Start.X, s.Nodes[2].Start.X = 1000+0.999*reach, 1000-1.001*reach
	return s
}

func TestRangesComeBack(t *testing.T) {
	for _, settings := range radios {
		s := atTheEdge(t, settings)
		for _, target := range []convert.Target{convert.NS2, convert.GloMoSim} {
			back, _ := throughAndBack(t, target, s)
			for _, key := range []string{"radio.range", "radio.sense_range", "mac.data_rate"} {
				if got, want := resolve(back).Value(key).(float64), resolve(s).Value(key).(float64); math.Abs(got/want-1) > 1e-9 {
					t.Errorf("%s, %q: %s is %v, want %v", target, settings, key, got, want)
				}
			}
		}
	}
}

func TestNamesStayInComments(t *testing.T) {
	s := read(t, sample)
	name := strings.Repeat("MARK"+awkward, 20)
	s.Protocol, s.Gaps[0].What, s.Flows[5].PacketType, s.Settings[name] = name, name, name, trace.Setting{Value: name}
	for target, mark := range map[convert.Target]string{convert.NS2: "#", convert.GloMoSim: "#", convert.NS3: "//"} {
		output, err := convert.To(target, s, convert.Options{Settings: resolve(s).Entries()})
		check(t, err)
		named := 0
		for _, file := range output.Files {
			for line := range strings.Lines(string(file.Text)) {
				if strings.Contains(line, "MARK") || strings.Contains(line, "[exit]") {
					if named++; !strings.HasPrefix(line, mark) || strings.ContainsAny(line, "\\\x1a\u202e") {
						t.Errorf("%s: %q", file.Name, line)
					}
				}
			}
		}
		if named == 0 {
			t.Errorf("%s does not name what it lacks", target)
		}
	}
}

func TestTheScenarioIsLeftAsItWas(t *testing.T) {
	s := read(t, sample)
	for _, target := range []convert.Target{convert.NS2, convert.GloMoSim, convert.NS3, convert.TOML} {
		if write(t, target, s); !reflect.DeepEqual(s, read(t, sample)) {
			t.Fatalf("%s changed it", target)
		}
	}
}

func TestNS3GetsTheProtocolsSettingsInPlaceOfItsOwnDefaults(t *testing.T) {
	for name, want := range map[string][]string{
		"aodv": {`EnableHello", "false"`, `TtlStart", "30"`, `ActiveRouteTimeout", "7s"`},
		"dsdv": {`SettlingTime", "6s"`},
		"dsr":  {`RequestPeriod", "2s"`},
	} {
		s := atTheEdge(t, "aodv.active_route_timeout = 7")
		s.Protocol = name
		protocol, err := registry.Find(name)
		check(t, err)
		output, err := convert.To(convert.NS3, s, convert.Options{Settings: replay.Settings(s.Settings, protocol).Entries()})
		check(t, err)
		for _, line := range want {
			if !strings.Contains(string(output.Files[0].Text), line) {
				t.Errorf("%s: the program lacks %s", name, line)
			}
		}
		if lost := strings.Contains(strings.Join(output.Losses, ""), "active_route_timeout"); lost != (name != "aodv") {
			t.Errorf("%s: got the losses %q", name, output.Losses)
		}
	}
}
