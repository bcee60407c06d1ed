package reference

import (
	"maps"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
)

func TestCountingATrace(t *testing.T) {
	got, err := countTrace(strings.NewReader(`M 0.00000 0 (1.00, 1.00, 0.00), (2.00, 2.00), 1.00
s 1.0 _0_ AGT  --- 0 cbr 512 [0 0 0 0] ------- [0:0 2:0 32 0] [0] 0 0
s 1.0 _0_ RTR  --- 0 AODV 48 [0 0 0 0] ------- [0:255 -1:255 30 0] (REQUEST)
r 1.1 _1_ RTR  --- 0 AODV 48 [0 0 0 0] ------- [0:255 -1:255 30 0] (REQUEST)
f 1.1 _1_ RTR  --- 0 AODV 44 [0 0 0 0] ------- [2:255 0:255 30 0] (REPLY)
D 1.2 _1_ MAC  COL 0 RTS 44 [0 0 0 0]
r 1.5 _2_ AGT  --- 0 cbr 532 [0 0 0 0] ------- [0:0 2:0 29 2] [0] 2 0
r 1.7 _2_ AGT  --- 0 cbr 532 [0 0 0 0] ------- [0:0 2:0 29 2] [0] 5 0
s 2.0 _0_ AGT  --- 1 cbr 512 [0 0 0 0] ------- [0:0 2:0 32 0] [1] 0 0
s 2.0 _2_ AGT  --- 2 ack 40 [0 0 0 0] ------- [2:0 0:0 32 0] [0 0] 0 0
N -t 2.5 -n 0 -e 0.100000
N -t 3.0 -n 1 -e 0.000000
N -t 4.0 -n 1 -e 0.000000
`))
	want := analyze.Metrics{
		analyze.Sent: 2, analyze.Received: 1, analyze.DeliveryRatio: 0.5, analyze.DelayMean: 0.5, analyze.HopsMean: 2,
		analyze.ControlPackets: 2, analyze.Collisions: 1, analyze.DeadNodes: 1, analyze.FirstDeath: 3,
	}
	if err != nil || !maps.Equal(got, want) {
		t.Errorf("got %v (%v), want %v", got, err, want)
	}
}

func TestATraceInTheNewFormatIsNotCountedAsEmpty(t *testing.T) {
	if got, err := countTrace(strings.NewReader("s -t 1.0 -Hs 0 -Hd -2 -Ni 0 -Nl AGT -It cbr\n")); err == nil {
		t.Errorf("got %v", got)
	}
}
