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
