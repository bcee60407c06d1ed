package protocols

import "github.com/nsreplay/nsreplay/trace"

// Changer is a Router whose settings a scenario can change at a single node.
type Changer interface {
	// Change takes each new value for which [trace.TimedChange.IsRouting] holds. It ignores those of other protocols.
	Change(trace.TimedChange)
}

// Printer is a Router whose lists a scenario can print into the trace.
type Printer interface {
	// Print takes each order for which [trace.TimedChange.IsRouting] holds, and returns a title and rows of cells.
	// The title is empty for another protocol's order. A cell that is an Address is printed as the node's id, and
	// a [trace.Time] in seconds. Only a traced run calls Print, so it must change nothing that the router does.
	Print(order string) (title string, rows [][]any)
}
