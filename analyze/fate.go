package analyze

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
)

// FateClass is how a packet that was sent ended. Each ends in exactly one.
type FateClass string

// The classes, in the order of output.
const (
	Delivered      FateClass = "delivered"
	Dropped        FateClass = "dropped"
	InFlight       FateClass = "in_flight"
	NoRecordedFate FateClass = "no_recorded_fate"
)

// Fate counts the packets that ended in one way.
type Fate struct {
	Class FateClass
	// For Dropped: where and why the last copy was.
	Layer  trace.Layer
	Reason trace.Reason
	Count  int
}

// lastMoment is how recently a packet must have been seen to count as in flight, if no line says so.
const lastMoment = trace.Second

var (
	layerCodes = map[trace.Layer]string{trace.Agent: "AGT", trace.Router: "RTR", trace.Queue: "IFQ", trace.MAC: "MAC", trace.PHY: "PHY"}
	layerWords = map[trace.Layer]string{trace.Agent: "agent", trace.Router: "routing", trace.Queue: "queue", trace.MAC: "MAC", trace.PHY: "radio"}

	reasonWords = map[trace.Reason]string{
		trace.NoRoute: "no route", trace.LinkFailure: "link broke", trace.HopLimit: "too many hops", trace.Loop: "looped",
		trace.TimedOut: "waited too long", trace.NeighborLost: "Hellos stopped", trace.Unresolved: "displaced in ARP",
		trace.RetryLimit: "out of retries", trace.NodeDead: "node was dead", "SAL": "salvaged too often", "REXP": "route expired",
		"FIL": "filtered out", "OUT": "left the subnet", trace.Refused: "refused by the protocol",
	}
)

// LayerCode returns the layer of a drop as traces spell it, or nothing.
func (f Fate) LayerCode() string { return layerCodes[f.Layer] }

// Label says in plain words what happened.
func (f Fate) Label() string {
	if f.Class != Dropped {
		return map[FateClass]string{Delivered: "delivered", InFlight: "in flight at the end", NoRecordedFate: "no recorded fate"}[f.Class]
	}
	words := reasonWords[f.Reason]
	switch {
	case f.Layer == trace.Queue && (f.Reason == trace.NoReason || f.Reason == trace.BufferFull):
		words = "full"
	case f.Reason == trace.BufferFull:
		words = "buffer full"
	case f.Reason == trace.NoReason, f.Reason == trace.Unrecorded:
		words = "no reason given"
	case words == "":
		words = fmt.Sprintf("reason %s", f.Reason)
	}
	return layerWords[f.Layer] + ": " + words
}

// fateOf returns the fate, with no count, of a packet that has not arrived by the end.
func (f *flight) fateOf(end trace.Time) Fate {
	switch {
	case f.dropLayer == 0 && end-f.seen <= lastMoment, f.dropReason == trace.RunEnded:
		return Fate{Class: InFlight}
	case f.dropLayer == 0:
		return Fate{Class: NoRecordedFate}
	}
	return Fate{Class: Dropped, Layer: f.dropLayer, Reason: f.dropReason}
}

// fates lists every class, even an empty one, with the commonest drops first.
func (d *delivery) fates(delivered int, end trace.Time) []Fate {
	counts := maps.Clone(d.forgotten)
	for _, f := range d.inFlight {
		if f.flow != nil {
			counts[f.fateOf(end)]++
		}
	}
	var drops []Fate
	for fate, count := range counts {
		if fate.Count = count; fate.Class == Dropped {
			drops = append(drops, fate)
		}
	}
	slices.SortFunc(drops, func(a, b Fate) int {
		return cmp.Or(b.Count-a.Count, cmp.Compare(a.Layer, b.Layer), cmp.Compare(a.Reason, b.Reason))
	})
	return slices.Concat([]Fate{{Class: Delivered, Count: delivered}}, drops,
		[]Fate{{Class: InFlight, Count: counts[Fate{Class: InFlight}]}, {Class: NoRecordedFate, Count: counts[Fate{Class: NoRecordedFate}]}})
}
