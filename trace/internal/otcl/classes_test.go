package otcl

import (
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
)

// wantResults runs each script after the others' common start, and compares its result.
func wantResults(t *testing.T, start string, cases [][2]string) {
	t.Helper()
	for _, c := range cases {
		check := list("set", "got") + " [" + list("eval", c[0]) + "]\nif {$got ne " + list(c[1]) + `} {error "got $got"}`
		if _, err := Run(jobOf(opening+start+"\n"+check+closing), noInput); err != nil {
			t.Errorf("%s: %v, want %s", c[0], err, c[1])
		}
	}
}

// The results are those of real ns-2.
func TestClassesBehaveAsInOTcl(t *testing.T) {
	wantResults(t, `
		Class A; Class B -superclass A; Class C -superclass A; Class D -superclass {B C}
		foreach c {A B C D} {$c instproc m {args} "concat $c \$args \[\$self next\]"}
		A instproc init {args} {$self instvar {long l} table; set l $args; set table(1) 2}
		B instproc init {args} {eval $self next $args}
		D d 1 2`, [][2]string{
		{"d m x", "D x B C A"},
		{"d proc m {} {concat own [$self next]}; d m", "own D B C A"},
		{"list [d set long] [d set table(1)] [d array names table] [lsort [d info vars]]", "{1 2} 2 1 {long table}"},
		{"list [D info heritage] [D info superclass] [D info instances] [d info class] [d info class A]", "{B C A Object} {B C} d D 1"},
		{"A set k 3; list [A set k] [catch {d set k}]", "3 1"},
		{"A proc z {} {list $self $proc $class}; A z", "A z {}"},
		{"A instproc z {{n 1}} {list $self $proc $class $n}; d z", "d z A 1"},
		{"Class P; P instproc age {n} {$self set years $n}; P create p -age 4; p set years", "4"},
		{"A instproc destroy {} {set ::gone $self; $self next}; delete d; set gone", "d"},
		{"Class Timer; Timer t; catch {t sched 1}", "1"},
		{"proc node {} {return mine}; A instproc z {} {node}; d z", "mine"},
		{"Agent/TCP instproc narrow {} {$self instvar window_; incr window_ -5}; set t [new Agent/TCP]; $t narrow; $t set window_", "15"},
		{"Node instproc rate {} {$self instvar mac_; $mac_(0) set CWMin_}; $a rate", "31"},
		{"Node instproc note {} {$self instvar seen; set seen(x) 1}; $a note; $a set seen(x)", "1"},
		{"list [$ns bw_parse 2kB] [expr {[bw_parse 1Mb] / 3000000 > 0}]", "16000.0 1"},
		{"set u [new Agent/UDP]; set before [$u set dst_addr_]; $a attach $u; $b attach [set n [new Agent/Null]] 7; $ns connect $u $n\n" +
			"list $before [$u set dst_addr_] [$u set dst_port_]", "-1 1 7"},
	})
}

func TestFilesReadBack(t *testing.T) {
	wantResults(t, "", [][2]string{
		{"set f [open x w+]; puts $f one; puts $f two nonewline; seek $f 0; list [gets $f] [tell $f] [read $f]", "one 4 two"},
		{"set f [open x w]; chan puts $f one; chan close $f; chan gets [open x] line; set line", "one"},
		{"set f [open x w]; $ns trace-all $f; puts [$ns get-ns-traceall] one; tell $f", "4"},
	})
}

func TestFaultsInClassesHaveTheirLine(t *testing.T) {
	for body, want := range map[string]string{
		"Class A\n[new A] fly":                                 `s.tcl:5: A has no method "fly"`,
		"Class A\n[new A] set x":                               `s.tcl:5: can't read "x": no such variable`,
		"Class A\nA instproc m {} {\nset x $y\n}\n[A a] m":     `s.tcl:6: can't read "y"`,
		"Class A -superclass Agent/Mine":                       "s.tcl:4: stock ns-2 has no class Agent/Mine",
		"Class A; Class B -superclass A\nA superclass B":       "s.tcl:5: A cannot be above itself",
		"Class A; A instproc m {} {$self m}; [A a] m":          "s.tcl:4: too many nested evaluations",
		"source ../mobility/dsr.tcl\ndsr-create-mobile-node 0": "s.tcl:5: dsr-create-mobile-node makes nodes in the way that came before node-config",
	} {
		if _, err := Run(jobOf(opening+body+closing), noInput); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestCallbackOfAnOwnClassIsWarnedOf(t *testing.T) {
	s := mustRun(t, jobOf(opening+"Class Echo -superclass Agent/UDP; Echo instproc process_data {size data} {}"+closing)).Scenario
	if got := strings.Join(s.Warnings, ""); !strings.Contains(got, "s.tcl:4: ns-2 would call Echo's process_data by itself") {
		t.Errorf("got %q", got)
	}
}

func TestOldestSourcesAreTodays(t *testing.T) {
	s := mustRun(t, jobOf(opening+`
		set agent [new Agent/CBR/UDP]; set sink [new Agent/Null]
		$a attach $agent; $b attach $sink; $ns connect $agent $sink
		set source [new Traffic/Pareto]
		foreach {name value} {packet-size 1500 burst-time 2s idle-time 1ms rate 10k shape 2.5} {$source set $name $value}
		$agent attach-traffic $source
		$ns at 1 "$agent start"; $ns at 3 "$agent stop"`+closing)).Scenario
	bursts := trace.Bursts{On: 2 * trace.Second, Off: trace.Millisecond, Shape: 2.5}
	if f := s.Flows[0]; f.Kind != trace.Pareto || f.PacketSize != 1500 || f.SegmentSize != 1000 || f.Rate != 10e3 || f.Bursts != bursts ||
		len(f.Steps) != 2 || f.Origin.Line != 7 || len(s.Warnings) > 0 {
		t.Errorf("got %+v, with %q", f, s.Warnings)
	}
}

func TestAWiredLinkMayBeTunedAndWatched(t *testing.T) {
	s := mustRun(t, jobOf(opening+`$ns duplex-link $a $b 1Mb 1ms RED
		[[$ns link $a $b] queue] set limit_ 5
		incr drops [[$ns monitor-queue $a $b stdout] set pdrops_]`+closing)).Scenario
	if len(s.Gaps) != 1 || len(s.Warnings) != 1 || !strings.HasPrefix(s.Warnings[0], "s.tcl:6: the script reads pdrops_, but counters") {
		t.Errorf("got %+v, with %q", s.Gaps, s.Warnings)
	}
}
