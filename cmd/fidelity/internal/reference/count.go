package reference

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
)

// tally counts the lines of a wireless trace in ns-2's old format. It shares no code with nsreplay's reader and
// metrics, so that a fault there cannot stand on both sides of a comparison.
type tally struct {
	sent, received, control, collisions float64
	delay, hops                         float64 // sums over the packets received
	sentAt                              map[string]float64
	dead                                map[string]bool
	firstDeath                          float64
}

var controlTypes = []string{"AODV", "AOMDV", "DSR", "message", "OLSR"}

// countTrace returns the metrics that a trace shows.
func countTrace(trace io.Reader) (analyze.Metrics, error) {
	t := tally{sentAt: map[string]float64{}, dead: map[string]bool{}}
	lines := bufio.NewScanner(trace)
	for line := 1; lines.Scan(); line++ {
		if err := t.add(strings.Fields(lines.Text())); err != nil {
			return nil, fmt.Errorf("line %d of the trace: %w", line, err)
		}
	}
	if err := lines.Err(); err != nil {
		return nil, err
	}
	if t.sent == 0 {
		return nil, errors.New("the trace shows no packet sent: it needs agent lines, in the old format")
	}
	return t.metrics(), nil
}

// add takes the fields of a line such as "s 1.5 _0_ AGT --- 7 cbr 512 ..." or "N -t 1.5 -n 0 -e 9.8".
func (t *tally) add(fields []string) error {
	if len(fields) < 7 {
		return nil
	}
	if fields[0] == "N" {
		return t.addBattery(fields[2], fields[4], fields[6])
	}
	event, layer, reason, packetType := fields[0], fields[3], fields[4], fields[6]
	switch {
	case layer == "AGT" && packetType != "ack":
		return t.addData(fields)
	case layer == "RTR" && (event == "s" || event == "f") && slices.Contains(controlTypes, packetType):
		t.control++
	case event == "D" && reason == "COL":
		t.collisions++
	}
	return nil
}

func (t *tally) addData(fields []string) error {
	now, err := strconv.ParseFloat(fields[1], 64)
	if err != nil {
		return err
	}
	event, id := fields[0], fields[5]
	sentAt, underWay := t.sentAt[id]
	switch {
	case event == "s":
		t.sent++
		t.sentAt[id] = now
	case event == "r" && underWay:
		delete(t.sentAt, id)
		t.received++
		t.delay += now - sentAt
		// Only CBR's and TCP's lines end with a count of hops, and the scenarios have no other traffic.
		if hops, err := strconv.Atoi(fields[len(fields)-2]); err == nil {
			t.hops += float64(hops)
		}
	}
	return nil
}

func (t *tally) addBattery(time, node, energy string) error {
	left, err := strconv.ParseFloat(energy, 64)
	if err != nil || left != 0 {
		return err
	}
	if len(t.dead) == 0 {
		t.firstDeath, err = strconv.ParseFloat(time, 64)
	}
	t.dead[node] = true
	return err
}

func (t *tally) metrics() analyze.Metrics {
	run := analyze.Metrics{
		analyze.Sent: t.sent, analyze.Received: t.received, analyze.DeliveryRatio: t.received / t.sent,
		analyze.ControlPackets: t.control, analyze.Collisions: t.collisions, analyze.DeadNodes: float64(len(t.dead)),
	}
	if t.received > 0 {
		run[analyze.DelayMean] = t.delay / t.received
		run[analyze.HopsMean] = t.hops / t.received
	}
	if len(t.dead) > 0 {
		run[analyze.FirstDeath] = t.firstDeath
	}
	return run
}
