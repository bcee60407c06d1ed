package otcl

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

const pingAgents = `foreach v {a b} {set ping($v) [new Agent/Ping]; $ns attach-agent [set $v] $ping($v)}
$ns connect $ping(a) $ping(b)
$ns at 1 "$ping(a) send"
`

func TestARecvThatActsOnTheRunIsAGap(t *testing.T) {
	const helpers = "\nproc report {text} {puts $text}\nproc again {agent} {report x; $agent send}\nproc loop {} {loop}\n"
	for body, acts := range map[string]bool{
		``: false,
		`$self instvar node_; puts "node [$node_ id] at [[Simulator instance] now] got an answer from $from, so send more"`: false,
		"global sum\nif {$ms > 5 && $from eq 1} {incr sum; report [$self set packetSize_]} else {loop}":                     false,
		`global ns; $ns trace-annotate "an answer"`:                                                                         false,
		`$self send`:                         true,
		`if {$ms > 5} { again $self }`:       true,
		`[Simulator instance] at 5 "report"`: true,
		`$self set packetSize_ 100`:          true,
		`exit`:                               true,
	} {
		script := opening + "Agent/Ping instproc recv {from ms} {" + body + "}" + helpers + pingAgents + closing
		if gaps := mustRun(t, jobOf(script)).Scenario.Gaps; len(gaps) > 0 != acts {
			t.Errorf("%s: got the gaps %v", body, gaps)
		}
	}
}

func TestAPingAgentAnswersItsOwnPeer(t *testing.T) {
	const third = `set c [$ns node]; $c set X_ 1; $c set Y_ 1; set ping(c) [new Agent/Ping]; $ns attach-agent $c $ping(c)
$ns at 2 "$ns connect $ping(b) $ping(c); $ping(b) set packetSize_ 99"
$ns at 3 "$ping(a) send"`
	s := mustRun(t, jobOf(opening+pingAgents+third+closing)).Scenario
	var got []string
	for _, f := range s.Flows {
		got = append(got, fmt.Sprintf("%s %d-%d %d %d %d", f.Kind, f.Source.Node, f.Destination.Node, f.PacketSize, len(f.Packets), len(f.Steps)))
	}
	if want := []string{"recorded 0-1 0 2 0", "echo 1-0 64 0 2", "echo 1-2 99 0 1"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if !strings.Contains(strings.Join(s.Warnings, "\n"), "ns-2 stops at the first answer") {
		t.Errorf("the lack of recv is not told: %q", s.Warnings)
	}
}
