package analyze_test

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
)

// These tests write out the ways in which circulating awk scripts miscount. The right answers are what ns-2's
// agents counted themselves (ns2-formats/*.flows), or can be read off a few lines.

// record is a line as awk sees it.
type record []string

func (r record) col(n int) string {
	if n > len(r) {
		return ""
	}
	return r[n-1]
}

func (r record) num(n int) float64 {
	value, _ := strconv.ParseFloat(r.col(n), 64) // awk makes 0 of anything else
	return value
}

// is reports whether a line of the old format has this event and layer.
func (r record) is(event, layer string) bool { return r.col(1) == event && r.col(4) == layer }

type records []record

func awk(text string) (lines records) {
	for line := range strings.Lines(text) {
		lines = append(lines, strings.Fields(line))
	}
	return lines
}

func (lines records) where(match func(record) bool) records {
	return slices.DeleteFunc(slices.Clone(lines), func(r record) bool { return !match(r) })
}

func (lines records) at(event, layer string) records {
	return lines.where(func(r record) bool { return r.is(event, layer) })
}

func (lines records) count() float64 { return float64(len(lines)) }

func (lines records) sum(column int) (total float64) {
	for _, r := range lines {
		total += r.num(column)
	}
	return total
}

// timesBy returns the time of the last line for each value of a column.
func (lines records) timesBy(column int) map[string]float64 {
	times := map[string]float64{}
	for _, r := range lines {
		times[r.col(column)] = r.num(2)
	}
	return times
}

// delays pairs starts with ends by a column.
func delays(starts, ends records, column int) (total, count float64) {
	started := starts.timesBy(column)
	for key, end := range ends.timesBy(column) {
		if start, known := started[key]; known {
			total, count = total+end-start, count+1
		}
	}
	return total, count
}

func meanDelay(starts, ends records, column int) float64 {
	total, count := delays(starts, ends, column)
	return total / count
}

// wantRight checks our value of a metric, and that each mistaken method gives another.
func wantRight(t *testing.T, text string, metric analyze.Metric, right float64, mistaken map[string]float64) {
	t.Helper()
	if got, known := analyzeText(t, text).Metrics[metric]; !known || math.Abs(got-right) > 1e-9 {
		t.Errorf("%s is %v (known %v), want %v", metric, got, known, right)
	}
	for method, value := range mistaken {
		if math.Abs(value-right) <= math.Abs(right)/100 {
			t.Errorf("%s: %s gives %v too, so this trace shows nothing", metric, method, value)
		}
	}
}

func TestMistake1ColumnsOfAnotherFormat(t *testing.T) {
	text := fixture(t, "ns2-formats/flat-old.tr.zst")
	lines := awk(text)
	wantRight(t, text, analyze.Sent, 15, map[string]float64{
		"the wired uid column": float64(len(lines.at("s", "AGT").timesBy(12))),
		"the new type column":  lines.where(func(r record) bool { return r.col(1) == "s" && r.col(35) == "cbr" }).count(),
	})
	lowerCase := lines.where(func(r record) bool { return r.col(1) == "d" }).count()
	if ours := countFate(analyzeText(t, text), analyze.Dropped); ours != 1 || lowerCase != 0 {
		t.Errorf("one packet is dropped: we find %d, and d for D finds %v", ours, lowerCase)
	}
}

func countFate(r analyze.Result, class analyze.FateClass) (count int) {
	for _, fate := range r.Fates {
		if fate.Class == class {
			count += fate.Count
		}
	}
	return count
}

// Two batteries of 10 J, which end at 9.5 and 9.75 J.
const twoBatteries = `M 0.00000 0 (50.00, 50.00, 0.00), (60.00, 50.00), 1.00
M 0.00000 1 (150.00, 50.00, 0.00), (160.00, 50.00), 1.00
s 1.0 _0_ AGT  --- 0 cbr 500 [0 0 0 0] [energy 10.000000 ei 0.000 es 0.000 et 0.000 er 0.000] ------- [0:0 1:0 32 0] [0] 0 0
r 1.5 _1_ AGT  --- 0 cbr 520 [13a 1 0 800] [energy 9.750000 ei 0.000 es 0.000 et 0.000 er 0.250] ------- [0:0 1:0 30 1] [0] 1 0
M 2.00000 0 (52.00, 50.00, 0.00), (70.00, 50.00), 1.00
N -t 3.000000 -n 0 -e 9.500000
`

func TestMistake2EnergyMovesColumns(t *testing.T) {
	lines := awk(twoBatteries)
	wantRight(t, twoBatteries, analyze.HopsMean, 1, map[string]float64{"the hop column of a run without batteries": lines.at("r", "AGT").sum(19)})
	metered := lines.where(func(r record) bool { return r.col(13) == "[energy" })
	moves := lines.where(func(r record) bool { return r.col(1) == "M" })
	wantRight(t, twoBatteries, analyze.EnergyConsumed, 0.75, map[string]float64{
		"the first line less the last": metered[0].num(14) - metered[len(metered)-1].num(14),
		"M lines":                      moves[0].num(9) - moves[len(moves)-1].num(9),
	})
}

