package replaytest

import (
	"context"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
)

// CheckProperties runs a protocol on the [Harsh] scenario of a seed, and checks what every protocol must do:
//   - Each data packet is delivered, broadcast, dropped with a reason, or still held at the end.
//   - No battery gains energy, and a dead node does nothing.
//   - A second run with the same seed does the same, traced or not. It does not if a router ranges over a map, draws
//     its own random numbers, or keeps state outside its node.
func CheckProperties(t testing.TB, protocol protocols.Protocol, seed int64) {
	t.Helper()
	Harsh(t, seed).CheckProperties(t, protocol, seed)
}

// CheckProperties is the function of that name for any network, such as a [Harsh] one with another MAC.
func (n *Network) CheckProperties(t testing.TB, protocol protocols.Protocol, seed int64) {
	t.Helper()
	plan, err := replay.Prepare(&n.Scenario, protocol)
	if err != nil {
		t.Fatalf("seed %d: %v", seed, err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute) // only an endless exchange takes this long
	defer cancel()
	var audits [2]*audit
	for i, detail := range []replay.Detail{replay.Frames, replay.Metrics} {
		audits[i] = &audit{t: t, seed: seed, inOrder: detail == replay.Frames, pending: map[int64]bool{}, unsent: map[int64]bool{}, left: map[trace.NodeID]trace.Joules{}}
		if err := plan.Run(ctx, replay.Options{Seed: seed, Detail: detail}, audits[i]); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
	first, second := audits[0], audits[1]
	if !first.takesBack {
		maps.DeleteFunc(first.pending, func(uid int64, _ bool) bool { return first.unsent[uid] })
	}
	if len(first.pending) > 0 {
		t.Errorf("seed %d: %d packets were not delivered, dropped or held; the first has the UID %d",
			seed, len(first.pending), slices.Min(slices.Collect(maps.Keys(first.pending))))
	}
	if first.sends == 0 {
		t.Errorf("seed %d: nothing was sent", seed)
	}
	if first.sends != second.sends || first.sendTimes != second.sendTimes || !maps.Equal(first.left, second.left) {
		t.Errorf("seed %d: two runs differ, with %d and %d sends", seed, first.sends, second.sends)
	}
}

// audit follows one run.
type audit struct {
	t       testing.TB
	seed    int64
	inOrder bool           // as events are only at the finest detail
	pending map[int64]bool // the data that has no fate yet, by UID
	// unsent is the data that the MAC has given up on. That is its fate, unless the protocol takes such packets back.
	unsent    map[int64]bool
	takesBack bool
	left      map[trace.NodeID]trace.Joules

	sends     int
	sendTimes trace.Time // their sum, which any change of order or timing moves
}

// Record implements [trace.Sink].
func (a *audit) Record(e *trace.Event) {
	sends := e.Kind == trace.Send || e.Kind == trace.Forward
	if sends {
		a.sends++
		a.sendTimes += e.Time
	}
	before, metered := a.left[e.Node]
	metered = metered && a.inOrder
	if metered && before == 0 && (sends || e.Kind == trace.Fired) {
		a.t.Fatalf("seed %d: a dead node acts: %+v", a.seed, e)
	}
	if e.Energy.Level != trace.NoBattery && !e.Energy.Unlimited {
		if metered && e.Energy.Left > before || e.Energy.Left < 0 {
			a.t.Fatalf("seed %d: energy goes from %v: %+v", a.seed, before, e)
		}
		a.left[e.Node] = e.Energy.Left
	}
	if e.Packet.Class == trace.Data || e.Packet.Class == trace.TransportAck {
		a.followPacket(e)
	}
}

func (a *audit) followPacket(e *trace.Event) {
	a.takesBack = a.takesBack || e.Layer == trace.Router && e.Reason == trace.LinkFailure
	switch {
	case e.Layer == trace.MAC && e.Reason == trace.RetryLimit:
		a.unsent[e.Packet.UID] = true
	case e.Layer == trace.Router && e.Kind != trace.Receive && e.Packet.NextHop == trace.Broadcast: // which nobody need hear
		delete(a.pending, e.Packet.UID)
	case e.Layer == trace.Agent && e.Kind == trace.Send:
		a.pending[e.Packet.UID] = true
	case e.Kind == trace.Drop && e.Reason == trace.NoReason && e.Layer != trace.Queue: // where it means a full queue
		a.t.Fatalf("seed %d: a drop has no reason: %+v", a.seed, e)
	case e.Layer == trace.Agent && e.Kind == trace.Receive, e.Kind == trace.Drop && e.Layer != trace.MAC:
		delete(a.pending, e.Packet.UID)
	}
}
