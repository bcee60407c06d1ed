// Package analyze turns events into metrics, and the metrics of many runs into
// means, intervals and the data of figures. It prints and draws nothing.
//
// One [Collector] serves traces and replays alike, so both are counted the same way.
package analyze

import (
	"bytes"
	"encoding/json"
	"fmt"
)

// Metric names a quantity, as in JSON and CSV.
type Metric string

// The metrics. [Definitions] describes each.
const (
	Sent           Metric = "sent"
	Offered        Metric = "offered"
	Received       Metric = "received"
	DeliveryRatio  Metric = "delivery_ratio"
	DelayMean      Metric = "delay_mean_s"
	DelayP50       Metric = "delay_p50_s"
	DelayP95       Metric = "delay_p95_s"
	JitterMean     Metric = "jitter_mean_s"
	Throughput     Metric = "throughput_bps"
	HopsMean       Metric = "hops_mean"
	ControlPackets Metric = "control_packets"
	ControlBytes   Metric = "control_bytes"
	RouteRequests  Metric = "route_requests"
	RoutingLoad    Metric = "routing_load"
	Collisions     Metric = "collisions"
	FramesSent     Metric = "frames_sent"

	EnergyConsumed  Metric = "energy_consumed_j"
	EnergyActive    Metric = "energy_active_j"
	EnergyAboveIdle Metric = "energy_above_idle_j"
	EnergyUnbilled  Metric = "energy_unbilled_j"
	DeadNodes       Metric = "dead_nodes"
	FirstDeath      Metric = "first_death_s"

	EnergyFairness     Metric = "energy_fairness"
	ForwardingFairness Metric = "forwarding_fairness"
	BroadcastsSent     Metric = "broadcasts_sent"
	BroadcastsReceived Metric = "broadcasts_received"

	PacketsLost      Metric = "packets_lost"
	LossRatio        Metric = "loss_ratio"
	RouteDiscoveries Metric = "route_discoveries"
	OverheadBytes    Metric = "overhead_bytes"
)

// The metrics of a part of a run: a node, a flow, a stretch of time, a route or a fate.
const (
	Forwarded      Metric = "forwarded"
	DroppedHere    Metric = "dropped"
	Swallowed      Metric = "swallowed"
	Death          Metric = "death_s"
	Reachable      Metric = "reachable_ratio"
	ShortestHops   Metric = "shortest_hops_mean"
	Stretch        Metric = "path_stretch"
	Alive          Metric = "nodes_alive"
	Neighbors      Metric = "neighbors_mean"
	LinkChanges    Metric = "link_changes"
	Partitions     Metric = "partitions_mean"
	ConnectedPairs Metric = "connected_ratio"
	Packets        Metric = "packets"
	Share          Metric = "share"
)

// Definition says how to show a metric to people.
type Definition struct {
	Metric Metric
	Label  string
	Unit   string  // of the value times Scale; empty for counts and ratios
	Scale  float64 // from the metric's own unit to Unit
	Count  bool    // it is a whole number in each run
}

// Title returns the label with its unit.
func (d Definition) Title() string {
	if d.Unit == "" {
		return d.Label
	}
	return d.Label + " (" + d.Unit + ")"
}

