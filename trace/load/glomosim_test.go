package load_test

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

const (
	fourNodes = "SIMULATION-TIME 2M\nTERRAIN-DIMENSIONS (400, 200)\nNUMBER-OF-NODES 4\n"
	onGrid    = fourNodes + "NODE-PLACEMENT GRID\nGRID-UNIT 100\n"
	wandering = "MOBILITY RANDOM-WAYPOINT\nMOBILITY-WP-PAUSE 5S\nMOBILITY-WP-MIN-SPEED 2\nMOBILITY-WP-MAX-SPEED 9\n"
	oneFlow   = "CBR 0 3 0 512 250MS 1S 0S\n"
)

func TestGloMoSimTimes(t *testing.T) {
	for text, want := range map[string]float64{"90": 90, "1.5M": 90, "2H": 7200, "1D": 86400, "2500MS": 2.5, "3000000000NS": 3, "20ms": 20, "20US": 20, "20 MS": 20} {
		s := mustLoad(t, strings.Replace(onGrid, "2M", text, 1))
		if warned := len(s.Warnings) > 0; s.Duration.Seconds() != want || warned != (want == 20) {
			t.Errorf("%s: got %v, with %q", text, s.Duration, s.Warnings)
		}
	}
}

func TestGloMoSimPlacement(t *testing.T) {
	if got := mustLoad(t, onGrid).PositionsAt(0); !reflect.DeepEqual(got, []trace.Position{{}, {Y: 100}, {X: 100}, {X: 100, Y: 100}}) {
		t.Errorf("grid: %v", got)
	}
	s := mustLoad(t, fourNodes+"NODE-PLACEMENT UNIFORM\n")
	for i, p := range s.PositionsAt(0) {
		if int(p.X/200) != i%2 || int(p.Y/100) != i/2 {
			t.Errorf("node %d is at %v, outside its cell", i, p)
		}
	}
	wantWarning(t, s, "cannot be rebuilt")
}

func TestGloMoSimMobilityGivesTimesOfArrival(t *testing.T) {
	s := mustLoad(t, onGrid, "0 10S (0, 0)\n1 0 (9, 9)\n0 20S (30, 40, 0)\n0 20S (7, 7)\n0 30S (30, 40)\n0 35S (30, 90)\n")
	want := []trace.Move{{At: 10 * trace.Second, Target: trace.Position{X: 30, Y: 40}, Speed: 5}, {At: 30 * trace.Second, Target: trace.Position{X: 30, Y: 90}, Speed: 10}}
	if !reflect.DeepEqual(s.Moves, want) {
		t.Errorf("got %+v", s.Moves)
	}
	wantWarning(t, s, "b:4: GloMoSim skips")
}

func TestGloMoSimOverrides(t *testing.T) {
	s := mustLoad(t, onGrid+wandering+"NODE-ADDRESS[0:2] MOBILITY NONE\nRADIO-TX-POWER[0] 10\nRADIO-TX-POWER 5\nNODE-ADDRESS[1:2] RADIO-TX-POWER 20\n"+
		"[3] RADIO-TX-POWER 30\nNODE-ADDRESS[1:1] MAC-PROTOCOL CSMA\nTEMPARATURE 1\n")
	var powers []trace.Watts
	for _, node := range s.Nodes {
		powers = append(powers, node.Radio.Power)
	}
	if !reflect.DeepEqual(powers, []trace.Watts{0, 0.1, 0.1, 0}) || s.Settings["radio.tx_power"].Value != "10dBm" || s.Settings["aodv.profile"].Value != "glomosim" {
		t.Errorf("got %v and %v", powers, s.Settings)
	}
	for _, move := range s.Moves {
		if move.Node != 3 || move.Speed < 2 || move.Speed > 9 || move.Target.Y > 200 {
			t.Errorf("got %+v", move)
		}
	}
	for _, part := range []string{"a:14: GloMoSim 2.03 ignores", "a:15: MAC-PROTOCOL CSMA for only some", "a:16: TEMPARATURE is not a key", "random movement"} {
		wantWarning(t, s, part)
	}
}

func TestWhatGloMoSimHasAndWeLackIsNamed(t *testing.T) {
	s := mustLoad(t, onGrid+"MAC-PROTOCOL CSMA\nPROPAGATION-FADING-MODEL RAYLEIGH\nROUTING-PROTOCOL LAR1\n", oneFlow+"TELNET 0 1 5S 1S\nFTP/GENERIC 1 2 10 1000 2S 9S\n")
	if len(s.Gaps) != 2 || s.Gaps[1].What != "the MAC CSMA" || s.Protocol != "lar1" || len(s.Flows) != 2 || s.Flows[1].Kind != trace.FTP || s.Flows[1].MaxPackets != 20 {
		t.Errorf("got %+v", s)
	}
	wantWarning(t, s, "b:2: TELNET is not modelled")
	s, err := loadTexts(t, load.Options{Settings: trace.Settings{"mac.type": {Value: "802.11"}}}, onGrid+"MAC-PROTOCOL CSMA\n")
	if err != nil || len(s.Gaps) > 0 {
		t.Fatal(s, err)
	}
	wantWarning(t, s, "stands in")
}

