package convert_test

import (
	"maps"
	"testing"

	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/convert"
)

// beacons has every way of sending to all. With QPSK the range is 213 m, so node 2 hears only the slower frames.
const beacons = `duration = 5
[settings]
mac.type = "802.11ext"
mac.profile = "802.11p"
radio.range = 300
[[node]]
id = 0
position = [0, 0]
[[node]]
id = 1
position = [100, 0]
[[node]]
id = 2
position = [290, 0]
[[node]]
id = 3
position = [0, 310]
[[flow]]
kind = "periodic"
from = 0
to = "all"
packet_size = 100
interval = 0.25
modulation = 1
start = 1
stop = 2
[[flow]]
kind = "recorded"
from = 0
to = "all"
packet_type = "PBC"
packets = [[2.5, 80], [2.6, 90]]
[[flow]]
kind = "recorded"
from = 1
to = 2
packet_type = "PBC"
packets = [[3, 80]]
[[flow]]
from = 0
to = "all"
packet_size = 64
interval = 0.125
start = 4
stop = 4.3
`

func TestRealNS2DeliversTheSameBroadcasts(t *testing.T) {
	s := parse(t, beacons)
	want, ours, theirs := arrivals{1: 4 + 2 + 3, 2: 2 + 1 + 3}, arrivals{}, arrivals{}
	plan, err := replay.Prepare(s, aodv.Protocol())
	check(t, err)
	check(t, plan.Run(t.Context(), replay.Options{Seed: 1}, ours))
	if !maps.Equal(ours, want) {
		t.Errorf("a replay delivers %v, want %v", ours, want)
	}
	if losses := runNS2(t, s, theirs); !maps.Equal(theirs, want) || losses != "" {
		t.Errorf("ns-2 delivers %v, want %v. The losses: %s", theirs, want, losses)
	}
}

func TestScenarioTOMLKeepsBroadcasts(t *testing.T) {
	s := parse(t, beacons)
	s.Flows[0].Spread, s.Flows[3].Destination.Port = 20*trace.Millisecond, 9
	back, _ := throughAndBack(t, convert.TOML, s)
	for i, want := range s.Flows {
		got := back.Flows[i]
		if got.Source != want.Source || got.Destination != want.Destination || got.Kind != want.Kind ||
			got.PacketType != want.PacketType || got.Spread != want.Spread || got.Modulation != want.Modulation {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}
