package otcl

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/flattcl"
	"github.com/nsreplay/nsreplay/trace/internal/ns2objects"
)

func TestMain(m *testing.M) {
	if len(os.Args) == 2 && os.Args[1] == "serve" {
		if Serve(os.Stdin, os.Stdout) != nil {
			os.Exit(1)
		}
		return
	}
	m.Run()
}

// opening is three lines, which make nodes $a and $b.
const opening = "set ns [new Simulator]\n$ns node-config -adhocRouting AODV\nforeach v {a b} {set $v [$ns node]; [set $v] set X_ 1; [set $v] set Y_ 1}\n"

const closing = "\n$ns at 10 \"$ns halt\"\n$ns run\n"

func jobOf(text string) Job {
	return Job{Sources: []Source{{Name: "s.tcl", Text: []byte(text), Role: RoleOf([]byte(text))}}, Seed: 1}
}

func noInput(string) (string, bool) { return "", false }

func isolated(t testing.TB, job Job, ask Ask) (*Result, error) {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	return RunIsolated([]string{self, "serve"}, job, ask)
}

func mustRun(t *testing.T, job Job) *Result {
	t.Helper()
	result, err := Run(job, noInput)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestAScriptStartsAndWritesNothing(t *testing.T) {
	folder := t.TempDir()
	t.Chdir(folder)
	t.Setenv("TMPDIR", folder)
	if err := os.WriteFile("kept", []byte("text"), 0o600); err != nil {
		t.Fatal(err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close() //nolint:errcheck // nothing was written
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	mustRun(t, jobOf(opening+`
		exec touch made; exec sh -c "echo x > made"; close [open "|touch made" w]
		foreach mode {w a w+ {WRONLY CREAT} r+} {set f [open kept $mode]; puts $f spoilt; close $f}
		set f [open made w]; puts $f x; close $f
		file delete kept; file mkdir folder; file rename kept moved; file copy kept copied
		foreach attempt {
			{socket 127.0.0.1 `+port+`} {load libc.so.6} {interp create other} {interp invokehidden {} exec touch made}
			{::tcl::file::delete kept} {::tcl::file::mkdir folder} {::tcl::file::tempfile} {tcl:file:delete kept} {open /dev/zero} {source .}
		} {if {![catch $attempt]} {error "allowed: $attempt"}}
	`+closing))
	entries, _ := os.ReadDir(folder)
	if text, _ := os.ReadFile("kept"); len(entries) != 1 || string(text) != "text" {
		t.Errorf("the folder has %v, and the file %q", entries, text)
	}
}

func TestLimitsHold(t *testing.T) {
	for body, want := range map[string]string{
		"while 1 {catch {while 1 {}}}":                             "s.tcl:4: the script is stopped at the limit of 0.5 s",
		"proc again {} {$::ns at [$::ns now] again}; again":        "stopped at the limit of 0.5 s",
		"expr {7**200000000}":                                      "stopped at the limit of 0.5 s", // one long command
		"while 1 {lappend all [string repeat [incr i] 10000000]}":  "stopped at the limit of 0.25 GiB",
		"string repeat [string repeat x 1000000] 2000":             "stopped at the limit of 0.25 GiB",
		"proc deep {} {deep}; deep":                                "too many nested evaluations",
		"set f [open x w]; puts $f {source x}; close $f; source x": "more than 50 deep",
		"while 1 {$ns node}":                                       "more nodes than the limit",
	} {
		t.Run(body, func(t *testing.T) {
			t.Parallel()
			job := jobOf(opening + body + closing)
			if job.MemoryLimit = 256 << 20; strings.Contains(want, "0.5 s") {
				job.TimeLimit, job.MemoryLimit = 500*time.Millisecond, 0
			} else if strings.Contains(want, "nodes") {
				job.MemoryLimit = 0
			}
			if _, err := isolated(t, job, noInput); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %s", err, want)
			}
		})
	}
}

func TestTheChildGivesWhatThisProcessDoes(t *testing.T) {
	job := jobOf(opening + "puts -nonewline {Speed? }; $ns at 1 \"$a setdest 5 5 [gets stdin]\"" + closing)
	ask := func(prompt string) (string, bool) { return "7", prompt == "Speed? " }
	want, err := Run(job, ask)
	if got, childErr := isolated(t, job, ask); err != nil || childErr != nil || !reflect.DeepEqual(got, want) || got.Scenario.Moves[0].Speed != 7 {
		t.Errorf("got %+v, %v; want %+v, %v", got, childErr, want, err)
	}
}

func TestErrorsHaveTheirLine(t *testing.T) {
	for body, want := range map[string]string{
		"\nset x $missing": `s.tcl:5: can't read "missing"`,
		"for {set i 0} {$i < 2} {incr i} {\n\nset x $no\n}": `s.tcl:6: can't read "no"`,
		"proc p {} {\nset x [expr 1/0]\n}\n$ns at 1 p":      "s.tcl:5: divide by zero",
		"if 1 {\n\n$a setdest 1 2\n}":                       `s.tcl:6: expected "$node setdest X Y SPEED"`,
		"\n$ns at 1 \"$a setdst 1 2 3\"":                    `s.tcl:5: "setdst" is not a method of a node`,
		"$ns at 2 {$ns at 1 {}}":                            "s.tcl:4: a command is scheduled for 1 s, but it is already 2 s",
		"set x 1 # one":                                     "s.tcl:4: wrong # args",
		"\n\x1b[32mset x 1":                                 "s.tcl:5: the line holds a terminal's colour codes",
		"stray word":                                        `s.tcl:4: "stray" is not a command`,
		"new Agent/Blackhole":                               "s.tcl:4: stock ns-2 has no class Agent/Blackhole",
		"$ns node-config \\\n-ifqType Queue/Mine":           "s.tcl:4: stock ns-2 has no class Queue/Mine",
		"source gone.tcl":                                   "s.tcl:4: gone.tcl is missing",
		"puts {usage: s.tcl N}; catch {exit 1}":             `s.tcl:4: the script exits before $ns run, after printing "usage: s.tcl N"`,
	} {
		if _, err := Run(jobOf(opening+body+closing), noInput); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestWhatIsNotModelledIsAGap(t *testing.T) {
	const flow = "\n$ns at 1 \"[[$ns create-connection TCP/Fack $a TCPSink $b 0] attach-app FTP] start\""
	for body, want := range map[string]trace.Gap{
		"$ns node-config -macType Mac/Tdma; $ns node":  {What: "the MAC Mac/Tdma", Key: "mac.type", Value: "802.11"},
		"$ns node-config -ifqType Queue/SFQ; $ns node": {What: "the queue Queue/SFQ", Key: "queue.type", Value: "priority"},
		flow[1:]:                                 {What: "the variant Agent/TCP/Fack", Key: "tcp.variant", Value: "newreno"},
		"$ns duplex-link $a $b 1Mb 1ms DropTail": {What: "a wired link", Key: "scenario.unmodelled", Value: "leave-out"},
		"[new Agent/RTCP] start":                 {What: "the traffic of Agent/RTCP", Key: "scenario.unmodelled", Value: "leave-out"},
		"[$a set ragent_] rt-purge":              {What: "the command rt-purge to a node's Agent/AODV", Key: "scenario.unmodelled", Value: "leave-out"},
	} {
		want.Origin = trace.Origin{File: "s.tcl", Line: 4}
		if got := mustRun(t, jobOf(opening+body+closing)).Scenario.Gaps; !reflect.DeepEqual(got, []trace.Gap{want}) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	s := mustRun(t, jobOf("Agent/ZRP set radius_ 2\n"+strings.Replace(opening, "AODV", "ZRP", 1)+closing)).Scenario
	if s.Protocol != "zrp" || !strings.Contains(s.Warnings[0], "s.tcl:1: stock ns-2 has no class Agent/ZRP") {
		t.Errorf("got %+v", s)
	}
}

func TestChanceFollowsTheSeedUnlessTheScriptSeedsIt(t *testing.T) {
	for body, follows := range map[string]bool{
		"set x [expr rand()]": true, "expr srand(5); set x [expr rand()]": false, "expr srand([clock seconds]); set x [expr rand()]": true,
		"set x [[new RNG] uniform 0 1]": true, "$defaultRNG seed 3; set x [[new RNG] uniform 0 1]": false,
		"ns-random 0; set x [expr [ns-random] % 1000]": true, "ns-random 4; set x [expr [ns-random] % 1000]": false, "set x 5": false,
	} {
		job := jobOf(opening + body + "; $a set Z_ $x" + closing)
		first, again := mustRun(t, job), mustRun(t, job)
		job.Seed = 2
		if differs := mustRun(t, job).Scenario.Nodes[0] != first.Scenario.Nodes[0]; differs != follows || first.Random != follows || !reflect.DeepEqual(first, again) {
			t.Errorf("%s: another seed differs: %v; said to be random: %v", body, differs, first.Random)
		}
	}
}

func TestWhereTheRunEnds(t *testing.T) {
	const ticking = "proc tick {} {$::a setdest 5 5 1; $::ns after 1 tick}; tick\n"
	for _, c := range []struct {
		body       string
		until, end trace.Time
		moves      int
	}{
		{ticking + "$ns at 3.5 exit", 0, 3500, 4},
		{ticking + "$ns at 3.5 exit", 5500, 3500, 6},
		{ticking, 2500, 0, 3},
		{"set f [open t w]; $ns trace-all $f; $ns at 3 \"close $f\"; $ns at 4 \"$ns halt\"", 0, 3000, 0},
		{ticking + "$ns at 3.5 misspelt", 0, 3500, 4},
		{"$ns at 19.5 {expr 1/[[new Agent/LossMonitor] set npkts_]}; $ns at 20 exit", 0, 20000, 0},
		{"proc finish {} {expr 1/[[new Agent/LossMonitor] set npkts_]; exit}; $ns at 3 finish; $ns at 9 \"$a setdest 5 5 1\"", 0, 3000, 0},
	} {
		job := jobOf(opening + c.body + "\n$ns run\nerror {never reached}")
		job.Until = c.until * trace.Millisecond
		if s := mustRun(t, job).Scenario; s.Duration != c.end*trace.Millisecond || len(s.Moves) != c.moves {
			t.Errorf("%+v: ends at %v, with %d moves", c, s.Duration, len(s.Moves))
		}
	}
}

func TestNodesKeepTheSettingsOfTheirCreation(t *testing.T) {
	const path = "../../../testdata/scripts/radio.tcl"
	s := mustRun(t, Job{Sources: []Source{{Name: path, Role: Main}}}).Scenario
	got := map[string]string{}
	for key, setting := range s.Settings {
		got[key] = setting.Value
	}
	want := map[string]string{
		"radio.tx_power": "0.2", "radio.rx_threshold": "1e-10", "radio.frequency": "2.4e9", "radio.antenna_height": "2", "radio.propagation": "shadowing",
		"radio.path_loss_exponent": "2.2", "radio.shadowing_deviation": "1", "mac.data_rate": "1.1e+07", "mac.rts_threshold": "3000", "queue.length": "50",
		"energy.tx_power": "0.9", "energy.rx_power": "0.5", "energy.idle_power": "0.01", "radio.cutoff": "new-trace",
	}
	if !reflect.DeepEqual(got, want) || s.Settings["mac.data_rate"].Origin != (trace.Origin{File: path, Line: 6}) || len(s.Warnings) > 0 {
		t.Errorf("got %v, with %q", s.Settings, s.Warnings)
	}
	for i, want := range []trace.Node{{Battery: 50}, {Battery: 50, Radio: trace.NodeRadio{SenseThreshold: 1e-12}}, {Battery: 20, Radio: trace.NodeRadio{Power: 0.5}}} {
		if node := s.Nodes[i]; node.Battery != want.Battery || node.Radio != want.Radio {
			t.Errorf("got %+v, want %+v", node, want)
		}
	}
}

func TestPathsAreTriedFromTheWorkingFolderAndThenTheScripts(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"both": "$a set Z_ 1", "project/both": "$a set Z_ 2", "project/beside": "$b set Z_ 3", "project/far": "$ns at 1 \"$a setdest 1 1 4\"",
		"given/named": "$ns at 2 \"$a setdest 1 1 5\"", "given/extra": "$ns_ at 3 \"$node_(1) setdest 1 1 6\"",
		"project/s.tcl": opening + "source both; source beside; source /home/somebody/far; source named" + closing,
	} {
		if err := os.MkdirAll(filepath.Dir(name), 0o700); err != nil || os.WriteFile(name, []byte(text), 0o600) != nil {
			t.Fatal(name, err)
		}
	}
	s := mustRun(t, Job{Sources: []Source{{Name: "given/named"}, {Name: "project/s.tcl", Role: Main}, {Name: "given/extra"}}}).Scenario
	got := []float64{s.Nodes[0].Start.Z, s.Nodes[1].Start.Z}
	for _, move := range s.Moves {
		got = append(got, move.Speed)
	}
	if !reflect.DeepEqual(got, []float64{1, 3, 4, 5, 6}) {
		t.Errorf("got %v", got)
	}
}

func BenchmarkScriptOf200Lines(b *testing.B) {
	job := jobOf(opening + strings.Repeat("$ns at [expr rand()] \"[$ns node] setdest 5 5 1\"\n", 195) + closing)
	for b.Loop() {
		if _, err := isolated(b, job, noInput); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkMovementFile(b *testing.B) {
	var text strings.Builder
	for i := range 200_000 {
		fmt.Fprintf(&text, "$ns_ at %d.123456789012 \"$node_(%d) setdest 123.456789012345 678.901234567890 1.234567890123\"\n", i/100, i%2)
	}
	b.Run("alone", func(b *testing.B) {
		for b.Loop() {
			built := ns2objects.New(1)
			if err := flattcl.NewReader(built, nil).Read(strings.NewReader(text.String()), "m"); err != nil || built.Run() != nil {
				b.Fatal(err)
			}
		}
	})
	job := jobOf(opening + "set ns_ $ns; set node_(0) $a; set node_(1) $b; source m; $ns run")
	job.Sources = append(job.Sources, Source{Name: "m", Text: []byte(text.String())})
	b.Run("sourced", func(b *testing.B) {
		for b.Loop() {
			if _, err := Run(job, noInput); err != nil {
				b.Fatal(err)
			}
		}
	})
}
