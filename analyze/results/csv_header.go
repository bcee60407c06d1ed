package results

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace"
)

// The columns that say which run a row is.
const (
	inputColumn    = "input"
	sourceColumn   = "source"
	protocolColumn = "protocol"
	seedColumn     = "seed"
	versionColumn  = "format_version"
)

// The values of the column source.
const (
	recordedSource = "recorded"
	replayedSource = "replayed"
)

// column is what one cell of the header stands for: a label, a metric, a parameter, or nothing if the cell is empty.
type column struct {
	heading string // as it was written
	label   string
	metric  analyze.Metric
	per     float64 // how many of the column's unit make one of the metric's
}

func (c column) isParameter() bool { return c.heading != "" && c.label == "" && c.metric == "" }

var labelsInWords = map[string]string{
	inputColumn: inputColumn, sourceColumn: sourceColumn, versionColumn: versionColumn,
	protocolColumn: protocolColumn, "routing_protocol": protocolColumn, seedColumn: seedColumn, "random_seed": seedColumn,
}

// usualNames are what the field calls some metrics, beside their keys and labels.
var usualNames = map[analyze.Metric][]string{
	analyze.Sent:           {"packets_sent", "sent_packets"},
	analyze.Received:       {"packets_received", "received_packets"},
	analyze.DeliveryRatio:  {"pdr", "packet_delivery_ratio", "packet_delivery_fraction"},
	analyze.DelayMean:      {"delay", "end_to_end_delay", "e2e_delay"},
	analyze.HopsMean:       {"hop_count"},
	analyze.RoutingLoad:    {"nrl", "normalized_routing_load", "normalised_routing_load"},
	analyze.EnergyConsumed: {"energy_consumption"},
}

// units gives, by the ending of a metric's key, how many of each unit make one of the metric's own.
var units = map[string]map[string]float64{
	"_s": {"s": 1, "sec": 1, "seconds": 1, "ms": 1e3, "msec": 1e3, "us": 1e6, "µs": 1e6},
	"_j": {"j": 1, "joules": 1, "mj": 1e3, "kj": 1e-3},
	"_bps": {"bps": 1, "b/s": 1, "bit/s": 1, "kbps": 1e-3, "kb/s": 1e-3, "kbit/s": 1e-3,
		"mbps": 1e-6, "mb/s": 1e-6, "mbit/s": 1e-6},
}

var (
	notInAKey = regexp.MustCompile(`[^\pL\pN.]+`)
	// unitLast splits "Delay (ms)", "Delay [ms]", "Delay in ms" and "PDR %".
	unitLast = regexp.MustCompile(`^(.+?)(?:\s*[(\[]\s*(.*?)\s*[)\]]|\s*(%)|(?:,|\s+in)?[\s_]+(\S+))$`)
	// inBytes is a rate such as kB/s or KBps, which differs from one in bits only by its case.
	inBytes   = regexp.MustCompile(`B(/s|ps)$`)
	averageOf = regexp.MustCompile(`^(average|avg\.?|mean)_`)
)

// asKey spells words as a key: "Delivery Ratio" is delivery_ratio.
func asKey(words string) string {
	return strings.Trim(notInAKey.ReplaceAllString(strings.ToLower(words), "_"), "_")
}

// unitsOf returns the units in which a metric may be given, and its key without its own.
func unitsOf(d analyze.Definition) (known map[string]float64, stem string) {
	for ending, known := range units {
		if stem, found := strings.CutSuffix(string(d.Metric), ending); found {
			return known, stem
		}
	}
	if isShare(d) {
		return map[string]float64{"": 1, "%": 100, "percent": 100}, string(d.Metric)
	}
	if d.Count {
		return map[string]float64{"": 1, "count": 1, "packets": 1}, string(d.Metric)
	}
	return map[string]float64{"": 1}, string(d.Metric)
}

func metricCalled(words string) (analyze.Definition, bool) {
	key := asKey(words)
	for _, d := range analyze.Definitions() {
		_, stem := unitsOf(d)
		names := append([]string{string(d.Metric), stem, asKey(d.Label)}, usualNames[d.Metric]...)
		if slices.Contains(names, key) || slices.Contains(names, averageOf.ReplaceAllString(key, "")) {
			return d, true
		}
	}
	return analyze.Definition{}, false
}

// columnInWords reads a heading that is not a key. It fails on a metric whose unit is in doubt.
func columnInWords(heading string) (column, error) {
	c := column{heading: heading, label: labelsInWords[asKey(heading)]}
	if c.label != "" {
		return c, nil
	}
	var d analyze.Definition
	unit, found := "", false
	if parts := unitLast.FindStringSubmatch(heading); parts != nil {
		unit = parts[2] + parts[3] + parts[4]
		d, found = metricCalled(parts[1])
		known, _ := unitsOf(d)
		if _, isUnit := known[strings.ToLower(unit)]; !isUnit && parts[4] != "" { // it is only the last word
			found = false
		}
	}
	if !found {
		unit = ""
		if d, found = metricCalled(heading); !found {
			return c, nil
		}
	}
	known, _ := unitsOf(d)
	c.metric, c.per = d.Metric, known[strings.ToLower(unit)]
	if c.per == 0 || inBytes.MatchString(unit) {
		advice := "name it " + string(d.Metric)
		if choices := slices.DeleteFunc(slices.Sorted(maps.Keys(known)), func(u string) bool { return u == "" }); len(choices) > 0 {
			advice += ", or end its name with one of these in brackets: " + strings.Join(choices, ", ")
		}
		return c, fmt.Errorf("the unit of the column %q is not clear: %s", heading, advice)
	}
	return c, nil
}

// readHeader returns what each column stands for.
func readHeader(origin trace.Origin, cells []string) ([]column, error) {
	keys := make([]string, len(cells))
	for i, cell := range cells {
		keys[i] = strings.ReplaceAll(strings.ToLower(cell), " ", "_")
	}
	isOurs := slices.Contains(keys, versionColumn)
	columns := make([]column, len(cells))
	for i, cell := range cells {
		c, err := columnInWords(cell)
		switch {
		case slices.Contains(analyze.RunMetrics(), analyze.Metric(keys[i])):
			c = column{heading: cell, metric: analyze.Metric(keys[i]), per: 1}
		case isOurs && c.metric != "" && slices.Contains(keys, string(c.metric)): // a parameter called hops, say
			c = column{heading: cell}
		case err != nil:
			return nil, origin.Errorf("%v", err)
		}
		if first := slices.IndexFunc(columns[:i], c.repeats); first >= 0 {
			if strings.EqualFold(cells[first], cell) {
				return nil, origin.Errorf("two columns are named %q", cell)
			}
			return nil, origin.Errorf("the columns %q and %q mean the same: keep one", cells[first], cell)
		}
		columns[i] = c
	}
	if !slices.ContainsFunc(columns, func(c column) bool { return c.metric != "" }) {
		return nil, origin.Errorf("no column is a metric, such as delivery_ratio: %s", whatRunsAre)
	}
	return columns, nil
}

func (c column) repeats(earlier column) bool {
	if c.isParameter() {
		return c.heading == earlier.heading
	}
	return c.heading != "" && c.label == earlier.label && c.metric == earlier.metric
}
