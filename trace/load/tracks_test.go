package load_test

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

const relayWarning = "a vehicle sends and relays also while it waits to enter and after it has left"

func absencesOf(s *trace.Scenario) string {
	var spans []string
	for _, a := range s.Absences() {
		spans = append(spans, fmt.Sprintf("%d %g-%g", a.Node, a.From.Seconds(), min(a.To, s.Duration).Seconds()))
	}
	return strings.Join(spans, ", ")
}

func hasWarning(s *trace.Scenario, part string) bool {
	return slices.ContainsFunc(s.Warnings, func(warning string) bool { return strings.Contains(warning, part) })
}

func TestEachFormOfASUMORunHasTheSameAbsences(t *testing.T) {
	fcd, mobility, activity := readFile(t, "sumo/fcd.xml"), readFile(t, "sumo/mobility.tcl"), readFile(t, "sumo/activity.tcl")
	fiveNodes := sourcing("node_(0)", "node_(1)", "node_(2)", "node_(3)", "node_(4)")
	for name, c := range map[string]struct {
		texts []string
		isOff bool
	}{
		"FCD":                    {[]string{fcd}, true},
		"FCD and activity":       {[]string{activity, fcd}, true},
		"mobility":               {[]string{mobility}, false},
		"mobility and activity":  {[]string{activity, mobility}, false},
		"sourced":                {[]string{fiveNodes, mobility}, false},
		"sourced, with activity": {[]string{fiveNodes, mobility + activity}, false},
		"with applications":      {[]string{"array set g {0 list 1 list 2 list 3 list 4 list}\n" + fiveNodes, mobility + activity}, false},
	} {
		s, err := loadTexts(t, load.Options{Duration: 100 * trace.Second}, c.texts...)
		if err != nil {
			t.Fatal(name, err)
		}
		if got, want := absencesOf(s), "2 0-2, 2 34-100, 3 0-5, 3 35-100, 4 0-80"; got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
		if isOff := s.Outages() != nil; isOff != c.isOff || hasWarning(s, relayWarning) == isOff {
			t.Errorf("%s: off is %v, with the warnings %q", name, isOff, s.Warnings)
		}
	}
}

func TestTheActivityFileBeatsTheSteps(t *testing.T) {
	activity := strings.Replace(readFile(t, "sumo/activity.tcl"), "at 34.0", "at 20.0", 1)
	if got := absencesOf(mustLoad(t, activity, readFile(t, "sumo/mobility.tcl"))); !strings.Contains(got, "2 20-") {
		t.Error(got)
	}
}

func TestOtherMovementHasNoAbsences(t *testing.T) {
	off := load.Options{Settings: trace.Settings{trace.AbsentNodes: {Value: "off"}}}
	const start = "$n0 set X_ 1\n$n0 set Y_ 1\n"
	legs := func(firstX int, times ...int) (text string) {
		for i, at := range times {
			text += fmt.Sprintf("$ns at %d \"$n0 setdest %d 1 1\"\n", at, firstX+i)
		}
		return start + text
	}
	for _, text := range []string{
		readFile(t, "movement/setdest-v1.tcl"), readFile(t, "movement/setdest-v2.tcl"), readFile(t, "movement/bonn.ns_movements"),
		legs(2, 5, 6, 7, 8), legs(1, 5, 6, 9, 14), legs(1, 20, 40, 60),
	} {
		s, err := loadTexts(t, off, text)
		if err != nil || len(s.Changes) > 0 {
			t.Fatalf("%v, with changes in %.80q", err, text)
		}
		wantWarning(t, s, "no input says that a node is ever absent, so nodes.absent has no effect")
	}
}

func TestScriptsUseTheNodesOfATrackFile(t *testing.T) {
	fcd := readFile(t, "sumo/fcd.xml")
	byName := strings.NewReplacer("node_(1)", "node_(src)", "node_(0)", "node_(dst)").Replace(readFile(t, "sumo/traffic.tcl"))
	for _, prefix := range []string{"", "foreach unused {1} {}\n"} { // without Tcl, and on it
		s := mustLoad(t, prefix+byName+"$node_(mast) set X_ 7\n$node_(mast) set Y_ 8\n", fcd)
		if flow := s.Flows[0]; flow.Source.Node != 1 || flow.Destination.Node != 0 || len(s.Warnings) > 0 {
			t.Errorf("the flow is from %v to %v, with the warnings %q", flow.Source, flow.Destination, s.Warnings)
		}
		if got := whereAt(s, 0); !strings.HasSuffix(got, "; 5:mast 7.0,8.0,0") {
			t.Error(got)
		}
	}

	twoNodes := strings.Replace(sourcing("node_(0)", "node_(1)"), "AODV", "AODV -propType Propagation/TwoRayGround", 1)
	s := mustLoad(t, twoNodes, "$node_(1) set X_ 9\n$ns_ at 1 {$node_(0) setdest 5 5 5}\n", fcd)
	if got := whereAt(s, 3); !strings.HasPrefix(got, "0:dst 401.6,9.8,0; 1:src 1.6,9.8,0; 2:early 198.4,385.9,0") {
		t.Error(got)
	}
	wantWarning(t, s, "c: another input also places or moves nodes 0, 1, but this file's movement is used")
	wantWarning(t, s, "c: this has 5 nodes, and the script creates 2")
	if hasWarning(s, "lacks a start") || s.Duration != 30000*trace.Second {
		t.Errorf("%v, %q", s.Duration, s.Warnings)
	}

	if _, err := loadTexts(t, load.Options{}, fcd, "0 1 2\n"); err == nil || !strings.Contains(err.Error(), "give one of them") {
		t.Error(err)
	}
}