// Definitions returns every metric of a run, in the order of output.
func Definitions() []Definition {
	return []Definition{
		{Sent, "Sent", "", 1, true},
		{Offered, "Offered", "", 1, true},
		{Received, "Received", "", 1, true},
		{DeliveryRatio, "Delivery", "%", 100, false},
		{DelayMean, "Mean delay", "ms", 1e3, false},
		{DelayP50, "Median delay", "ms", 1e3, false},
		{DelayP95, "95% delay", "ms", 1e3, false},
		{JitterMean, "Jitter", "ms", 1e3, false},
		{Throughput, "Throughput", "kb/s", 1e-3, false},
		{HopsMean, "Hops", "", 1, false},
		{ControlPackets, "Control packets", "", 1, true},
		{ControlBytes, "Control bytes", "", 1, true},
		{RouteRequests, "Requests", "", 1, true},
		{RoutingLoad, "Routing load", "", 1, false},
		{Collisions, "Collisions", "", 1, true},
		{FramesSent, "Frames", "", 1, true},
		{EnergyConsumed, "Energy used", "J", 1, false},
		{EnergyActive, "Active energy", "J", 1, false},
		{EnergyAboveIdle, "Above idle", "J", 1, false},
		{EnergyUnbilled, "Unbilled idle", "J", 1, false},
		{DeadNodes, "Dead nodes", "", 1, true},
		{FirstDeath, "First death", "s", 1, false},
		{EnergyFairness, "Energy fairness", "", 1, false},
		{ForwardingFairness, "Forwarding fairness", "", 1, false},
		{BroadcastsSent, "Broadcasts sent", "", 1, true},
		{BroadcastsReceived, "Broadcasts received", "", 1, true},
		{PacketsLost, "Lost", "", 1, true},
		{LossRatio, "Loss", "%", 100, false},
		{RouteDiscoveries, "Route discoveries", "", 1, true},
		{OverheadBytes, "Overhead bytes", "", 1, true},
	}
}

var partDefinitions = []Definition{
	{Forwarded, "Forwarded", "", 1, true},
	{DroppedHere, "Dropped", "", 1, true},
	{Swallowed, "Swallowed", "", 1, true},
	{Death, "Death", "s", 1, false},
	{Reachable, "Reachable", "%", 100, false},
	{ShortestHops, "Shortest hops", "", 1, false},
	{Stretch, "Path stretch", "", 1, false},
	{Alive, "Nodes alive", "", 1, true},
	{Neighbors, "Neighbours", "", 1, false},
	{LinkChanges, "Link changes", "", 1, true},
	{Partitions, "Partitions", "", 1, false},
	{ConnectedPairs, "Connected", "%", 100, false},
	{SpeedMean, "Mean speed", "m/s", 1, false},
	{DistanceMean, "Mean distance", "m", 1, false},
	{Expected, "Expected", "", 1, true},
	{ReceptionRatio, "Reception", "%", 100, false},
	{Packets, "Packets", "", 1, true},
	{Share, "Share", "%", 100, false},
}

// Definition returns how to show m.
func (m Metric) Definition() Definition {
	for _, d := range append(Definitions(), partDefinitions...) {
		if d.Metric == m {
			return d
		}
	}
	return Definition{Metric: m, Label: string(m), Scale: 1}
}

// Metrics holds the values of one run. A metric that the run cannot tell is absent, never 0.
type Metrics map[Metric]float64

// MarshalJSON writes every metric in order, and null for those that are absent.
func (m Metrics) MarshalJSON() ([]byte, error) { return m.Select(RunMetrics()).MarshalJSON() }

// RunMetrics returns the metrics that a run has, in the order of output.
func RunMetrics() []Metric {
	var metrics []Metric
	for _, d := range Definitions() {
		metrics = append(metrics, d.Metric)
	}
	return metrics
}

// Selection is some of the metrics, for JSON.
type Selection struct {
	values Metrics
	names  []Metric
}

// Select returns the named metrics.
func (m Metrics) Select(names []Metric) Selection { return Selection{m, names} }

// MarshalJSON writes the metrics in order, and null for those that are absent.
func (s Selection) MarshalJSON() ([]byte, error) {
	var members [][]byte
	for _, name := range s.names {
		text := []byte("null")
		if value, known := s.values[name]; known {
			var err error
			if text, err = json.Marshal(value); err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
		}
		members = append(members, fmt.Appendf(nil, "%q:%s", name, text))
	}
	return fmt.Appendf(nil, "{%s}", bytes.Join(members, []byte(","))), nil
}

// UnmarshalJSON leaves out what is null, where the default would make it 0.
func (m *Metrics) UnmarshalJSON(text []byte) error {
	var values map[Metric]*float64
	if err := json.Unmarshal(text, &values); err != nil || values == nil {
		return err
	}
	*m = Metrics{}
	for metric, value := range values {
		if value != nil {
			(*m)[metric] = *value
		}
	}
	return nil
}
