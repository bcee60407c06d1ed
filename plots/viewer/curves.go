package viewer

import (
	"math"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace"
)

// metricData says how a metric is shown. Its curves hold whole numbers of its last decimal place.
type metricData struct {
	Label    string `json:"label"`
	Unit     string `json:"unit"`
	Decimals int    `json:"decimals"`

	scale float64
}

func shownMetrics(runs []Run) map[analyze.Metric]metricData {
	var largestBattery trace.Joules
	for _, run := range runs {
		for _, node := range run.History.Nodes {
			largestBattery = max(largestBattery, node.Battery)
		}
	}
	ofJoules := 3
	if largestBattery > 0 && largestBattery < 1 {
		ofJoules = 6
	}
	shown := map[analyze.Metric]metricData{analyze.BatteryLeft: {"Battery left", "J", ofJoules, 1}}
	for metric, decimals := range map[analyze.Metric]int{
		analyze.Sent: 0, analyze.Received: 0, analyze.PacketsLost: 0, analyze.DeliveryRatio: 1, analyze.DelayMean: 2,
		analyze.HopsMean: 2, analyze.ControlPackets: 0, analyze.RouteRequests: 0, analyze.Forwarded: 0,
		analyze.DroppedHere: 0, analyze.Swallowed: 0, analyze.BroadcastsSent: 0, analyze.BroadcastsReceived: 0,
		analyze.EnergyConsumed: ofJoules, analyze.Alive: 0, analyze.Death: 3,
	} {
		definition := metric.Definition()
		shown[metric] = metricData{definition.Label, definition.Unit, decimals, definition.Scale}
	}
	return shown
}

// curveData holds each change of a curve as its difference from the one before, since those compress well.
type curveData struct {
	Steps  []int64  `json:"steps"`
	Values []*int64 `json:"values"` // nil where the value is unknown
}

type curveSetData map[analyze.Metric]curveData

func (d *pageData) curves(all analyze.CurveSet, step trace.Time) curveSetData {
	set := curveSetData{}
	for metric, curve := range all {
		if shown, isShown := d.Metrics[metric]; isShown {
			set[metric] = packCurve(curve, step, shown)
		}
	}
	return set
}

func packCurve(curve analyze.Curve, step trace.Time, metric metricData) curveData {
	packed := curveData{[]int64{}, []*int64{}}
	var lastStep, lastValue int64
	wasKnown := false
	for _, change := range curve {
		var difference *int64
		if !math.IsNaN(change.Value) {
			value := metric.whole(change.Value)
			if wasKnown && value == lastValue {
				continue
			}
			difference = new(value - lastValue)
			lastValue = value
		}
		wasKnown = difference != nil
		packed.Steps = append(packed.Steps, int64(change.At/step)-lastStep)
		packed.Values = append(packed.Values, difference)
		lastStep = int64(change.At / step)
	}
	return packed
}

// whole rounds by way of text, so that a half goes the way that it does in tables.
func (m metricData) whole(value float64) int64 {
	text := strconv.FormatFloat(value*m.scale, 'f', m.Decimals, 64)
	whole, _ := strconv.ParseInt(strings.Replace(text, ".", "", 1), 10, 64) // it gives the nearest to what is out of range
	return whole
}

// differences returns the first value, and then how far each is from the one before.
func differences[T ~int64](values []T) []T {
	steps := make([]T, len(values))
	var last T
	for i, value := range values {
		steps[i], last = value-last, value
	}
	return steps
}
