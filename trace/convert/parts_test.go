package convert_test

import (
	"flag"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/convert"
)

var partsOnNS3 = flag.Bool("parts-on-ns3", false, "compile and run Vegas, SACK, RED and pings on ns-3, which takes long")

// mixedParts has a flow of each variant, and pings whose answers go to a third node.
const mixedParts = `duration = 6
protocol = "direct"
node = [{id = 0, position = [1, 1]}, {id = 1, position = [99, 1]}, {id = 2, position = [1, 99]}]
flow = [
  {from = 0, to = 1, from_port = 7, to_port = 7, kind = "recorded", packet_type = "ping", packets = [[0.5, 64], [0.75, 100]]},
  {from = 1, to = 2, from_port = 7, to_port = 7, kind = "echo", packet_size = 80, start = 0.5},
  {from = 0, to = 1, kind = "ftp", start = 1, tcp = {variant = "vegas", alpha = 2, beta = 5}},
  {from = 0, to = 2, kind = "ftp", start = 1.1, tcp = {variant = "sack", sack_blocks = 2, delayed_ack = 0.1}},
  {from = 1, to = 2, kind = "ftp", start = 1.2, tcp = {variant = "reno", first_threshold = 7}},
]
[settings]
queue.type = "red"
queue.red_weight = 0.01
queue.red_gentle = false
queue.red_max = 12
`

func TestVariantsREDAndPingsComeBack(t *testing.T) {
	s := parse(t, mixedParts)
	describe := func(s *trace.Scenario) (flows []string) {
		for _, f := range s.Flows {
			text := fmt.Sprint(f.Kind, f.Source.Node, f.Destination.Node, f.PacketType, f.PacketSize, f.Packets, f.Steps)
			if f.TCP != nil {
				text += fmt.Sprint(f.TCP.Variant, f.TCP.SackBlocks, f.TCP.DelayedAck, f.TCP.FirstThreshold, f.TCP.Thresholds())
			}
			flows = append(flows, text)
		}
		return slices.Sorted(slices.Values(flows))
	}
	for _, target := range []convert.Target{convert.TOML, convert.NS2} {
		back, losses := throughAndBack(t, target, s)
		if got, want := describe(back), describe(s); !reflect.DeepEqual(got, want) || losses != "" {
			t.Errorf("%s: got %q, want %q; lost: %s", target, got, want, losses)
		}
		for key := range s.Settings {
			if got, want := resolve(back).Value(key), resolve(s).Value(key); got != want {
				t.Errorf("%s: %s is %v, want %v", target, key, got, want)
			}
		}
	}
}

func TestRealNS2AnswersPingsAndRunsEachVariant(t *testing.T) {
	var pings []string
	segments := map[trace.Endpoint]int32{}
	runNS2(t, parse(t, mixedParts), trace.SinkFunc(func(e *trace.Event) {
		switch p := &e.Packet; {
		case e.Layer != trace.Agent || e.Kind != trace.Receive:
		case p.Type == trace.PingType:
			pings = append(pings, fmt.Sprint(e.Node, ":", p.Size))
		case p.Type == "tcp":
			segments[p.Source] = p.Size
		}
	}))
	if want := []string{"1:64", "2:80", "1:100", "2:80"}; !slices.Equal(pings, want) {
		t.Errorf("pings arrive as %v, want %v", pings, want)
	}
	if want := map[trace.Endpoint]int32{{}: 1000, {Port: 1}: 1040, {Node: 1, Port: 1}: 1040}; !reflect.DeepEqual(segments, want) {
		t.Errorf("the segments have the sizes %v, want %v", segments, want)
	}
}

func TestNS2CannotLeaveOutItsQuirks(t *testing.T) {
	for value, want := range map[string]bool{"true": false, "false": true} {
		_, losses := write(t, convert.NS2, parse(t, mixedParts+"ns2.quirks = "+value))
		if strings.Contains(losses, "cannot honour ns2.quirks=false") != want || strings.Contains(losses, "not carried") {
			t.Errorf("with %s, the losses are: %s", value, losses)
		}
	}
}

func TestNS3GetsVariantsREDAndAnswers(t *testing.T) {
	if !*partsOnNS3 {
		t.Skip("give -parts-on-ns3")
	}
	output := execute(t, buildNS3(t, parse(t, mixedParts)), "./scenario")
	t.Log(output)
	if !strings.HasPrefix(output, "flow 0 to 1: 2 of 2 arrived\nflow 1 to 2: 2 of 2 arrived\n") || strings.Contains(output, ": 0 of") {
		t.Error("a ping or a whole flow is lost, or a default was refused")
	}
}
