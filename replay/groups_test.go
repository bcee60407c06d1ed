package replay

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/ns2"
)

// These tests hold the script reader's tables of variables and methods against real ns-2.

// busyScript has every class of the tables in use: a moving relay, full queues, batteries, errors, and each kind of flow.
func busyScript(protocol string) *drawnScript {
	if protocol == withExt {
		return busyExtScript()
	}
	s := &drawnScript{Rand: rand.New(rand.NewPCG(1, 0)), seed: 1, protocol: protocol, seconds: 6, nodes: 4, batteries: true}
	s.defaults = []string{"Agent/DSDV set perup_ 1"}
	s.mac, s.withErrors = plainMAC, true
	if s.usesRED = protocol == "DSDV"; s.usesRED {
		s.defaults = append(s.defaults, "Queue/RED set q_weight_ 0.1", "Queue/RED set thresh_ 1")
		s.later = append(s.later, "foreach i {0 1 2 3} {$node($i) reset}")
	}
	s.drawNetwork()
	s.addFlow("TCP/Reno", "TCPSink/DelAck", "FTP")
	s.addFlow("TCP/Newreno", "TCPSink", "Traffic/CBR")
	s.addFlow("UDP", "LossMonitor", "Traffic/CBR")
	s.addFlow("UDP", "Null", "Traffic/Exponential")
	s.addFlow("TCP/Vegas", "TCPSink", "FTP")
	s.addFlow("TCP/Sack1", "TCPSink/Sack1/DelAck", "FTP")
	for i := range s.flows {
		s.atf(0.5+0.1*float64(i), "$app(%d) start", i)
	}
	s.atf(0.1, "$node(1) setdest 2500 1500 120")
	return s
}

// runOnNS2 returns what happened to each packet, and when, with the energy left.
func runOnNS2(t *testing.T, s *drawnScript) (events []expectation) {
	t.Helper()
	folder := t.TempDir()
	if printed, err := runNS2(t, folder, s.String()); err != nil {
		t.Fatalf("ns-2 failed: %v\n%s", err, printed[max(0, len(printed)-1500):])
	}
	text, err := os.ReadFile(filepath.Join(folder, "out.tr"))
	must(t, err)
	reader := ns2.NewReader(bytes.NewReader(text), "ns-2's trace")
	for reader.Scan() {
		if e := reader.Event(); e.Layer != 0 {
			events = append(events, expectation{step: stepOf(e), time: e.Time, left: e.Energy.Left})
		}
	}
	must(t, reader.Err())
	if !slices.ContainsFunc(events, func(e expectation) bool { return e.layer == trace.Agent && e.kind == trace.Receive }) {
		t.Fatal("the script delivers nothing")
	}
	return events
}

// setIdleVariables gives every variable that is said to change nothing a trial value: on
// its class, on each object before the run, and again during it. It notes those that it has set.
func setIdleVariables(s *drawnScript, variables []stockVariable, tried map[string]bool) {
	for _, v := range variables {
		objects := s.objectsOf(v.class)
		if v.onClass != "nothing" && v.onObject != "nothing" || len(objects) == 0 {
			continue
		}
		tried[v.class+" "+v.name] = true
		first, last := v.trials[0], v.trials[len(v.trials)-1]
		if v.onClass == "nothing" {
			s.defaults = append(s.defaults, fmt.Sprintf("%s set %s %s", v.class, v.name, last))
		}
		for _, object := range objects {
			if v.onObject == "nothing" && object.name != "" {
				s.later = append(s.later, fmt.Sprintf("%s set %s %s", object.name, v.name, first))
				s.atf(2.5, "%s set %s %s", object.name, v.name, last)
			}
		}
	}
}

// callIdleMethods calls every method that is said to change nothing, before the run and during it.
func callIdleMethods(s *drawnScript, methods [][]string, tried map[string]bool) {
	const arguments = "set nam [open out.nam w]\nset tracer [new Trace/Generic]\n$tracer attach $nam"
	if s.network[1] != arguments {
		s.network = slices.Insert(s.network, 1, arguments)
		s.later = append(s.later, "set tcp $source(0)")
	}
	for _, row := range methods {
		class, method, args := row[0], row[1], strings.TrimPrefix(strings.ReplaceAll(row[2], "$node", "$node(1)"), "-")
		for _, object := range s.objectsOf(class) {
			tried[class+" "+method] = true
			command := fmt.Sprintf("%s %s %s", object.name, method, args)
			if row[3] == "first" { // before the nodes are created
				s.network = slices.Insert(s.network, 2, command)
				continue
			}
			s.later = append(s.later, command, fmt.Sprintf("$ns at 2.6 {%s}", command))
		}
	}
}