func TestBadGloMoSimInput(t *testing.T) {
	for want, texts := range map[string][]string{
		"a:6: APP-CONFIG-FILE: ./gone.conf is missing": {onGrid + "APP-CONFIG-FILE ./gone.conf\n"},
		`a:1: SIMULATION-TIME: "soon" is not a time`:   {strings.Replace(onGrid, "2M", "soon", 1)},
		"a:6: GRID-UNIT: it is also set on line 5":     {onGrid + "GRID-UNIT 5\n"},
		`a:2: TERRAIN-DIMENSIONS: "400 200" is not`:    {strings.Replace(onGrid, "(400, 200)", "400 200", 1) + wandering},
		`b:1: bad coordinate "(50,5 70)"`:              {onGrid, "0 (50,5 70)\n"},
		"b:2: the time of arrival is missing":          {onGrid, "0 5S (1, 1)\n0 (2, 2)\n"},
		`b:2: "soon" is not a time`:                    {onGrid, "0 5S (1, 1)\n0 soon (2, 2)\n"},
		"a:4: NODE-PLACEMENT: GRID needs a square":     {strings.Replace(onGrid, "NODES 4", "NODES 5", 1)},
		`a:6: MOBILITY: "RANDOM-DRUNKEN" is not one`:   {onGrid + "MOBILITY RANDOM-DRUNKEN\n"},
		"a:6: MOBILITY: TRACE needs MOBILITY-TRACE":    {onGrid + "MOBILITY TRACE\n"},
		`a:6: RADIO-TX-POWER: "9,8" has a decimal`:     {onGrid + "RADIO-TX-POWER 9,8\n"},
		"b:1: the flow from node 0 to node 4 needs":    {onGrid, "CBR 0 4 0 512 1S 1S 0S\n"},
		`b:2: "1X" is not a time`:                      {onGrid, oneFlow + "CBR 0 1 0 512 1X 1S 0S\n"},
		"b:2: expected CBR SOURCE":                     {onGrid, oneFlow + "CBR 0 1 0 512\n"},
		`b:2: "VBR" is not one of`:                     {onGrid, oneFlow + "VBR 0 1 0 512\n"},
		"b:1: node 4 is out of range":                  {onGrid, "4 5S (1, 1)\n"},
		"b:2: node 0 goes back in time":                {onGrid, "0 5S (1, 1)\n0 4S (2, 2)\n"},
		`b:2: bad coordinate "(1, y)"`:                 {onGrid, "0 5S (1, 1)\n0 6S (1, y)\n"},
		"b: node 1 is not placed":                      {onGrid, "0 0 (1, 1)\n"},
		"b: this run places 1 nodes":                   {onGrid, "Node 0 (1.00, 1.00, 0.00).\n"},
		"a: this holds results, but no scenario":       {"Node: 0, Layer: RadioAccnoise, Collisions: 3\n"},
	} {
		if _, err := loadTexts(t, load.Options{}, texts...); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestMovementIsRecoveredFromTheEventTrace(t *testing.T) {
	want := mustLoad(t, onGrid+wandering)
	var events strings.Builder
	for i, p := range want.PositionsAt(0) {
		fmt.Fprintf(&events, "0 4 %d %.0f %.0f 250 1 1\nNode %d (%.2f, %.2f, 0.00).\n", i, p.X, p.Y, i, p.X, p.Y)
	}
	const step = 100 * trace.Millisecond
	for at := step; at <= want.Duration; at += step {
		before := want.PositionsAt(at - step)
		for i, p := range want.PositionsAt(at) {
			if p != before[i] {
				fmt.Fprintf(&events, "1 %d %d %.0f %.0f\n", at, i, math.Ceil(p.X), math.Ceil(p.Y))
			}
		}
	}
	got := mustLoad(t, onGrid+wandering, events.String())
	for at := trace.Time(0); at < want.Duration; at += 3 * step {
		for i, p := range got.PositionsAt(at) {
			if off := p.Distance(want.PositionsAt(at)[i]); off > 1.7 {
				t.Fatalf("node %d is %v m off at %v", i, off, at)
			}
		}
	}
	if lines := strings.Count(events.String(), "\n"); len(got.Moves) > lines/10 {
		t.Errorf("%d moves from %d lines", len(got.Moves), lines)
	}
}

func TestStatisticsOfAModifiedGloMoSim(t *testing.T) {
	const text = "You run my version\r\nNode:  0, Layer: RoutingAodv, Number of Route Requests Txed = 7\r\n\r\n" +
		"Node:  0, Layer: RoutingAodv, Number of Route Requests Originated here = 2\r\n" +
		"Node:  1, Layer: RoutingAodv, Number of Route Requests Txed = 4\r\n"
	report, err := load.Events("-", strings.NewReader(text), nil)
	if err != nil || report.Skipped != 2 || report.Totals.Flows != nil || report.Run.Protocol != "aodv" ||
		!reflect.DeepEqual(report.Totals.Nodes[0].Counts, map[trace.Counter]float64{trace.RequestsSent: 7, trace.ControlSent: 7}) {
		t.Errorf("got %+v, %v", report, err)
	}
	if _, err := load.Events("-", strings.NewReader(text+text), nil); err == nil || !strings.Contains(err.Error(), "stdin:7: node 0 comes a second time") {
		t.Errorf("two runs joined: got %v", err)
	}
	whole := readFile(t, "glomosim/chain-aodv/glomo.stat")
	if report, err = load.Events("-", strings.NewReader(whole[:len(whole)/2]), nil); err != nil || !strings.Contains(strings.Join(report.Warnings, ""), "cut short") {
		t.Errorf("half a file: got %+v, %v", report, err)
	}
}