func TestMistake3NoLayerFilter(t *testing.T) {
	text := fixture(t, "ns2-formats/flat-old.tr.zst")
	cbr := func(event string) float64 {
		return awk(text).where(func(r record) bool { return r.col(1) == event && r.col(7) == "cbr" }).count()
	}
	wantRight(t, text, analyze.DeliveryRatio, 14.0/15, map[string]float64{"every r over every s": cbr("r") / cbr("s")})

	const broadcast = `s 1.0 _0_ AGT  --- 0 cbr 500 [0 0 0 0] ------- [0:0 1:0 32 0] [0] 0 0
s 2.0 _0_ AGT  --- 1 cbr 500 [0 0 0 0] ------- [0:1 -1:1 32 0] [0] 0 0
r 2.1 _1_ AGT  --- 1 cbr 520 [0 ffffffff 0 800] ------- [0:1 -1:1 32 0] [0] 1 0
r 2.1 _2_ AGT  --- 1 cbr 520 [0 ffffffff 0 800] ------- [0:1 -1:1 32 0] [0] 1 0
`
	lines := awk(broadcast)
	wantRight(t, broadcast, analyze.DeliveryRatio, 0, map[string]float64{"broadcasts too": lines.at("r", "AGT").count() / lines.at("s", "AGT").count()})
}

// A segment is lost and sent again. Both count as sent, since the network was handed both, but it arrives once.
func TestMistake4AcksAndRetransmissionsAsData(t *testing.T) {
	const text = `s 1.0 _0_ AGT  --- 0 tcp 1040 [0 0 0 0] ------- [0:0 1:0 32 0] [1 0] 0 0
s 2.0 _0_ AGT  --- 1 tcp 1040 [0 0 0 0] ------- [0:0 1:0 32 0] [1 0] 0 0
r 3.0 _1_ AGT  --- 1 tcp 1060 [13a 1 0 800] ------- [0:0 1:0 30 1] [1 0] 1 0
s 3.0 _1_ AGT  --- 2 ack 40 [0 0 0 0] ------- [1:0 0:0 32 0] [1 0] 0 0
r 3.1 _0_ AGT  --- 2 ack 60 [13a 0 1 800] ------- [1:0 0:0 30 0] [1 0] 1 0
`
	sent, received := awk(text).at("s", "AGT"), awk(text).at("r", "AGT")
	wantRight(t, text, analyze.DeliveryRatio, 0.5, map[string]float64{"acks too": received.count() / sent.count()})
	wantRight(t, text, analyze.DelayMean, 1, map[string]float64{"acks too": meanDelay(sent, received, 6)})
	segments := sent.where(func(r record) bool { return r.col(7) == "tcp" })
	wantRight(t, text, analyze.Throughput, 8*1000/2, map[string]float64{"every segment sent": 8 * 1000 * segments.count() / 2})
}

// One packet waits 0.5 s for a route, and takes 0.25 s for each of two hops.
const discovery = `s 1.00 _0_ AGT  --- 0 cbr 500 [0 0 0 0] ------- [0:0 2:0 32 0] [0] 0 0
s 1.00 _0_ RTR  --- 0 AODV 48 [0 0 0 0] ------- [0:255 -1:255 30 0] [0x2 1 1 [2 0] [0 4]] (REQUEST)
r 1.10 _1_ RTR  --- 0 AODV 48 [0 ffffffff 0 800] ------- [0:255 -1:255 30 0] [0x2 1 1 [2 0] [0 4]] (REQUEST)
s 1.10 _1_ RTR  --- 0 AODV 48 [0 ffffffff 0 800] ------- [1:255 -1:255 29 0] [0x2 2 1 [2 0] [0 4]] (REQUEST)
r 1.20 _0_ RTR  --- 0 AODV 48 [0 ffffffff 1 800] ------- [1:255 -1:255 29 0] [0x2 2 1 [2 0] [0 4]] (REQUEST)
r 1.20 _2_ RTR  --- 0 AODV 48 [0 ffffffff 1 800] ------- [1:255 -1:255 29 0] [0x2 2 1 [2 0] [0 4]] (REQUEST)
s 1.20 _2_ RTR  --- 0 AODV 44 [0 0 0 0] ------- [2:255 0:255 30 1] [0x4 1 [2 4] 10.000000] (REPLY)
r 1.30 _1_ RTR  --- 0 AODV 44 [13a 1 2 800] ------- [2:255 0:255 30 1] [0x4 1 [2 4] 10.000000] (REPLY)
f 1.30 _1_ RTR  --- 0 AODV 44 [13a 1 2 800] ------- [2:255 0:255 29 0] [0x4 2 [2 4] 10.000000] (REPLY)
r 1.50 _0_ RTR  --- 0 AODV 44 [13a 0 1 800] ------- [2:255 0:255 29 0] [0x4 2 [2 4] 10.000000] (REPLY)
s 1.50 _0_ RTR  --- 0 cbr 520 [0 0 0 0] ------- [0:0 2:0 30 1] [0] 0 0
r 1.75 _1_ RTR  --- 0 cbr 520 [13a 1 0 800] ------- [0:0 2:0 30 1] [0] 1 0
f 1.75 _1_ RTR  --- 0 cbr 520 [13a 1 0 800] ------- [0:0 2:0 29 2] [0] 1 0
r 2.00 _2_ AGT  --- 0 cbr 520 [13a 2 1 800] ------- [0:0 2:0 29 2] [0] 2 0
`

