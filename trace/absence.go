package trace

import "strings"

// Orders that say when a node, such as a vehicle, is in the scene. If its first one is Enter, it is absent until then.
// They change a replay only if the setting [AbsentNodes] is [AbsentOff].
const (
	Enter = "enter"
	Leave = "leave"
)

// AbsentNodes is the setting that says what a node does while it is absent. The others are its values.
const (
	AbsentNodes = "nodes.absent"
	AbsentRelay = "relay" // the same as any other node, as in ns-2
	AbsentOff   = "off"   // nothing
)

// Absence is a span in which a node is not in the scene.
type Absence struct {
	Node     NodeID
	From, To Time // To is Never if the node does not come back
	Origin   Origin
}

// IsPresence reports whether c is an [Enter] or a [Leave].
func (c TimedChange) IsPresence() bool { return c.What == Enter || c.What == Leave }

// Absences returns those that begin before the end of the run, in order of node and then of time.
func (s *Scenario) Absences() []Absence {
	orders := map[NodeID][]TimedChange{}
	for _, change := range s.Changes {
		if change.IsPresence() {
			orders[change.Node] = append(orders[change.Node], change.TimedChange)
		}
	}
	var absences []Absence
	add := func(absence Absence) {
		if absence.From < min(absence.To, s.Duration) {
			absences = append(absences, absence)
		}
	}
	for _, node := range s.Nodes {
		own := orders[node.ID]
		if own == nil {
			continue
		}
		isAbsent, open := own[0].What == Enter, Absence{Node: node.ID, To: Never, Origin: own[0].Origin}
		for _, order := range own {
			switch {
			case order.What == Enter && isAbsent:
				isAbsent, open.To = false, order.At
				add(open)
			case order.What == Leave && !isAbsent:
				isAbsent, open = true, Absence{node.ID, order.At, Never, order.Origin}
			}
		}
		if isAbsent {
			add(open)
		}
	}
	return absences
}

// Outages returns the [Scenario.Absences] if the settings turn absent nodes off, and otherwise none.
func (s *Scenario) Outages() []Absence {
	if !strings.EqualFold(s.Settings[AbsentNodes].Value, AbsentOff) {
		return nil
	}
	return s.Absences()
}

// Covers reports whether the node is absent at t.
func (a Absence) Covers(t Time) bool { return a.From <= t && t < a.To }