func TestWhatIsSaidToChangeNothingChangesNothingOnNS2(t *testing.T) {
	needNS2(t)
	t.Parallel()
	variables, methods, tried := readVariables(t), readTable(t, "methods.tsv"), map[string]bool{}
	for _, protocol := range []string{"AODV", "AOMDV", "DSDV", "DSR", withExt} {
		plain := runOnNS2(t, busyScript(protocol))
		odd := busyScript(protocol)
		setIdleVariables(odd, variables, tried)
		if protocol != withExt { // whose PHY lacks those for energy
			callIdleMethods(odd, methods, tried)
		}
		if !slices.Equal(runOnNS2(t, odd), plain) {
			t.Fatalf("under %s these change the run: %s", protocol, findCulprits(t, protocol, plain, variables, methods))
		}
	}
	for _, v := range variables {
		if (v.onClass == "nothing" || v.onObject == "nothing") && !tried[v.class+" "+v.name] {
			t.Errorf("no script has an object on which to try %s %s", v.class, v.name)
		}
	}
	for _, row := range methods {
		if !tried[row[0]+" "+row[1]] {
			t.Errorf("no script has an object on which to try %s %s", row[0], row[1])
		}
	}
}

// findCulprits tries each variable and method on its own.
func findCulprits(t *testing.T, protocol string, plain []expectation, variables []stockVariable, methods [][]string) []string {
	var culprits []string
	try := func(add func(*drawnScript, map[string]bool)) {
		s, tried := busyScript(protocol), map[string]bool{}
		if add(s, tried); len(tried) > 0 && !slices.Equal(runOnNS2(t, s), plain) {
			culprits = slices.AppendSeq(culprits, maps.Keys(tried))
		}
	}
	for i := range variables {
		try(func(s *drawnScript, tried map[string]bool) { setIdleVariables(s, variables[i:i+1], tried) })
	}
	for i := range methods { // with the first, which opens the file for nam that many need
		try(func(s *drawnScript, tried map[string]bool) {
			callIdleMethods(s, methods[:1], map[string]bool{})
			callIdleMethods(s, methods[i:i+1], tried)
		})
	}
	return culprits
}

const reportProcs = `proc reportClass {class} {
    foreach above [concat $class [$class info heritage]] {
        if {$above in {SplitObject Object}} continue
        foreach name [$above info vars] {puts "has $above $name [$above set $name]"}
    }
}
proc reportObject {class object} {
    foreach name [$object info vars] {puts "has $class $name"}
}`

// The reader tells a user that ns-2 ignores any variable that the table lacks, so the table must lack none.
func TestTheTableHasEveryVariableThatNS2Reports(t *testing.T) {
	needNS2(t)
	t.Parallel()
	stock := map[string]string{}
	for _, v := range readVariables(t) {
		stock[v.class+" "+v.name] = v.stock
	}
	for _, protocol := range []string{"AODV", "AOMDV", "DSDV", "DSR", withExt} {
		s := busyScript(protocol)
		s.defaults, s.later = []string{reportProcs}, nil
		for _, object := range s.objects {
			s.defaults = append(s.defaults, "reportClass "+object.class)
			if object.name != "" {
				s.later = append(s.later, fmt.Sprintf("reportObject %s %s", object.class, object.name))
			}
		}
		s.later = append(s.later, "exit 0")
		printed, err := runNS2(t, t.TempDir(), s.String())
		if err != nil || strings.Count(printed, "has ") < 300 {
			t.Fatalf("%v\n%s", err, printed)
		}
		for line := range strings.Lines(printed) {
			if words := strings.Fields(line); len(words) >= 3 && words[0] == "has" {
				checkListed(t, stock, words[1], words[2], words[3:])
			}
		}
	}
}

// checkListed looks for a variable under class and the classes above it, and compares its default if one is given.
func checkListed(t *testing.T, stock map[string]string, class, name string, value []string) {
	for above := class; above != ""; above = above[:max(0, strings.LastIndexByte(above, '/'))] {
		if listed, found := stock[above+" "+name]; found {
			if len(value) > 0 && listed != value[0] && listed != "-" {
				t.Errorf("%s %s is %s in ns-2, and %s in the table", class, name, value[0], listed)
			}
			return
		}
	}
	t.Errorf("the table lacks %s %s", class, name)
	stock[class+" "+name] = "-" // so that it is named once
}