func TestMistake5UIDsAcrossAllTypes(t *testing.T) {
	const text = discovery + "s 9.00 _0_ RTR  --- 0 AODV 48 [0 0 0 0] ------- [0:255 -1:255 30 0] [0x2 1 2 [5 0] [0 6]] (REQUEST)\n"
	sends := awk(text).where(func(r record) bool { return r.col(1) == "s" })
	wantRight(t, text, analyze.DelayMean, 1, map[string]float64{"keyed on uid alone": meanDelay(sends, awk(text).at("r", "AGT"), 6)})

	dsdv, highest := fixture(t, "ns2-formats/hierarchical-old.tr.zst"), 0.0
	for _, r := range awk(dsdv).at("s", "AGT") {
		highest = max(highest, r.num(6))
	}
	wantRight(t, dsdv, analyze.Sent, 15, map[string]float64{"the highest uid": highest + 1})
}

func TestMistake6MatchingBySequenceOrOrder(t *testing.T) {
	const text = `s 1.0 _0_ AGT  --- 0 cbr 500 [0 0 0 0] ------- [0:0 2:0 32 0] [0] 0 0
s 2.0 _1_ AGT  --- 1 cbr 500 [0 0 0 0] ------- [1:0 2:1 32 0] [0] 0 0
s 3.0 _3_ AGT  --- 2 cbr 500 [0 0 0 0] ------- [3:0 2:2 32 0] [0] 0 0
r 3.5 _2_ AGT  --- 1 cbr 520 [13a 2 1 800] ------- [1:0 2:1 30 2] [0] 1 0
`
	sent, received := awk(text).at("s", "AGT"), awk(text).at("r", "AGT")
	wantRight(t, text, analyze.DelayMean, 1.5, map[string]float64{
		"by sequence number": meanDelay(sent, received, 18),
		"the n-th with n-th": received[0].num(2) - sent[0].num(2),
	})
}

func TestMistake7DelayBetweenTheWrongLayers(t *testing.T) {
	data := awk(discovery).where(func(r record) bool { return r.col(7) == "cbr" })
	firstReception := data.where(func(r record) bool { return r.col(1) == "r" })[:1]
	wantRight(t, discovery, analyze.DelayMean, 1, map[string]float64{
		"to any r":          meanDelay(data.at("s", "AGT"), firstReception, 6),
		"from the RTR send": meanDelay(data.at("s", "RTR"), data.at("r", "AGT"), 6),
	})
}

func TestMistake8DelayOverTheWrongPackets(t *testing.T) {
	// Of 16 packets, the first ten take 0.1 s, the next two 0.7 s, and four are lost.
	var text string
	for uid := range 16 {
		n := strconv.Itoa(uid)
		text += "s " + n + ".0 _0_ AGT  --- " + n + " cbr 500 [0 0 0 0] ------- [0:0 1:0 32 0] [" + n + "] 0 0\n"
		if took := ".1"; uid < 12 {
			if uid >= 10 {
				took = ".7"
			}
			text += "r " + n + took + " _1_ AGT  --- " + n + " cbr 520 [13a 1 0 800] ------- [0:0 1:0 30 1] [" + n + "] 1 0\n"
		}
	}
	sent, received := awk(text).at("s", "AGT"), awk(text).at("r", "AGT")
	total, _ := delays(sent, received, 6)
	wantRight(t, text, analyze.DelayMean, 2.4/12, map[string]float64{
		"over packets sent":  total / sent.count(),
		"the first ten uids": meanDelay(sent[:10], received, 6),
	})
}

