package viewer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/plots"
	"github.com/nsreplay/nsreplay/trace"
)

// pageData is what js/data.js reads. Times are in nanoseconds. Nodes and flows go by their places in its lists.
type pageData struct {
	Title    string                        `json:"title"`
	Caption  string                        `json:"caption"`
	Start    trace.Time                    `json:"start"`
	End      trace.Time                    `json:"end"`
	Step     trace.Time                    `json:"step"`
	Notices  []string                      `json:"notices"`
	Warnings []string                      `json:"warnings"`
	Metrics  map[analyze.Metric]metricData `json:"metrics"`
	Nodes    []nodeData                    `json:"nodes"`
	Flows    []flowData                    `json:"flows"`
	Runs     []runData                     `json:"runs"`

	nodePlaces map[trace.NodeID]int
	flowPlaces map[[2]trace.Endpoint]int
}

type flowData struct {
	Source      int    `json:"source"`
	Destination int    `json:"destination"`
	Detail      string `json:"detail"` // its type, and its ports if it takes those to tell it from another
}

type runData struct {
	Label     string     `json:"label"`
	Color     string     `json:"color"`
	Dashes    []float64  `json:"dashes"`
	End       trace.Time `json:"end"`
	Step      trace.Time `json:"step"`
	Range     float64    `json:"range"`
	HopsKnown bool       `json:"hopsKnown"`

	Totals     curveSetData   `json:"totals"`
	Nodes      []runNodeData  `json:"nodes"`
	Flows      []curveSetData `json:"flows"`
	Fates      []fateData     `json:"fates"`
	Delivery   []deliveryData `json:"delivery"`
	Journeys   journeysData   `json:"journeys"`
	Requests   broadcastsData `json:"requests"`
	Broadcasts broadcastsData `json:"broadcasts"`
}

type runNodeData struct {
	Curves     curveSetData `json:"curves"`
	Battery    trace.Joules `json:"battery"`
	Death      *trace.Time  `json:"death"`
	Misconduct []spanData   `json:"misconduct"`
}

// spanData is a time in which a node is as its words say.
type spanData struct {
	From  trace.Time `json:"from"`
	Until trace.Time `json:"until"`
	Words string     `json:"words"`
}

type fateData struct {
	Label string            `json:"label"`
	Class analyze.FateClass `json:"class"`
	Curve curveData         `json:"curve"`
}

type deliveryData struct {
	Start   trace.Time `json:"start"`
	End     trace.Time `json:"end"`
	Percent *float64   `json:"percent"`
}

func (p *Page) data() *pageData {
	d := &pageData{
		Title: plain(p.Title), Caption: plain(p.Caption), Start: p.Runs[0].History.Start,
		Notices: []string{}, Warnings: []string{}, Metrics: shownMetrics(p.Runs),
	}
	var series []analyze.Series
	for _, run := range p.Runs {
		d.End, d.Step = max(d.End, run.History.End), max(d.Step, run.History.Step)
		series = append(series, analyze.Series{Protocol: run.Protocol, Recorded: run.Recorded})
	}
	for _, notice := range p.Notices {
		d.Notices = append(d.Notices, plain(notice))
	}
	for _, warning := range p.Warnings {
		if !slices.Contains(d.Warnings, plain(warning)) {
			d.Warnings = append(d.Warnings, plain(warning))
		}
	}
	d.addNodes(p)
	d.addFlows(p.Runs)
	for i, stroke := range plots.Strokes(series) {
		d.addRun(&p.Runs[i], stroke)
	}
	return d
}

// plain replaces the characters that a saved SVG could not hold.
func plain(text string) string {
	return strings.Map(func(r rune) rune {
		if r == 0xFFFE || r == 0xFFFF {
			return unicode.ReplacementChar
		}
		return r
	}, tables.Printable(text))
}

// placeOf returns -1 for a node that the scenario lacks.
func (d *pageData) placeOf(node trace.NodeID) int {
	if place, found := d.nodePlaces[node]; found {
		return place
	}
	return -1
}

