package load_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/nsreplay/nsreplay/trace/load"
)

func TestAHiddenTerminalIsPlacedByItsCollisions(t *testing.T) {
	in, err := readMesh("hidden", load.Options{})
	if err != nil {
		t.Fatal(err)
	}
	s := in.Scenario
	if metres := s.Nodes[1].Start.Distance(s.Nodes[2].Start); math.Abs(metres-180) > 1 {
		t.Errorf("node 2 is %.1f m from node 1", metres)
	}
	if metres := s.Nodes[0].Start.Distance(s.Nodes[2].Start); metres < 250 || s.Settings["radio.sense_range"].Value != "250.1" {
		t.Errorf("the senders are %.1f m apart, with %v", metres, s.Settings["radio.sense_range"])
	}
	if s.Protocol != "direct" {
		t.Errorf("the protocol is %q", s.Protocol)
	}
	wantWarning(t, s, "the frames of node 2 only ever collided")
}

// The sizes, TTLs and hops are those that real ns-2 printed under each protocol.
func TestATraceOfAgentsShowsItsProtocol(t *testing.T) {
	const lines = `M 0.00000 0 (10.00, 10.00, 0.00), (10.00, 10.00), 1.00
M 0.00000 1 (90.00, 10.00, 0.00), (90.00, 10.00), 1.00
s 1.000000000 _0_ AGT  --- 0 %s 160 [0 0 0 0] ------- [0:0 1:0 32 0] %s
r 1.003182001 _1_ AGT  --- 0 %[1]s %[3]d [13a 1 0 800] ------- [0:0 1:0 %d 1] %s
`
	for _, c := range []struct {
		want            string
		size, ttl, hops int
	}{{"aodv", 180, 28, 3}, {"dsdv", 180, 32, 1}, {"dsr", 160, 32, 1}, {"direct", 160, 32, 0}, {"", 172, 9, 1}} {
		s := mustLoad(t, fmt.Sprintf(lines, "cbr", "[0] 0 0", c.size, c.ttl, fmt.Sprintf("[0] %d 0", c.hops)))
		if s.Protocol != c.want {
			t.Errorf("%+v gives %q", c, s.Protocol)
		}
		wantWarning(t, s, "the trace has no routing packet")
	}
	s := mustLoad(t, fmt.Sprintf(lines, "message", "", 160, 32, ""))
	wantWarning(t, s, "choose the run's own with --protocol")
	wantWarning(t, s, "Agent/MessagePassing")
}
