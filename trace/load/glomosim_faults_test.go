package load_test

import (
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

func loadFolder(t *testing.T, folder string) *trace.Scenario {
	t.Helper()
	s, _, err := load.Scenario([]string{testdata + folder}, load.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestAPlacementNeedsNeitherTimesNorCommas(t *testing.T) {
	want := []trace.Position{{X: 50, Y: 70}, {X: 250, Y: 70}}
	check := func(what string, s *trace.Scenario) {
		t.Helper()
		if got := s.PositionsAt(0); !reflect.DeepEqual(got, want) || len(s.Moves)+len(s.Warnings) > 0 {
			t.Errorf("%s: got %v, %v and %q", what, got, s.Moves, s.Warnings)
		}
	}
	check("the folder", loadFolder(t, "faults/nodes-without-time"))

	config := strings.Replace(readFile(t, "faults/nodes-without-time/config.in"), "APP-CONFIG", "#", 1)
	t.Chdir(t.TempDir())
	for _, nodes := range []string{
		"0 (50 70)\n1 (250 70)\n", "0(50,70)\n1(250,70)\n", "0 0 ( 50\t70 0 )\n1 (250, 70, 0)\n", "0 20ms (50, 70)\n1 5S (250, 70)\n",
	} {
		for name, text := range map[string]string{"config.in": config, "nodes.input": nodes} {
			if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		for _, paths := range [][]string{{"config.in"}, {"nodes.input", "config.in"}} {
			s, _, err := load.Scenario(paths, load.Options{})
			if err != nil {
				t.Fatal(nodes, err)
			}
			check(nodes, s)
		}
	}
}

func TestAGivenPlacementWithTimesLeavesTheMobilityAlone(t *testing.T) {
	config := fourNodes + wandering + "NODE-PLACEMENT FILE\nNODE-PLACEMENT-FILE ./b\n"
	if s := mustLoad(t, config, "0 1S (0, 0)\n1 1S (1, 1)\n2 1S (2, 2)\n3 1S (3, 3)\n"); len(s.Moves) == 0 {
		t.Error("no node wanders")
	}
}

func TestTrafficToAGroupIsNamedAndLeftOut(t *testing.T) {
	s := loadFolder(t, "faults/multicast-cbr")
	wantWarning(t, s, "app.conf:2: 3758096400 is a multicast address, and multicast is not modelled")
	if len(s.Flows) != 1 {
		t.Errorf("got %d flows", len(s.Flows))
	}
	for address, kind := range map[string]string{"-536870896": "multicast", "4294967295": "broadcast", "-1": "broadcast"} {
		wantWarning(t, mustLoad(t, onGrid, oneFlow+"CBR 0 "+address+" 0 512 1S 1S 0S\n"), kind+" is not modelled")
	}
}

func TestWarningsAboutStatisticsAreTrueOfThem(t *testing.T) {
	whole := readFile(t, "glomosim/chain-aodv/glomo.stat") // one flow, from node 0 to node 4, the last
	without := func(pattern string) string { return withoutLines(whole, regexp.MustCompile(pattern).MatchString) }
	toGroup := func(address string) string {
		return strings.Replace(whole, "Server address: 4", "Server address: "+address, 1)
	}
	for what, c := range map[string]struct{ text, want string }{
		"whole":                                {whole, ""},
		"only a client, whose server had none": {without(`Radio|802|Ip|Udp|Tcp|Routing|AppCbrServer`), ""},
		"a server that received nothing":       {without(`AppCbrServer|Data Packets Received`), ""},
		"a layer off at two nodes":             {without(`Node: +[34],.*Radio`), ""},
		"a routing protocol that is not read":  {strings.ReplaceAll(whole, "RoutingAodv", "RoutingLar1"), "RoutingLar1 are not read"},
		"multicast":                            {toGroup("3758096400"), "leave out this flow, which is multicast"},
		"multicast, with a sign":               {toGroup("-536870896"), "leave out this flow, which is multicast"},
		"cut between nodes":                    {without(`Node: +4,`), "node 4 is a CBR server, but has no lines"},
		"cut within the last node":             {without(`Node: +4,.*(Routing|App)`), "node 4, the last, has fewer statistics"},
		"cut before the server":                {without(`AppCbrServer`), "node 4, the last, received data but"},
		"cut within the server":                {without(`packets received:`), "is incomplete"},
		"without its start":                    {without(`Node: +0,`), "has no client"},
	} {
		report, err := load.Events("-", strings.NewReader(c.text), nil)
		if err != nil {
			t.Fatal(what, err)
		}
		if got := report.Warnings; len(got) != min(1, len(c.want)) || !strings.Contains(strings.Join(got, ""), c.want) {
			t.Errorf("%s: got %q, want %q", what, got, c.want)
		}
	}
}

func TestStepsAreNamedWhereverTheMovementComesFrom(t *testing.T) {
	folder := testdata + "glomosim/trace-aodv"
	for _, paths := range [][]string{{folder}, {folder, folder + "/stdout.trace"}} {
		s, _, err := load.Scenario(paths, load.Options{})
		if err != nil {
			t.Fatal(err)
		}
		wantWarning(t, s, "steps of 5 m")
	}
}