// addFlows lists the flows that sent anything in any run, in the order in which analyze does.
func (d *pageData) addFlows(runs []Run) {
	var flows []analyze.FlowResult
	for _, run := range runs {
		flows = append(flows, run.History.Result.Flows...)
	}
	byEnds := func(a, b analyze.FlowResult) int {
		return cmp.Or(cmp.Compare(a.Source.Node, b.Source.Node), cmp.Compare(a.Source.Port, b.Source.Port),
			cmp.Compare(a.Destination.Node, b.Destination.Node), cmp.Compare(a.Destination.Port, b.Destination.Port))
	}
	slices.SortStableFunc(flows, byEnds)
	flows = slices.CompactFunc(flows, func(a, b analyze.FlowResult) bool { return byEnds(a, b) == 0 })

	between := map[[2]trace.NodeID]int{}
	for _, flow := range flows {
		between[[2]trace.NodeID{flow.Source.Node, flow.Destination.Node}]++
	}
	d.Flows, d.flowPlaces = []flowData{}, map[[2]trace.Endpoint]int{}
	for i, flow := range flows {
		detail := plain(flow.PacketType)
		if between[[2]trace.NodeID{flow.Source.Node, flow.Destination.Node}] > 1 {
			detail += fmt.Sprintf(", port %d to %d", flow.Source.Port, flow.Destination.Port)
		}
		d.flowPlaces[[2]trace.Endpoint{flow.Source, flow.Destination}] = i
		d.Flows = append(d.Flows, flowData{d.placeOf(flow.Source.Node), d.placeOf(flow.Destination.Node), detail})
	}
}

func (d *pageData) placeOfFlow(flow *analyze.FlowResult) int {
	return d.flowPlaces[[2]trace.Endpoint{flow.Source, flow.Destination}]
}

func (d *pageData) addRun(run *Run, stroke plots.Stroke) {
	h, r := run.History, &run.History.Result
	data := runData{
		Label: plain(run.Label), End: h.End, Step: h.Step, Range: run.Range, HopsKnown: h.HopsKnown,
		Color:  fmt.Sprintf("#%02x%02x%02x", stroke.Color.R, stroke.Color.G, stroke.Color.B),
		Dashes: append([]float64{}, stroke.Dashes...), Fates: []fateData{}, Delivery: []deliveryData{},
		Totals: d.curves(h.Totals, h.Step),
		Nodes:  make([]runNodeData, len(d.Nodes)), Flows: make([]curveSetData, len(d.Flows)),
		Journeys: d.journeys(h), Requests: d.broadcasts(h.Requests), Broadcasts: d.broadcasts(h.Broadcasts),
	}
	for i, node := range r.Nodes {
		part := runNodeData{Curves: d.curves(h.Nodes[i].Curves, h.Step), Battery: h.Nodes[i].Battery}
		if seconds, died := node.Metrics[analyze.Death]; died {
			part.Death = new(trace.Seconds(seconds))
		}
		if run.Misbehaving == nil {
			part.Misconduct = seenSwallowing(h.Nodes[i].Curves[analyze.Swallowed], h.Step)
		}
		if place := d.placeOf(node.Node); place >= 0 {
			data.Nodes[place] = part
		}
	}
	for _, span := range run.Misbehaving {
		node := &data.Nodes[d.placeOf(span.Node)]
		node.Misconduct = append(node.Misconduct, spanData{span.From, span.Until, string(span.Kind)})
	}
	for i := range r.Flows {
		data.Flows[d.placeOfFlow(&r.Flows[i])] = d.curves(h.Flows[i], h.Step)
	}
	for i, fate := range r.Fates {
		curve := packCurve(h.Fates[i], h.Step, metricData{scale: 1})
		data.Fates = append(data.Fates, fateData{plain(fate.Label()), fate.Class, curve})
	}
	for _, span := range r.OverTime() {
		part := deliveryData{Start: span.Start, End: span.End}
		if ratio, known := span.Metrics[analyze.DeliveryRatio]; known {
			part.Percent = new(ratio * analyze.DeliveryRatio.Definition().Scale)
		}
		data.Delivery = append(data.Delivery, part)
	}
	d.Runs = append(d.Runs, data)
	d.noteThinning(run)
}

// seenSwallowing is for a trace that comes without its script. It marks a node from the step of its first offence.
func seenSwallowing(swallowed analyze.Curve, step trace.Time) []spanData {
	first := slices.IndexFunc(swallowed, func(change analyze.Change) bool { return change.Value > 0 })
	if first < 0 {
		return nil
	}
	return []spanData{{swallowed[first].At - step, trace.Never, "yes"}}
}

const howToSeeAll = "To see more, choose a part with --start and --end"

func (d *pageData) noteThinning(run *Run) {
	h := run.History
	var parts []string
	for _, sample := range []struct {
		of    string
		oneIn int
	}{
		{"delivered packets", h.Delivered.OneIn}, {"lost packets", h.Lost.OneIn},
		{"floods of requests", h.Requests.OneIn}, {"broadcasts", h.Broadcasts.OneIn},
	} {
		if sample.oneIn > 1 {
			parts = append(parts, fmt.Sprintf("1 in %d %s", sample.oneIn, sample.of))
		}
	}
	if parts != nil {
		d.Notices = append(d.Notices, fmt.Sprintf("%s is thinned: its panel draws about %s. Its numbers count them all. %s",
			plain(run.Label), strings.Join(parts, " and "), howToSeeAll))
	}
}
