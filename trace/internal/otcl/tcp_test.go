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

func TestOptionsOfAgentsBecomeChangesOrGaps(t *testing.T) {
	const flow = `set tcp [$ns create-connection TCP $a TCPSink $b 0]; set ftp [$tcp attach-app FTP]; $ns at 1 "$ftp start"; `
	for _, c := range []struct{ script, changes, gap string }{
		{"Agent set ttl_ 64; " + flow, "ttl = 64; tcp.ack_ttl = 64", ""},
		{"Agent/TCP set maxburst_ 4; " + flow + "$ns at 2 {$tcp set overhead_ 0.5}", "tcp.max_burst = 4; tcp.overhead = 0.5", ""},
		{flow + "$tcp set timestamps_ true; $tcp set maxseq_ 7", "tcp.timestamps = 1; tcp.highest_sent = 7", ""},
		{flow + "$ns at 2 {$tcp reset}", "reset-source", ""},
		{flow + "$ns at 2 {$tcp reset}; $ns at 3 {$ftp start}", "reset-source", "a TCP sender that is given more data after its reset"},
		{flow + "[new Agent/Ping] set ttl_ 3", "", "Agent/Ping ttl_ 3"},
		{flow + `$ns at 2 "[$tcp attach-app Traffic/Pareto] start"`, "", "more than one source"},
	} {
		s := mustRun(t, jobOf(opening+c.script+closing)).Scenario
		var changes []string
		for _, change := range s.Flows[0].Changes {
			changes = append(changes, change.String())
		}
		hasGap := slices.ContainsFunc(s.Gaps, func(gap trace.Gap) bool { return strings.Contains(gap.What, c.gap) })
		if strings.Join(changes, "; ") != c.changes || hasGap != (c.gap != "") {
			t.Errorf("%s: got %q and gaps %v", c.script, changes, s.Gaps)
		}
	}
}

func TestSourcesOnOneTCPSenderMakeOneFlow(t *testing.T) {
	const sources = `set tcp [$ns create-connection TCP $a TCPSink $b 0]; $ns at 1.7 "[$tcp attach-app FTP] start"
set cbr [$tcp attach-app Traffic/CBR]; $cbr set interval_ 0.5; $ns at 1 "$cbr start"; $ns at 2.2 "$cbr stop"`
	s := mustRun(t, jobOf(opening+sources+closing)).Scenario
	offer := func(seconds float64) trace.Step {
		return trace.Step{At: trace.Seconds(seconds), Action: trace.Offer, PacketSize: 210}
	}
	want := []trace.Step{offer(1), offer(1.5), {At: trace.Seconds(1.7), Action: trace.Start}, offer(2)}
	if len(s.Gaps) > 0 || len(s.Flows) != 1 || s.Flows[0].Kind != trace.FTP || !slices.Equal(s.Flows[0].Steps, want) {
		t.Errorf("got %+v", s)
	}
}

func TestRTPPadsMessagesToWholePackets(t *testing.T) {
	const source = `set cbr [[$ns create-connection RTP $a Null $b 0] attach-app Traffic/CBR]
$cbr set packetSize_ 500; $cbr set rate_ 50kb; $ns at 1 "$cbr start"`
	s := mustRun(t, jobOf(opening+source+closing)).Scenario
	if f := s.Flows[0]; len(s.Gaps) > 0 || f.PacketSize != 630 || f.SegmentSize != 210 || f.Rate != 63000 {
		t.Errorf("got %+v", s)
	}
}
