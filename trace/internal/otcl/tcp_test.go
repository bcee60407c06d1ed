package otcl

import (
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
)

func TestTelnetIsAPoissonStreamOfSegments(t *testing.T) {
	const telnet = `set tcp [$ns create-connection TCP $a TCPSink $b 0]; $tcp set packetSize_ 300
set app [$tcp attach-app Telnet]; $ns at 1 "$app start"; $app set interval_ `
	s := mustRun(t, jobOf(opening+telnet+"0.25"+closing)).Scenario
	if len(s.Gaps) > 0 || len(s.Flows) != 1 {
		t.Fatalf("got %+v", s)
	}
	f := s.Flows[0]
	if f.Kind != trace.Exponential || f.Bursts != (trace.Bursts{Off: 250 * trace.Millisecond}) ||
		f.PacketSize != 300 || f.PacketType != "tcp" || f.TCP == nil {
		t.Errorf("got %+v", f)
	}
	s = mustRun(t, jobOf(opening+telnet+"0"+closing)).Scenario
	if len(s.Gaps) != 1 || s.Gaps[0].What != "Telnet with an interval_ of 0" {
		t.Errorf("got %+v", s.Gaps)
	}
}

func TestASharedSinkAnswersItsLastSender(t *testing.T) {
	const senders = `set sink [new Agent/TCPSink]; $ns attach-agent $b $sink
proc sender {} {
	set tcp [new Agent/TCP]; $::ns attach-agent $::a $tcp; $::ns connect $tcp $::sink
	$::ns after 1 "[$tcp attach-app FTP] start"
}
sender; `
	s := mustRun(t, jobOf(opening+senders+"sender"+closing)).Scenario
	warned := slices.ContainsFunc(s.Warnings, func(w string) bool { return strings.Contains(w, "gets all the acks") })
	if len(s.Gaps) > 0 || len(s.Flows) != 1 || s.Flows[0].Source.Port != 1 || !warned {
		t.Errorf("got %+v", s)
	}
	s = mustRun(t, jobOf(opening+senders+"$ns at 5 sender"+closing)).Scenario
	if len(s.Gaps) != 1 || !strings.Contains(s.Gaps[0].What, "more than one TCP sender in turn") {
		t.Errorf("got %+v", s.Gaps)
	}
}

func TestWhatATCPSenderMayBeGivenBeforeItBegins(t *testing.T) {
	const flow = `set tcp [$ns create-connection TCP $a TCPSink $b 0]; $ns at 1 "[$tcp attach-app FTP] start"; `
	red := strings.Replace(opening, "AODV", "AODV -ifqType Queue/RED", 1)
	for _, c := range []struct {
		script, gap string
		threshold   int
	}{
		{opening + flow + "$tcp set ssthresh_ 5; $tcp set cwnd_ 1; $tcp set ecn_ 1", "", 5},
		{opening + "Agent/TCP set ssthresh_ 5; [new Propagation/FreeSpace] topography [new Topography]; " + flow, "", 0},
		{opening + flow + "$tcp set cwnd_ 9", "Agent/TCP cwnd_ 9", 0},
		{opening + flow + "$ns at 2 {$tcp set ssthresh_ 5}", "Agent/TCP ssthresh_ 5", 0},
		{red + flow + "$tcp set ecn_ 1", "ECN with a RED queue", 0},
	} {
		s := mustRun(t, jobOf(c.script+closing)).Scenario
		var gaps []string
		for _, gap := range s.Gaps {
			gaps = append(gaps, gap.What)
		}
		if strings.Join(gaps, "; ") != c.gap || s.Flows[0].TCP.FirstThreshold != c.threshold {
			t.Errorf("%s: got gaps %q and %+v", c.script, gaps, s.Flows[0].TCP)
		}
	}
}
