package trace

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// TimedChange is something that is done to a node or a flow during a run. It comes before whatever else is due at its
// time. One at time 0 gives a node or a flow a value of its own for the whole run.
type TimedChange struct {
	At Time
	// What is an order such as [SwitchOff], or the name of a variable: one of [NodeVariables] or [FlowVariables].
	What   string
	Value  float64 // the variable's, in its setting's unit; 0 for an order
	Origin Origin
}

// NodeChange is a TimedChange to one node.
type NodeChange struct {
	Node NodeID
	TimedChange
}

// Orders to a node.
const (
	Reset     = "reset" // discard the packets that wait in the queue, in ARP and in DSR's send buffer
	SwitchOff = "off"   // the radio neither sends nor senses; the layers above it carry on
	SwitchOn  = "on"
)

// Orders to a flow. A detached end sends nothing, and the packets for it are dropped. Its timers run on.
const (
	DetachSource = "detach-source"
	AttachSource = "attach-source"
	DetachSink   = "detach-sink"
	AttachSink   = "attach-sink"
)

// Orders to a flow over TCP. That end forgets the connection, and a sender also the data that it has not sent.
const (
	ResetSource = "reset-source"
	ResetSink   = "reset-sink"
)

// Variables that are not settings.
const (
	EnergyLeft       = "battery" // a node's, in joules
	FlowSegmentSize  = "segment_size"
	FlowMaxPackets   = "max_packets"
	FlowJitter       = "jitter"     // 1 or 0
	TCPWindow        = "tcp.window" // 0 stops all sending
	TCPMaxWindow     = "tcp.max_window"
	TCPInitialWindow = "tcp.initial_window"
	TCPMaxBurst      = "tcp.max_burst"    // the most segments that are sent at once; 0 is no limit
	TCPOverhead      = "tcp.overhead"     // each burst is put off by a uniform draw of up to so many seconds
	TCPTimestamps    = "tcp.timestamps"   // 1 or 0
	TCPHighestSent   = "tcp.highest_sent" // the sender takes the segments up to this one for resent ones
	FlowTTL          = "ttl"              // of the source's packets; a router may set its own
	TCPAckTTL        = "tcp.ack_ttl"      // and of the sink's
)

// variable is something that a TimedChange can set, with the values that it may take.
type variable struct {
	name      string
	low, high float64
	whole     bool
}

var (
	nodeOrders = []string{Reset, SwitchOff, SwitchOn, Enter, Leave, NodeDown, NodeUp,
		"olsr.print_rtable", "olsr.print_linkset", "olsr.print_nbset", "olsr.print_nb2hopset",
		"olsr.print_mprset", "olsr.print_mprselset", "olsr.print_topologyset",
	}
	flowOrders = []string{DetachSource, AttachSource, DetachSink, AttachSink, ResetSource, ResetSink}

	nodeVariables = []variable{
		{EnergyLeft, 0, 1e9, false},
		{"energy.tx_power", 0, 1e6, false},
		{"energy.rx_power", 0, 1e6, false},
		{"energy.idle_power", 0, 1e6, false},
		{"radio.tx_power", 0, 1e6, false},
		{"radio.rx_threshold", 0, 1e6, false},
		{"radio.sense_threshold", 1e-30, 1e6, false},
		{"radio.capture_ratio", 0, 1e30, false},
		{"radio.system_loss", 1e-6, 1e12, false},
		{"radio.errors_in", 0, 1, false},
		{"radio.errors_out", 0, 1, false},
		{"mac.data_rate", 1e3, 1e11, false},
		{"mac.basic_rate", 1e3, 1e11, false},
		{"mac.rts_threshold", 0, 1e9, true},
		{"mac.cw_min", 1, 1 << 20, true},
		{"mac.cw_max", 1, 1 << 20, true},
		{"mac.short_retry_limit", 1, 1000, true},
		{"mac.long_retry_limit", 1, 1000, true},
		{"mac.slot_time", 1e-6, 1, false},
		{"mac.sifs", 1e-6, 1, false},
		{"mac.plcp_time", 1e-6, 1, false},
		{"mac.plcp_size", 1, 1e4, true},
		{"queue.length", 0, 1e6, true},
		{"olsr.link_feedback", 0, 1, true},
		{"olsr.hello_interval", 1, 1e7, false},
		{"olsr.tc_interval", 1, 1e7, false},
		{"olsr.willingness", 0, 7, true},
		{WPANAcks, 0, 1, true},
		{WPANCallback, 0, 2, true},
		{StartCoordinator, 0, 255, true},
		{StartRouter, 0, 255, true},
		{StartDevice, 0, 255, true},
		{LinkDown, 0, math.MaxInt32, true},
		{LinkUp, 0, math.MaxInt32, true},
	}
	flowVariables = []variable{
		{FlowSegmentSize, 1, MaxPacketSize, true},
		{FlowMaxPackets, 0, math.MaxInt32, true},
		{FlowJitter, 0, 1, true},
		{TCPWindow, 0, math.MaxInt32, true},
		{TCPMaxWindow, 0, math.MaxInt32, true},
		{TCPInitialWindow, 1, maxInitialWindow, true},
		{TCPMaxBurst, 0, math.MaxInt32, true},
		{TCPOverhead, 0, 1e3, false},
		{TCPTimestamps, 0, 1, true},
		{TCPHighestSent, 0, math.MaxInt32, true},
		{FlowTTL, 1, math.MaxInt32, true},
		{TCPAckTTL, 1, math.MaxInt32, true},
	}
)