// readAmong reads the inputs in a folder that has the given files.
func readAmong(t *testing.T, files map[string]string, inputs ...string) (*load.Inputs, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return load.Read(inputs, load.Options{AllowIncomplete: true})
}

func TestBonnMotionsParametersGiveTheDuration(t *testing.T) {
	in, err := readAmong(t, map[string]string{"s.movements": "0 1 2 10 5 5\n", "s.params": "model=Static\nduration=60.0\n"}, "s.movements")
	if err != nil {
		t.Fatal(err)
	}
	if in.Scenario.Duration != 60*trace.Second || !slices.Contains(in.Files, "s.params") {
		t.Errorf("got %v from %q", in.Scenario.Duration, in.Files)
	}
}

func TestANamFileGivesTheStartsThatATraceLacks(t *testing.T) {
	run, nam := readFile(t, "nam/row.tr"), readFile(t, "nam/row.nam")
	other, early := readFile(t, "nam/other.nam"), readFile(t, "nam/early.nam")
	silent := withoutLines(nam, func(line string) bool { return strings.HasPrefix(line, "r ") })
	agents := withoutLines(run, func(line string) bool { return strings.Contains(line, " RTR ") })
	rounded := regexp.MustCompile(`(?m)^(. \d+\.\d{6})\d{3}`).ReplaceAllString(run, "$1")
	otherSend := regexp.MustCompile(`(?m)^h -t 1(\.\d+ -s 2 )`).ReplaceAllString(nam, "h -t 0$1")
	type files = map[string]string
	for name, c := range map[string]struct {
		files          files
		given, warning string
		x              float64 // of node 2; 0 if no input may place it
	}{
		"beside":              {files{"row.nam": nam}, "", "row.nam: this lies beside the trace and is of the same run, so it gives the start of nodes 0-2", 400},
		"under another name":  {files{"a.nam": other, "b.nam": nam, "row.nam": other}, "", "b.nam: this lies beside", 400},
		"only agents traced":  {files{"row.nam": nam, "row.tr": agents}, "", "is of the same run", 400},
		"times rounded":       {files{"row.nam": nam, "row.tr": rounded}, "", "is of the same run", 400},
		"of another run":      {files{"row.nam": other}, "", "row.nam: this lies beside the trace, but is not used, since the trace lacks its packet", 0},
		"a relay sends early": {files{"row.nam": otherSend}, "", "the trace lacks its packet", 0},
		"a mover elsewhere":   {files{"row.nam": strings.ReplaceAll(nam, "-x 600", "-x 610")}, "", "disagree on the start of node 3", 0},
		"with no receptions":  {files{"row.nam": silent}, "", "it has no reception", 0},
		"damaged":             {files{"row.nam": nam + "n -t 9 -s 1 -x ? -y 1\n"}, "", "it is damaged (row.nam:", 0},
		"drawn too soon":      {files{"row.nam": early}, "", "this does not give the start of nodes 0-2: node 3 sets out from another place", 0},
		"given":               {files{"a": silent}, "a", "", 400},
		"given, of other run": {files{"a": other, "row.nam": nam}, "a", "a: this is not of the trace's run", 410},
		"a movement file too": {files{"a": nam, "b": "$n2 set X_ 400.2\n$n2 set Y_ 20\n"}, "a b", "", 400.2},
	} {
		if c.files["row.tr"] == "" {
			c.files["row.tr"] = run
		}
		in, err := readAmong(t, c.files, append(strings.Fields(c.given), "row.tr")...)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		s, isGiven := in.Scenario, !slices.Contains(slices.Concat(in.Unplaced, in.Estimated), 2)
		if isGiven != (c.x != 0) || isGiven && s.Nodes[2].Start != (trace.Position{X: c.x, Y: 20}) || !hasWarning(s, c.warning) {
			t.Errorf("%s: node 2 is at %v (given: %v), with the warnings %q", name, s.Nodes[2].Start, isGiven, s.Warnings)
		}
		if isGiven && len(in.Files) < 2 {
			t.Errorf("%s: the files read are %q", name, in.Files)
		}
	}
}

func TestANamFileServesAsAMovementFile(t *testing.T) {
	nam, early, traffic := readFile(t, "nam/row.nam"), readFile(t, "nam/early.nam"), readFile(t, "sumo/traffic.tcl")
	s := mustLoad(t, nam, traffic)
	if got := whereAt(s, 1.4); got != "0 0.0,0.0,0; 1 200.0,10.0,0; 2 400.0,20.0,0; 3 600.0,40.0,0" || len(s.Flows) != 1 {
		t.Error(got, s.Flows)
	}
	if _, err := loadTexts(t, load.Options{}, early, traffic); err == nil || !strings.Contains(err.Error(), "before it placed them") {
		t.Error(err)
	}
}
