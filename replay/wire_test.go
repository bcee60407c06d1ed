package replay

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/nsreplay/nsreplay/replay/internal/clock"
	"github.com/nsreplay/nsreplay/replay/internal/tcp"
	"github.com/nsreplay/nsreplay/replay/internal/traffic"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

var ns2TCP = flag.String("ns2-tcp", "../testdata/ns2-tcp", "folder with cases.txt and real ns-2's answers to them")

// wirePacket is a line of record.tcl's output.
type wirePacket struct {
	at        trace.Time
	size, seq int32
	id        int64
}

// TestAgentsSendWhatNS2Sent gives a sender and a sink what reached them in real ns-2, and expects what they sent there.
func TestAgentsSendWhatNS2Sent(t *testing.T) {
	cases, err := os.ReadFile(filepath.Join(*ns2TCP, "cases.txt"))
	must(t, err)
	answers := readWireAnswers(t)
	for line := range strings.Lines(string(cases)) {
		words := strings.Fields(line)
		t.Run(words[0], func(t *testing.T) {
			given, want := wireCase{t, settingsOf(words[1:]...)}, answers[words[0]]
			if len(want["sent"]) == 0 {
				t.Fatal("ns-2's answer is missing")
			}
			got := given.run(want)
			if flow := given.flow(); flow.TCP != nil && (flow.Kind == trace.Exponential || flow.Kind == trace.Pareto) {
				for i := range got["sent"] { // ns-2 prints no number for these
					got["sent"][i].seq = 0
				}
				got["acked"], want["acked"] = nil, nil
			}
			compareWire(t, "sent", got["sent"], want["sent"])
			compareWire(t, "acked", got["acked"], want["acked"])
		})
	}
}

func readWireAnswers(t *testing.T) map[string]map[string][]wirePacket {
	compressed, err := os.ReadFile(filepath.Join(*ns2TCP, "answers.txt.zst"))
	must(t, err)
	text, err := zstd.DecodeTo(nil, compressed)
	must(t, err)
	answers, name := map[string]map[string][]wirePacket{}, ""
	for line := range strings.Lines(string(text)) {
		words := strings.Fields(line)
		if words[0] == "case" {
			name, answers[words[1]] = words[1], map[string][]wirePacket{}
			continue
		}
		answers[name][words[0]] = append(answers[name][words[0]],
			wirePacket{trace.Seconds(number(t, words[1])), int32(number(t, words[2])), int32(number(t, words[3])),
				int64(number(t, words[4]))})
	}
	return answers
}

func number(t *testing.T, text string) float64 {
	value, err := strconv.ParseFloat(text, 64)
	must(t, err)
	return value
}

func compareWire(t *testing.T, event string, got, want []wirePacket) {
	const printed = 2 * trace.Microsecond
	for i := range max(len(got), len(want)) {
		if i >= min(len(got), len(want)) || got[i].size != want[i].size || got[i].seq != want[i].seq || max(got[i].at-want[i].at, want[i].at-got[i].at) > printed {
			around := func(packets []wirePacket) (text string) {
				for _, p := range packets[max(0, i-2):min(len(packets), i+3)] {
					text += fmt.Sprintf(" %d (%d bytes) at %v,", p.seq, p.size, p.at)
				}
				return text
			}
			t.Fatalf("packet %d differs:\n  we %s%s\nns-2 %s%s", i, event, around(got), event, around(want))
		}
	}
}

// wireCase is a line of cases.txt. Its defaults are record.tcl's.
type wireCase struct {
	t     *testing.T
	given trace.Settings
}

func (w wireCase) text(key, otherwise string) string {
	if given, ok := w.given[key]; ok {
		return given.Value
	}
	return otherwise
}

func (w wireCase) number(key, otherwise string) float64 { return number(w.t, w.text(key, otherwise)) }