// NodeOrders returns the orders that a NodeChange can give.
func NodeOrders() []string { return slices.Clone(nodeOrders) }

// NodeVariables returns what a NodeChange can set. Most are named as the settings that they replace.
func NodeVariables() []string { return namesOf(nodeVariables) }

// FlowVariables returns what a change to a flow can set. Its packet size and rate change by a [Step].
func FlowVariables() []string { return namesOf(flowVariables) }

func namesOf(variables []variable) []string {
	names := make([]string, len(variables))
	for i, v := range variables {
		names[i] = v.name
	}
	return names
}

// IsOrder reports whether c is an order, which has no value.
func (c TimedChange) IsOrder() bool {
	return slices.Contains(nodeOrders, c.What) || slices.Contains(flowOrders, c.What)
}

// IsRouting reports whether c is for a node's router: a new value of one of its settings, or an order to print a
// list. Its name starts with that of a protocol, and it has no effect under any other.
func (c TimedChange) IsRouting() bool { return strings.HasPrefix(c.What, "olsr.") }

// String returns the order, or "variable = value".
func (c TimedChange) String() string {
	if c.IsOrder() {
		return c.What
	}
	return fmt.Sprintf("%s = %s", c.What, strconv.FormatFloat(c.Value, 'g', 8, 64))
}

// validate checks a change that follows one at the time last.
func (c TimedChange) validate(last Time, owner string, orders []string, variables []variable) error {
	if c.At < last {
		return c.Origin.Errorf("the change at %v is out of order", c.At)
	}
	if slices.Contains(orders, c.What) {
		return nil
	}
	i := slices.IndexFunc(variables, func(v variable) bool { return v.name == c.What })
	if i < 0 {
		return c.Origin.Errorf("%.40q is not something that can change in a %s", c.What, owner)
	}
	v := variables[i]
	if !(c.Value >= v.low && c.Value <= v.high) {
		return c.Origin.Errorf("%s becomes %g at %v; it must be from %g to %g", c.What, c.Value, c.At, v.low, v.high)
	}
	if v.whole && c.Value != math.Trunc(c.Value) {
		return c.Origin.Errorf("%s becomes %g at %v; it must be a whole number", c.What, c.Value, c.At)
	}
	return nil
}

func (s *Scenario) validateChanges(exists map[NodeID]bool) error {
	var last Time
	for _, change := range s.Changes {
		if !exists[change.Node] {
			return change.Origin.Errorf("node %d is changed at %v but does not exist", change.Node, change.At)
		}
		if (change.What == LinkDown || change.What == LinkUp) && !exists[NodeID(change.Value)] {
			return change.Origin.Errorf("%s at %v names node %g, which does not exist", change.What, change.At, change.Value)
		}
		if err := change.validate(last, "node", nodeOrders, nodeVariables); err != nil {
			return err
		}
		last = change.At
	}
	return nil
}

func (f *Flow) validateChanges() error {
	var last Time
	for _, change := range f.Changes {
		if err := change.validate(last, "flow", flowOrders, flowVariables); err != nil {
			return err
		}
		if !f.has(change.What) {
			return change.Origin.Errorf("this %s flow has no %s to change", f.Kind, change.What)
		}
		last = change.At
	}
	return nil
}

// has reports whether an order or a variable applies to the flow.
func (f *Flow) has(what string) bool {
	switch what {
	case TCPWindow, TCPMaxWindow, TCPInitialWindow, TCPMaxBurst, TCPOverhead, TCPTimestamps, TCPHighestSent, TCPAckTTL,
		ResetSource, ResetSink:
		return f.TCP != nil
	case FlowMaxPackets, FlowJitter:
		return f.Kind != FTP && f.Kind != Recorded && f.Kind != Echo
	case FlowSegmentSize:
		return f.Kind != Recorded && f.Kind != Echo
	}
	return true
}

// extremes returns the flow with the smallest segments and the highest limit on its packets that it ever has.
func (f *Flow) extremes() *Flow {
	most := *f
	for _, change := range f.Changes {
		value := int(change.Value)
		switch {
		case change.What == FlowSegmentSize && (most.SegmentSize == 0 || value < most.SegmentSize):
			most.SegmentSize = value
		case change.What == FlowMaxPackets && most.MaxPackets != 0 && (value == 0 || value > most.MaxPackets):
			most.MaxPackets = value
		}
	}
	return &most
}
