package load_test

import (
	"bytes"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding/unicode"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

// whereAt lists each node's id, name and place.
func whereAt(s *trace.Scenario, seconds float64) string {
	var nodes []string
	for i, p := range s.PositionsAt(trace.Seconds(seconds)) {
		nodes = append(nodes, fmt.Sprintf("%d%s %.1f,%.1f,%g", s.Nodes[i].ID, strings.TrimSuffix(":"+s.Nodes[i].Name, ":"), p.X, p.Y, p.Z))
	}
	return strings.Join(nodes, "; ")
}

func TestEachToolsMovementIsRead(t *testing.T) {
	for _, c := range []struct {
		files         string
		at, duration  float64
		want, warning string
	}{
		// In these two, setdest's own pause lines say where node 0, or node 2, has arrived.
		{"setdest-v1.tcl", 15.3833, 30, "0 406.2,23.7,0; 1 133.7,193.0,0; 2 60.4,66.6,0", ""},
		{"setdest-v2.tcl", 22.1257, 25, "0 322.9,71.4,0; 1 170.2,181.0,0; 2 212.9,170.8,0", ""},
		{"bonn.ns_movements", 20, 60, "0 50.0,60.0,0; 1 200.0,100.0,0", ""},
		{"bonn.ns_movements bonn.ns_params", 12, 60, "0 40.0,60.0,0; 1 200.0,100.0,0", ""},
		{"bonn-3d.tcl", 35, 10, "0 40.0,60.0,5", "bonn-3d.tcl:4: a setdest with four values, which ns-2 rejects, is read as BonnMotion's X Y Z SPEED"},
		{"bonn-3d.tcl", 5, 10, "0 25.0,20.0,5", ""},
		{"bonn-disaster.tcl", 20, 10, "0 55.0,60.0,0", "X Y SPEED STATUS"},
		{"sumo-mobility.tcl", 0, 21602, "0 5.1,-1.6,0; 2 -40.0,0.0,0", "no node moves until 21600 s"},
		{"sumo-activity.tcl sumo-config.tcl sumo-mobility.tcl", 21602.5, 21604, "0:veh0 9.1,-1.6,0; 2:flow1.3 -38.5,0.0,0", "sumo-activity.tcl:1: $g(0) is not an application"},
		{"typed.tcl", 22, 20, "7 70.0,70.0,0; 8:alice 100.0,80.0,0; 9:flow1.3 13.0,31.0,0; 10:veh2 200.0,90.0,0; 11:veh10 -30.0,40.0,0", ""},
		{"sumo-config.tcl bonn-disaster.tcl", 0, 21604, "0 10.0,20.0,0", "sumo-config.tcl:2: opt(nn) is 2, but the movement places 1,"},
	} {
		var paths []string
		for name := range strings.FieldsSeq(c.files) {
			paths = append(paths, testdata+"movement/"+name)
		}
		s, _, err := load.Scenario(paths, load.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := whereAt(s, c.at); got != c.want || s.Duration != trace.Seconds(c.duration) {
			t.Errorf("%s: got %s and %v, want %s and %v s", c.files, got, s.Duration, c.want, c.duration)
		}
		wantWarning(t, s, c.warning)
	}
}

func TestATracesDurationBeatsTheMovementsLength(t *testing.T) {
	run := readFile(t, "chain-new.tr")
	with, without := mustLoad(t, run, readFile(t, "movement/bonn.ns_params")), mustLoad(t, run)
	if with.Duration != without.Duration {
		t.Errorf("got %v, want %v", with.Duration, without.Duration)
	}
}

// sourcing is a whole script that makes the given nodes, and sources the file b.
func sourcing(nodes ...string) string {
	return "set ns_ [new Simulator]\nset god_ [create-god 9]\n$ns_ node-config -adhocRouting AODV\nforeach name {" + strings.Join(nodes, " ") +
		"} {set $name [$ns_ node]}\nsource b\n$ns_ at 30000 {$ns_ halt}\n$ns_ run\n"
}

var threeNodes = sourcing("node_(0)", "node_(1)", "node_(2)")

func TestResavedMovementGivesTheSameAloneAndSourced(t *testing.T) {
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()
	const output = "num_nodes is set 3\nINITIALIZE THE LIST xListHead\n"
	for name, main := range map[string]string{
		"movement/setdest-v2.tcl": threeNodes, "movement/bonn-3d.tcl": threeNodes, "movement/sumo-mobility.tcl": threeNodes, "chain.tcl": threeNodes,
		"movement/typed.tcl": sourcing("alice", "node_(veh2)", "node_(veh10)", "node_(7)", "node_(flow1.3)"),
	} {
		clean := readFile(t, name)
		wide, _ := utf16.String(clean)
		for how, text := range map[string]string{
			"CRLF and a BOM": "\uFEFF" + strings.ReplaceAll(clean, "\n", "\r\n"), "UTF-16": wide, "tabs": strings.ReplaceAll(clean, " ", "\t"),
			"Latin-1 and blank lines": "# d\xe9j\xe0 vu\n" + strings.ReplaceAll(clean, "\n", "\n \n"),
			"stray title":             "Data set 3 (\"town\", 50 nodes)\nsetdest 3 nodes\n" + clean,
			"stray output":            "me@lab:~$ ./setdest -v 2 -n 3\n" + strings.Replace(clean, "\n", "\n"+output, 1) + "Done!",
		} {
			t.Run(name+" "+how, func(t *testing.T) {
				for _, first := range []string{"set unused 1", main} {
					got, want := mustLoad(t, first, text), mustLoad(t, first, clean)
					if !reflect.DeepEqual(got.Nodes, want.Nodes) || !reflect.DeepEqual(got.Moves, want.Moves) || len(got.Moves) == 0 || len(got.Flows) != len(want.Flows) {
						t.Errorf("got  %+v\nwant %+v", got, want)
					}
					if strings.HasPrefix(how, "stray") {
						wantWarning(t, got, "b:1: this line is no command, and is skipped")
					}
				}
			})
		}
	}
}

func TestDamagedCommandsAreNotTakenForStrayLines(t *testing.T) {
	clean := readFile(t, "movement/setdest-v1.tcl")
	for _, line := range []string{
		`ns_ at 5 "$node_(0) setdest 1 2 3"`, `ns_ at 5 "node_(0) setdest 1 2 3"`, `node_(0) set X_ 5`, `de_(0) setdest 1 2 3"`, `12.5 3.0"`, `8471`,
		`$ns_ at 5 "$node_(0) setdest 1 2"`, `$ns_ at 5 "$node_(0) setdst 1 2 3"`, `$ns_ at 5 "$node_(0) setdest 1 2 -3"`, `$node_($i) set X_ 5`,
		`$ns_ at 5 "$node_(0) setdest 1 2 3"$ns_ at 6`, `cbr set rate_ 1Mb`,
	} {
		for _, first := range []string{"set unused 1", threeNodes} {
			if _, err := loadTexts(t, load.Options{}, first, line+"\n"+clean); err == nil || !strings.HasPrefix(err.Error(), "b:1: ") {
				t.Errorf("%s gave %v", line, err)
			}
		}
	}
}

func TestASourcedFileMayCallTheScriptsProcs(t *testing.T) {
	s := mustLoad(t, "proc nudge {} {$::node_(0) set X_ 77}\n"+threeNodes, readFile(t, "movement/setdest-v1.tcl")+"nudge\n")
	if s.Nodes[0].Start.X != 77 {
		t.Errorf("node 0 starts at %v", s.Nodes[0].Start)
	}
}

func TestPlainLegsMeanWhatTheScannerMakesOfThem(t *testing.T) {
	text := "set n $node_(1)\n" + `$ns_ at 1 "$n setdest 5 6 7"` + "\nset n $node_(2)\n" + `$ns_ at 1 "$n setdest 8 9 1e1"` + "\n" + readFile(t, "movement/setdest-v1.tcl")
	plain, scanned := mustLoad(t, text), mustLoad(t, strings.ReplaceAll(text, " at ", "  at "))
	if !reflect.DeepEqual(plain, scanned) || plain.Moves[0].Node != 1 || plain.Moves[1].Node != 2 {
		t.Errorf("got  %+v\nwant %+v", plain, scanned)
	}
}

func TestACutGzipGivesItsWholeLines(t *testing.T) {
	var cut bytes.Buffer
	w := gzip.NewWriter(&cut)
	_, _ = w.Write([]byte(readFile(t, "movement/bonn.ns_movements") + "$node_(1) set Y_ 12"))
	_ = w.Flush()
	piped, _, err := load.Scenario([]string{"-"}, load.Options{Stdin: bytes.NewReader(cut.Bytes())})
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range []*trace.Scenario{piped, mustLoad(t, cut.String()), mustLoad(t, threeNodes, cut.String())} {
		if wantWarning(t, s, ":9: the compressed data is cut short"); len(s.Moves) != 3 || s.Nodes[1].Start.Y != 200 {
			t.Errorf("got %+v", s)
		}
	}
}

func TestNamesMeanTheSameNodesInEveryFile(t *testing.T) {
	movement := readFile(t, "movement/typed.tcl")
	_, numbered, _ := strings.Cut(readFile(t, "chain.tcl"), "\n\n")
	traffic := strings.NewReplacer("$node_(0)", "$node_(veh10)", "$node_(2)", "$alice").Replace(numbered)
	for _, texts := range [][]string{{movement, traffic}, {traffic, movement}, {movement, traffic, "for {set i 0} {$i < 1} {incr i} {$node_(veh2) set Z_ 0}\nset x 1"}} {
		if flow := mustLoad(t, texts...).Flows[0]; flow.Source.Node != 11 || flow.Destination.Node != 8 {
			t.Errorf("got %+v", flow)
		}
	}
	for want, texts := range map[string][]string{
		`a flow needs node "bob", which no input places`: {movement, strings.ReplaceAll(traffic, "alice", "bob")},
		"needs node 8, which does not exist":             {movement, strings.ReplaceAll(traffic, "alice", "node_(8)")},
		`(a:4) would both be node "alice"`:               {movement, "$node_(alice) set X_ 1"},
	} {
		if _, err := loadTexts(t, load.Options{}, texts...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	s := mustLoad(t, "$node_(2147483647) set X_ 1\n$node_(99999999999) set X_ 2\n$jos\xe9 set X_ 3\n")
	if got, want := whereAt(s, 0), "0:99999999999 2.0,0.0,0; 1:josé 3.0,0.0,0; 2147483647 1.0,0.0,0"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	wantWarning(t, s, `node "99999999999" lacks a start`)
}

func TestAScriptsNodesTakeTheNamesInTheFilesThatItSources(t *testing.T) {
	sumo := readFile(t, "movement/sumo-mobility.tcl") + readFile(t, "movement/sumo-activity.tcl")
	for _, c := range [][3]string{
		{sourcing("alice", "node_(veh2)", "node_(veh10)", "node_(7)", "node_(flow1.3)"), readFile(t, "movement/typed.tcl"), "alice,veh2,veh10,,flow1.3"},
		{threeNodes, sumo, "veh0,,flow1.3"},
		{"array set g {0 list 2 list}\n" + threeNodes, sumo, "veh0,,flow1.3"},
	} {
		t.Run(c[2], func(t *testing.T) {
			var names []string
			for _, node := range mustLoad(t, c[0], c[1]).Nodes {
				names = append(names, node.Name)
			}
			if got := strings.Join(names, ","); got != c[2] {
				t.Errorf("got %s", got)
			}
		})
	}
}