// Packet 0 is dropped twice and arrives, since only its MAC acknowledgement was lost. Packet 1 vanishes.
func TestMistake9EveryDropALoss(t *testing.T) {
	const text = `s 1.0 _0_ AGT  --- 0 cbr 500 [0 0 0 0] ------- [0:0 2:0 32 0] [0] 0 0
D 1.1 _1_ MAC  COL 0 cbr 578 [13a 1 0 800] ------- [0:0 2:0 30 1] [0] 1 0
D 1.2 _0_ RTR  CBK 0 cbr 520 [13a 1 0 800] ------- [0:0 2:0 30 1] [0] 0 0
r 1.3 _2_ AGT  --- 0 cbr 520 [13a 2 1 800] ------- [0:0 2:0 29 2] [0] 2 0
s 2.0 _0_ AGT  --- 1 cbr 500 [0 0 0 0] ------- [0:0 2:0 32 0] [1] 0 0
s 9.0 _0_ AGT  --- 2 cbr 500 [0 0 0 0] ------- [0:0 2:0 32 0] [2] 0 0
r 9.3 _2_ AGT  --- 2 cbr 520 [13a 2 1 800] ------- [0:0 2:0 29 2] [2] 2 0
`
	drops := awk(text).where(func(r record) bool { return r.col(1) == "D" })
	wantRight(t, text, analyze.Received, 2, map[string]float64{"sent less dropped": awk(text).at("s", "AGT").count() - drops.count()})
	if r := analyzeText(t, text); countFate(r, analyze.Dropped) != 0 || countFate(r, analyze.NoRecordedFate) != 1 {
		t.Errorf("got %+v", r.Fates)
	}
}

func TestMistake10HeadersAsPayload(t *testing.T) {
	bits := func(received records, header float64) float64 { return 8 * (received.sum(8) - header*received.count()) }
	received := awk(discovery).at("r", "AGT")
	wantRight(t, discovery, analyze.Throughput, 8*500, map[string]float64{"the size on arrival": bits(received, 0)})

	const dsr = `s 1.0 _0_ AGT  --- 0 cbr 500 [0 0 0 0] ------- [0:0 1:0 32 0] [0] 0 0
r 2.0 _1_ AGT  --- 0 cbr 500 [13a 1 0 800] ------- [0:0 1:0 32 1] [0] 1 0
`
	received = awk(dsr).at("r", "AGT")
	wantRight(t, dsr, analyze.Throughput, 8*500, map[string]float64{
		"less 20 bytes under DSR too": bits(received, 20),
		"a size of 512 or more":       bits(received.where(func(r record) bool { return r.num(8) >= 512 }), 0),
	})
}

func TestMistake11OverheadMiscounted(t *testing.T) {
	lines := awk(discovery)
	control := lines.where(func(r record) bool { return r.col(7) == "AODV" })
	wantRight(t, discovery, analyze.RoutingLoad, 4, map[string]float64{
		"only s":       control.at("s", "RTR").count(),
		"receives too": control.count(),
		"data too":     lines.at("s", "RTR").count() + lines.at("f", "RTR").count(),
		"upside down":  1 / (control.at("s", "RTR").count() + control.at("f", "RTR").count()),
	})

	const dsdvAndPatch = `s 1.0 _0_ RTR  --- 0 message 32 [0 0 0 0] ------- [0:255 -1:255 32 0]
s 2.0 _1_ RTR  --- 1 undefined 48 [0 0 0 0] ------- [1:255 -1:255 32 0]
`
	named := awk(dsdvAndPatch).where(func(r record) bool { return slices.Contains([]string{"AODV", "DSR", "DSDV"}, r.col(7)) })
	wantRight(t, dsdvAndPatch, analyze.ControlPackets, 2, map[string]float64{"by the protocol's name": named.count()})
}

func TestMistake12ThroughputOverTheWrongSpan(t *testing.T) {
	lines := awk(twoBatteries)
	sent, received := lines.at("s", "AGT"), lines.at("r", "AGT")
	start, end := sent[0].num(2), received[0].num(2)
	wantRight(t, twoBatteries, analyze.Throughput, 8*500/0.5, map[string]float64{
		"packets for bytes":      8 * received.count() / (end - start),
		"from time 0":            8 * sent.sum(8) / end,
		"to a fixed time":        8 * sent.sum(8) / (100 - start),
		"to $2 of the last line": 8 * sent.sum(8) / (lines[len(lines)-1].num(2) - start),
	})
}

func TestMistake13NodesAndBatteriesAssumed(t *testing.T) {
	const left = 9.5 + 9.75
	moves := awk(twoBatteries).where(func(r record) bool { return r.col(1) == "M" }).count()
	wantRight(t, twoBatteries, analyze.EnergyConsumed, 0.75, map[string]float64{
		"50 nodes":                50*10 - left,
		"100 J each":              2*100 - left,
		"a node for every M line": moves*10 - left,
	})
	if nodes := analyzeText(t, twoBatteries).Nodes; len(nodes) != 2 {
		t.Errorf("got %d nodes", len(nodes))
	}
}
