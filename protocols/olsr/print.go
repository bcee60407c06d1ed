package olsr

import (
	"maps"
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
)

// Print implements [protocols.Printer], with the titles and headings of the patch's print commands.
func (r *router) Print(order string) (title string, rows [][]any) {
	switch order {
	case "olsr.print_rtable":
		return "Routing Table", r.routeRows()
	case "olsr.print_linkset":
		// The empty cells are the patch's double tabs.
		rows = [][]any{{"local", "nb", "sym", "", "asym", "", "lost", "", "time"}}
		for l := range r.currentLinks() {
			rows = append(rows, []any{r.self, l.neighbor, l.twoWayUntil, l.heardUntil, l.failedUntil, l.keptUntil})
		}
		return "Link Set", rows
	case "olsr.print_nbset":
		return "Neighbor Set", r.neighborRows()
	case "olsr.print_nb2hopset":
		return "Neighbor2hop Set", r.twoHopRows()
	case "olsr.print_mprset":
		return "MPR Set", r.mprRows()
	case "olsr.print_mprselset":
		return "MPR Selector Set", r.selectorRows()
	case "olsr.print_topologyset":
		return "Topology Set", r.topologyRows()
	}
	return "", nil
}

func (r *router) routeRows() [][]any {
	rows := [][]any{{"dest", "next", "iface", "dist"}}
	for destination := range protocols.Address(len(r.table.routes)) {
		if hops := r.hopsTo(destination); hops > 0 {
			rows = append(rows, []any{destination, r.nextHopTo(destination), r.self, int(hops)})
		}
	}
	return rows
}

func (r *router) mprRows() [][]any {
	r.settleMPRs()
	var mprs []protocols.Address
	for _, l := range r.links {
		if l.isMPR {
			mprs = append(mprs, l.neighbor)
		}
	}
	slices.Sort(mprs)
	rows := [][]any{{"nb"}}
	for _, mpr := range mprs {
		rows = append(rows, []any{mpr})
	}
	return rows
}

func (r *router) neighborRows() [][]any {
	rows := [][]any{{"nb", "status", "willingness"}}
	for l := range r.currentLinks() {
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
	rows := map[rank][]any{0: {"nb", "nb2hop", "time"}}
	for l := range r.currentLinks() {
		nodes, _ := l.twoHops.asOf(r.node.Now())
		for node := range nodes.all() {
			rows[l.twoHops.rankOf(node)] = []any{l.neighbor, node, l.twoHops.goneAt(node) - grace}
		}
	}
	return inOrderOfRank(rows)
}

func (r *router) topologyRows() [][]any {
	rows := map[rank][]any{0: {"dest", "last", "seq", "time"}}
	for address, a := range r.originators {
		for _, e := range a.appendEntries(nil) {
			if e.gone > r.node.Now() {
				rows[e.rank] = []any{e.selector, protocols.Address(address), int(a.ansn), e.gone - grace}
			}
		}
	}
	return inOrderOfRank(rows)
}

func inOrderOfRank(byRank map[rank][]any) (rows [][]any) {
	for _, key := range slices.Sorted(maps.Keys(byRank)) {
		rows = append(rows, byRank[key])
	}
	return rows
}
