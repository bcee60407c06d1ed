package trace

// Totals are the results of a run whose file holds sums, and no events.
type Totals struct {
	// Flows is nil if the file does not tell of them.
	Flows []FlowTotals
	Nodes []NodeTotals // in rising order of Node
	// IdleEnergy is what one node would have used by doing nothing; 0 if that is unknown.
	IdleEnergy Joules
}

// FlowTotals are the results of one flow.
type FlowTotals struct {
	Source, Destination      Endpoint
	Sent, Received           int
	PayloadBytes             int64 // received
	MeanDelay                Time
	FirstSend, LastReception Time
}

// NodeTotals are one node's counts. Those that the file does not tell are absent.
type NodeTotals struct {
	Node   NodeID
	Counts map[Counter]float64
}

// Counter names something that is counted at a node.
type Counter string

// The counters.
const (
	ControlSent   Counter = "control packets sent"
	RequestsSent  Counter = "route requests sent"
	FramesSent    Counter = "frames sent"
	FramesDecoded Counter = "frames decoded" // whoever they were for
	Collisions    Counter = "collisions"
	Forwarded     Counter = "packets forwarded"
	Delivered     Counter = "packets delivered" // by IP, to any agent
	DeliveredHops Counter = "hops of the packets delivered"
	EnergyUsed    Counter = "joules used"
)
