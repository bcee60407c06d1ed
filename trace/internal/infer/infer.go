// Package infer works out, from the events of a trace, the scenario that produced them.
package infer

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// Run gathers what even a plain analysis needs: protocol, nodes and batteries.
// Its memory follows the number of nodes.
type Run struct {
	Header trace.RunInfo

	controlTypes  map[string]int
	nodes         map[trace.NodeID]*nodeState
	inOrder       []*nodeState     // of appearance
	cache         [1024]*nodeState // spares most lines the map
	last, ended   trace.Time
	routerTraced  bool
	rates         rates
	receptions    []reception
	silences      []silence
	unicasts      int
	overheardACKs []float64  // their costs
	wpanBills     *wpanBills // nil under any other MAC
}

type nodeState struct {
	id    trace.NodeID
	meter meter
	track track
}

// NewRun returns a Run that has seen nothing.
func NewRun() *Run {
	return &Run{controlTypes: map[string]int{}, nodes: map[trace.NodeID]*nodeState{}, rates: newRates()}
}

// Record implements [trace.Sink].
func (r *Run) Record(e *trace.Event) { r.observe(e) }

func (r *Run) observe(e *trace.Event) *nodeState {
	if e.Kind == trace.Begin {
		r.Header = e.Run
		return nil
	}
	if e.Run.MAC != "" {
		r.Header.MAC = e.Run.MAC
	}
	if e.Run.MAC == trace.IEEE802154 {
		r.wpanBills = &wpanBills{}
	}
	if r.wpanBills != nil && e.Layer == trace.MAC && e.Kind == trace.Send && e.Energy.Level != trace.NoBattery {
		r.wpanBills.observeSend(e)
	}
	node := r.node(e.Node)
	r.last = max(r.last, e.Time)
	if e.Reason == trace.RunEnded {
		r.ended = e.Time
	}
	if e.Layer == trace.Router && e.Kind != trace.Drop {
		r.routerTraced = true
	}
	if e.Packet.Class == trace.Control && e.Kind != trace.Receive {
		r.controlTypes[e.Packet.Type]++
	}
	if e.Layer != 0 {
		r.rates.observe(e)
	}
	r.observeEnergy(&node.meter, e)
	return node
}

func (r *Run) node(id trace.NodeID) *nodeState {
	cached := &r.cache[uint32(id)%uint32(len(r.cache))]
	if *cached == nil || (*cached).id != id {
		if r.nodes[id] == nil {
			r.nodes[id] = &nodeState{id: id}
			r.inOrder = append(r.inOrder, r.nodes[id])
		}
		*cached = r.nodes[id]
	}
	return *cached
}

// Nodes returns how many nodes have appeared.
func (r *Run) Nodes() int { return len(r.nodes) }

// Protocol returns the trace's routing protocol in lower case, or "" if nothing shows it.
func (r *Run) Protocol() string {
	if r.Header.Protocol != "" || len(r.controlTypes) == 0 {
		return r.Header.Protocol
	}
	commonest := slices.MaxFunc(slices.Sorted(maps.Keys(r.controlTypes)), func(a, b string) int {
		return cmp.Compare(r.controlTypes[a], r.controlTypes[b])
	})
	switch commonest {
	case "message":
		return "dsdv"
	case "IMEP":
		return "tora"
	}
	return strings.ToLower(commonest)
}

// hasOtherMAC reports whether the MAC is not the 802.11 whose timing the inference knows.
func (r *Run) hasOtherMAC() bool { return r.Header.MAC != "" && r.Header.MAC != trace.IEEE80211 }

func (r *Run) link() link {
	if r.hasOtherMAC() {
		return link{}
	}
	return r.rates.infer()
}

func (r *Run) nodeIDs() []trace.NodeID { return slices.Sorted(maps.Keys(r.nodes)) }

// roundest returns the number with the fewest digits from low to high, since people choose round settings.
func roundest(low, high float64) float64 {
	if low <= 0 && high >= 0 {
		return 0
	}
	middle := (low + high) / 2
	for digits := 1; digits < 17; digits++ {
		if rounded, _ := strconv.ParseFloat(strconv.FormatFloat(middle, 'g', digits, 64), 64); rounded >= low && rounded <= high {
			return rounded
		}
	}
	return middle
}

func median(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	return slices.Sorted(slices.Values(values))[len(values)/2]
}
