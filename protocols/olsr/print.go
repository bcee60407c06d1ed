package olsr

import (
	"cmp"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
)

// Print implements [protocols.Printer], with the titles and headings of the patch's print commands.
func (r *router) Print(order string) (title string, rows [][]any) {
	switch order {
	case "olsr.print_rtable":
		return "Routing Table", r.routeRows()
	case "olsr.print_linkset":
		// The empty cells are the patch's double tabs.
		rows = [][]any{{"local", "nb", "sym", "", "asym", "", "lost", "", "time"}}
		for _, l := range r.links {
			rows = append(rows, []any{r.self, l.neighbor, l.twoWayUntil, l.heardUntil, l.failedUntil, l.keptUntil})
		}
		return "Link Set", rows
	case "olsr.print_nbset":
		return "Neighbor Set", r.neighborRows()
	case "olsr.print_nb2hopset":
		return "Neighbor2hop Set", r.twoHopRows()
	case "olsr.print_mprset":
		r.settleMPRs()
		rows = [][]any{{"nb"}}
		for _, mpr := range slices.Sorted(slices.Values(r.mprs.members)) {
			rows = append(rows, []any{mpr})
		}
		return "MPR Set", rows
	case "olsr.print_mprselset":
		return "MPR Selector Set", r.selectorRows()
	case "olsr.print_topologyset":
		return "Topology Set", r.topologyRows()
	}
	return "", nil
}

func (r *router) routeRows() [][]any {
	r.settleNearRoutes()
	for growing := true; growing; {
		growing = r.growRoutes()
	}
	rows := [][]any{{"dest", "next", "iface", "dist"}}
	for destination, rt := range r.table.routes {
		if rt.hops > 0 {
			rows = append(rows, []any{protocols.Address(destination), rt.nextHop, r.self, int(rt.hops)})
		}
	}
	return rows
}

func (r *router) neighborRows() [][]any {
	rows := [][]any{{"nb", "status", "willingness"}}
	for _, l := range r.links {
		status := 0
		if l.symmetric {
			status = 1
		}
		rows = append(rows, []any{l.neighbor, status, l.willingness})
	}
	return rows
}

func (r *router) selectorRows() [][]any {
	rows := [][]any{{"nb", "time"}}
	for _, e := range r.selectors.entries {
		if e.neighbor != protocols.Nobody && e.gone > r.node.Now() {
			rows = append(rows, []any{e.neighbor, e.gone - grace})
		}
	}
	return rows
}

func (r *router) twoHopRows() [][]any {
	var entries []ownedEntry
	for _, l := range r.links {
		entries = appendOwned(entries, l.neighbor, l.twoHops)
	}
	rows := [][]any{{"nb", "nb2hop", "time"}}
	for _, e := range inOrderOfCreation(entries, r.node.Now()) {
		rows = append(rows, []any{e.owner, e.to, e.gone - grace})
	}
	return rows
}

func (r *router) topologyRows() [][]any {
	var entries []ownedEntry
	for address, o := range r.originators {
		entries = appendOwned(entries, protocols.Address(address), o.selectors)
	}
	rows := [][]any{{"dest", "last", "seq", "time"}}
	for _, e := range inOrderOfCreation(entries, r.node.Now()) {
		rows = append(rows, []any{e.to, e.owner, int(r.originators[e.owner].ansn), e.gone - grace})
	}
	return rows
}

// ownedEntry is an entry with the neighbour or the originator in whose list it stands.
type ownedEntry struct {
	entry
	owner protocols.Address
}

func appendOwned(owned []ownedEntry, owner protocols.Address, entries []entry) []ownedEntry {
	for _, e := range entries {
		owned = append(owned, ownedEntry{e, owner})
	}
	return owned
}

// inOrderOfCreation sorts the entries, and deletes those that have expired.
func inOrderOfCreation(entries []ownedEntry, now trace.Time) []ownedEntry {
	entries = slices.DeleteFunc(entries, func(e ownedEntry) bool { return e.gone <= now })
	slices.SortStableFunc(entries, func(a, b ownedEntry) int { return cmp.Compare(a.rank, b.rank) })
	return entries
}
