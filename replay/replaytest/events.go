package replaytest

import (
	"reflect"
	"slices"
	"testing"

	"github.com/nsreplay/nsreplay/trace"
)

// Events are a run's events, or some of them.
type Events []trace.Event

// Where returns the events that keep accepts.
func (events Events) Where(keep func(*trace.Event) bool) Events {
	var kept Events
	for i := range events {
		if keep(&events[i]) {
			kept = append(kept, events[i])
		}
	}
	return kept
}

func routed(e *trace.Event) bool {
	return e.Layer == trace.Router && (e.Kind == trace.Send || e.Kind == trace.Forward)
}

// Control returns the transmissions of one kind of routing message.
func (events Events) Control(message trace.Message) Events {
	return events.Where(func(e *trace.Event) bool {
		return routed(e) && e.Packet.Class == trace.Control && e.Route.Message == message
	})
}

// Routed returns the data packets that routers sent on.
func (events Events) Routed() Events {
	return events.Where(func(e *trace.Event) bool { return routed(e) && e.Packet.Class == trace.Data })
}

// Delivered returns the data packets that reached their agents.
func (events Events) Delivered() Events {
	return events.Where(func(e *trace.Event) bool { return e.Layer == trace.Agent && e.Kind == trace.Receive })
}

// Dropped returns the data packets that routers dropped for reason.
func (events Events) Dropped(reason trace.Reason) Events {
	return events.Where(func(e *trace.Event) bool {
		return e.Layer == trace.Router && e.Kind == trace.Drop && e.Reason == reason && e.Packet.Class == trace.Data
	})
}

// At returns the events at node.
func (events Events) At(node trace.NodeID) Events {
	return events.Where(func(e *trace.Event) bool { return e.Node == node })
}

// Between returns the events from one time in seconds up to another.
func (events Events) Between(from, until float64) Events {
	return events.Where(func(e *trace.Event) bool { return e.Time >= trace.Seconds(from) && e.Time < trace.Seconds(until) })
}

// Column returns one value of each event.
func Column[T any](events Events, value func(*trace.Event) T) []T {
	var values []T
	for i := range events {
		values = append(values, value(&events[i]))
	}
	return values
}

// Times returns when each event happened, in seconds.
func (events Events) Times() []float64 {
	return Column(events, func(e *trace.Event) float64 { return e.Time.Seconds() })
}

// TTLs returns each packet's TTL.
func (events Events) TTLs() []int32 {
	return Column(events, func(e *trace.Event) int32 { return e.Packet.TTL })
}

// Nodes returns the nodes at which the events happened, each once, in rising order.
func (events Events) Nodes() []trace.NodeID {
	return distinct(Column(events, func(e *trace.Event) trace.NodeID { return e.Node }))
}

// NextHops returns the packets' next hops, each once, in rising order.
func (events Events) NextHops() []trace.NodeID {
	return distinct(Column(events, func(e *trace.Event) trace.NodeID { return e.Packet.NextHop }))
}

func distinct(ids []trace.NodeID) []trace.NodeID {
	slices.Sort(ids)
	return slices.Compact(ids)
}

// Equal fails the test unless got and want are deeply equal.
func Equal[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// Within fails the test unless got is from low to high.
func Within[T int | float64](t testing.TB, what string, got, low, high T) {
	t.Helper()
	if within := got >= low && got <= high; !within {
		t.Errorf("%s: got %v, want %v to %v", what, got, low, high)
	}
}

// Near fails the test unless got is within tolerance of want.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	Within(t, what, got, want-tolerance, want+tolerance)
}

// Fired returns the occasions on which a mechanism acted.
func (events Events) Fired(mechanism string) Events {
	return events.Where(func(e *trace.Event) bool { return e.Kind == trace.Fired && e.Mechanism == mechanism })
}

// From returns the events of the packets that come from node.
func (events Events) From(node trace.NodeID) Events {
	return events.Where(func(e *trace.Event) bool { return e.Packet.Source.Node == node })
}

// Spent returns the joules that node had used by the end.
func (events Events) Spent(node trace.NodeID) float64 {
	readings := events.At(node).Where(func(e *trace.Event) bool { return e.Kind == trace.Metered })
	last := readings[len(readings)-1].Energy
	return float64(last.Initial - last.Left)
}