func (w wireCase) flow() *trace.Flow {
	flow := &trace.Flow{Kind: trace.FlowKind(w.text("source", "ftp")), SegmentSize: int(w.number("segment", "1000")), MaxPackets: int(w.number("most", "0")),
		PacketSize: int(w.number("size", "210")), Rate: trace.BitRate(w.number("rate", "64000")),
		Bursts: trace.Bursts{On: trace.Seconds(w.number("on", "0.5")), Off: trace.Seconds(w.number("off", "0.5")), Shape: w.number("shape", "1.5")}}
	if transport := w.text("transport", "tahoe"); transport != "udp" {
		flow.TCP = &trace.TCP{Variant: trace.TCPVariant(transport), Window: int(w.number("window", "20")), InitialWindow: int(w.number("initial_window", "2")),
			MaxWindow: int(w.number("max_window", "0")), DelayedAck: trace.Seconds(w.number("delayed_ack", "0")),
			SackBlocks: int(w.number("sack_blocks", "0")), Vegas: &trace.VegasThresholds{
				Alpha: int(w.number("alpha", "1")), Beta: int(w.number("beta", "3")), Gamma: int(w.number("gamma", "1"))}}
	}
	actions := map[string]trace.Action{"start": trace.Start, "stop": trace.Stop, "change": trace.Change, "offer": trace.Offer}
	for step := range strings.SplitSeq(w.text("steps", "1:start"), ",") {
		parts := strings.Split(step+":0:0", ":")
		flow.Steps = append(flow.Steps, trace.Step{At: trace.Seconds(number(w.t, parts[0])), Action: actions[parts[1]],
			PacketSize: int(number(w.t, parts[2])), Rate: trace.BitRate(number(w.t, parts[3]))})
	}
	for text := range strings.SplitSeq(w.text("changes", ""), ",") {
		if parts := strings.Split(text+":0", ":"); text != "" {
			flow.Changes = append(flow.Changes,
				trace.TimedChange{At: trace.Seconds(number(w.t, parts[0])), What: parts[1], Value: number(w.t, parts[2])})
		}
	}
	return flow
}

func (w wireCase) run(inNS2 map[string][]wirePacket) map[string][]wirePacket {
	c, flow, draws := clock.New(trace.Seconds(w.number("duration", "20"))), w.flow(), newNS2Draws(int64(w.number("seed", "1")))
	got := map[string][]wirePacket{}
	note := func(event string) func(size, seq int32) {
		return func(size, seq int32) { got[event] = append(got[event], wirePacket{at: c.Now(), size: size, seq: seq}) }
	}
	if flow.TCP == nil {
		traffic.Start(flow, c, draws, note("sent"), nil)
	} else {
		r := setting.NewReader(w.given)
		config := tcp.ReadConfig(r)
		must(w.t, r.Err())
		draws.Float64()                      // on a wired node, ns-2 draws the phase of the ticks twice and keeps the second
		if flow.TCP.Variant == trace.Vegas { // and a third time for Vegas
			draws.Float64()
		}
		config.FirstThreshold = flow.TCP.Window // on a wired node, ns-2 takes the agent's own
		var reports tcp.Reports
		stamps := map[int64]trace.Time{}
		var sink *tcp.Sink
		sink = tcp.NewSink(&config, flow, c, func(size, seq int32) {
			if acks, i := inNS2["acked"], len(got["acked"]); i < len(acks) {
				reports.Add(acks[i].id, sink.Blocks())
				stamps[acks[i].id] = sink.Echo()
			}
			note("acked")(size, seq)
		})
		sender := tcp.NewSender(&config, flow, c, draws, func(size, seq int32) {
			if sent, i := inNS2["sent"], len(got["sent"]); i < len(sent) {
				stamps[sent[i].id] = c.Now()
			}
			note("sent")(size, seq)
		})
		// Its next id is that of the next packet that ns-2 made.
		ends := &connection{sender: sender, sink: sink, source: &agent{node: &node{network: &network{}}}}
		traffic.StartStream(flow, c, draws, sender, func(change trace.TimedChange) {
			for _, p := range slices.Concat(inNS2["sent"], inNS2["acked"]) {
				if next := &ends.source.node.network.nextUID; p.at < c.Now() {
					*next = max(*next, p.id+1)
				}
			}
			ends.change(change)
		})
		for _, p := range inNS2["arrived"] {
			c.At(p.at, func() {
				if p.id >= ends.firstSegment {
					sink.Receive(p.seq, stamps[p.id])
				}
			})
		}
		for _, p := range inNS2["answered"] {
			c.At(p.at, func() {
				if p.id >= ends.firstAck {
					sender.Receive(p.seq, reports.Of(p.id), stamps[p.id])
				}
			})
		}
	}
	for c.Run(eventsPerCheck) {
	}
	return got
}

// phased is a TCP flow's stream, whose first draw was made before the run.
type phased struct {
	*ns2Draws
	phase []float64
}

func (p *phased) Float64() (draw float64) {
	if len(p.phase) == 0 {
		return p.ns2Draws.Float64()
	}
	draw, p.phase = p.phase[0], nil
	return draw
}

// trafficStreams makes the draw that ns-2 makes as each TCP sender is created.
func (d *ns2Draws) trafficStreams(flows []trace.Flow) []phased {
	streams := make([]phased, len(flows))
	for i, flow := range flows {
		if streams[i].ns2Draws = d; flow.TCP != nil {
			if flow.TCP.Variant == trace.Vegas { // which draws twice, and keeps the second
				d.Float64()
			}
			streams[i].phase = []float64{d.Float64()}
		}
	}
	return streams
}
