package convert_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/convert"
	"github.com/nsreplay/nsreplay/trace/load"
)

const withChanges = `duration = 10
[settings]
"energy.initial" = 50
[[flow]]
from = 0
to = 1
packet_size = 500
interval = 0.1
start = 0.03
changes = [
  { at = 2, action = "detach-source" }, { at = 3, action = "attach-source" },
  { at = 4, set = "segment_size", to = 300 },
  { at = 5, action = "detach-sink" }, { at = 6, action = "attach-sink" },
  { at = 7, set = "max_packets", to = 80 },
]
[[node]]
id = 0
position = [10, 10]
changes = [
  { at = 1, set = "mac.data_rate", to = 2e6 }, { at = 1.5, set = "queue.length", to = 5 },
  { at = 8, action = "reset" }, { at = 9, action = "off" }, { at = 9.5, set = "battery", to = 3 },
]
[[node]]
id = 1
position = [110, 10]
moves = [{ at = 1, to = [200, 10], speed = 1 }, { at = 2, to = [200, 10], speed = 4, backdated = true }]
`

// changesOf lists every change of s, and its backdated moves.
func changesOf(s *trace.Scenario) string {
	var lines []string
	for _, change := range s.Changes {
		lines = append(lines, fmt.Sprint(change.At, " node ", change.Node, " ", change.TimedChange))
	}
	for _, change := range s.Flows[0].Changes {
		lines = append(lines, fmt.Sprint(change.At, " flow ", change))
	}
	for _, move := range s.Moves {
		if move.Backdated {
			lines = append(lines, fmt.Sprint(move.At, " speed ", move.Speed))
		}
	}
	return strings.Join(lines, "\n")
}

func TestTimedChangesAreKeptOrListed(t *testing.T) {
	s := parse(t, withChanges)
	want := changesOf(s)
	if count := strings.Count(want, "\n") + 1; count != 12 {
		t.Fatalf("%d changes were read:\n%s", count, want)
	}
	for _, target := range []convert.Target{convert.TOML, convert.NS2} {
		path, losses := write(t, target, s)
		if got := changesOf(read(t, path)); got != want || strings.Contains(losses, "change") {
			t.Errorf("%v gives\n%s\nwant\n%s\nand loses %q", target, got, want, losses)
		}
	}
	for _, target := range []convert.Target{convert.GloMoSim, convert.NS3} {
		_, losses := write(t, target, s)
		for _, lost := range []string{"battery, mac.data_rate, off, queue.length, reset", "detach-sink, detach-source, max_packets", "speed_"} {
			if !strings.Contains(losses, lost) {
				t.Errorf("%v does not list %q among %q", target, lost, losses)
			}
		}
	}
}

func TestRealNS2CarriesOutTimedChanges(t *testing.T) {
	s := parse(t, withChanges)
	sent, received := 0, 0
	runNS2(t, s, trace.SinkFunc(func(e *trace.Event) {
		if e.Layer == trace.Agent && e.Kind == trace.Send {
			sent++
		} else if e.Layer == trace.Agent && e.Kind == trace.Receive {
			received++
		}
	}))
	// Of 80 messages, 10 fall while the source is detached, the last 40 are split in two, and 10 of those find no sink.
	if sent != 110 || received != 90 {
		t.Errorf("ns-2 sent %d and received %d, want 110 and 90", sent, received)
	}
}

func TestBadChangesGiveTheirLine(t *testing.T) {
	for bad, want := range map[string]string{
		`{ at = 8, action = "explode" }`:               "reset",
		`{ at = 8, set = "mac.datarate", to = 1 }`:     "the nearest is mac.data_rate",
		`{ at = 8, set = "mac.data_rate" }`:            "either an action, or both set and to",
		`{ at = 8, set = "mac.cw_min", to = 2.5 }`:     "must be a whole number",
		`{ at = 8, set = "radio.errors_in", to = 20 }`: "must be from 0 to 1",
		`{ at = 0.5, action = "reset" }`:               "earlier than the one before",
	} {
		text := "format_version = 1\n" + strings.Replace(withChanges, `{ at = 8, action = "reset" }`, bad, 1)
		_, _, err := load.Scenario([]string{"-"}, load.Options{Stdin: strings.NewReader(text)})
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), ":22: ") {
			t.Errorf("%s gives %v, want line 22 and %q", bad, err, want)
		}
	}
}
