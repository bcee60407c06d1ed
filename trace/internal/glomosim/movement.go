package glomosim

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/mobility"
)

// mover places and moves the nodes of one scenario.
type mover struct {
	*Inputs
	scenario *trace.Scenario
	seed     int64
	until    trace.Time
	notes    *notes

	drewPlaces, drewMoves bool
}

func (m *mover) run() error {
	s := m.scenario
	if m.Events != nil {
		return m.followEvents()
	}
	if m.placement != nil {
		if err := m.placement.place(s.Nodes); err != nil {
			return err
		}
		m.checkTerrain()
	}
	givenMobility := m.mobility != nil && !slices.Contains(m.SideFiles, m.mobility.name)
	for i := range s.Nodes {
		random := mobility.Stream(m.seed, mobility.ForNode, i)
		if m.placement == nil {
			if err := m.place(i, random); err != nil {
				return err
			}
		}
		if !givenMobility {
			if err := m.wander(i, random); err != nil {
				return err
			}
		}
	}
	if m.mobility != nil {
		moves, err := m.mobility.moves(s.Nodes, func(node int) bool {
			e := m.config.of("MOBILITY", node)
			return givenMobility || e != nil && e.value() == "TRACE"
		}, m.notes)
		if s.Moves = append(s.Moves, moves...); err != nil {
			return err
		}
	}
	mobility.SortMoves(s.Moves)
	m.warnOfDraws()
	m.warnOfSteps()
	return nil
}

func (m *mover) warnOfDraws() {
	what, output := "placement", "standard output"
	switch {
	case m.drewPlaces && m.drewMoves:
		what, output = "placement and movement", output+" (with GUI-OPTION YES)"
	case m.drewMoves:
		what, output = "movement", output+" (with GUI-OPTION YES)"
	case !m.drewPlaces:
		return
	}
	m.notes.add(trace.Origin{File: m.config.name}, "GloMoSim's random %s cannot be rebuilt from a config, so each seed "+
		"draws its own from the same distribution; add the run's %s to the inputs to take it from there", what, output)
}

func (m *mover) warnOfSteps() {
	e, moves := m.config.common["MOBILITY-POSITION-GRANULARITY"], m.scenario.Moves
	if e == nil || len(moves) == 0 || moves[0].At >= m.until {
		return
	}
	if step, err := parseNumber(e.value()); err != nil || step > 1 {
		m.notes.add(e.origin, "GloMoSim moves nodes in steps of %s m; here they move smoothly", e.value())
	}
}

func (m *mover) followEvents() error {
	s, e := m.scenario, m.Events
	file := trace.Origin{File: e.Name}
	for i := range s.Nodes {
		t := e.tracks[trace.NodeID(i)]
		if t == nil || len(e.tracks) != len(s.Nodes) {
			return file.Errorf("this run places %d nodes, but the configuration has nodes 0 to %d: they are not of the same run", len(e.tracks), len(s.Nodes)-1)
		}
		s.Nodes[i].Start, s.Moves = t.start, append(s.Moves, t.moves...)
		if line := m.config.of("MOBILITY", i); !e.hasGUILines && line != nil && line.value() != "NONE" {
			return file.Errorf("this output has the nodes' starts but not their movement, since GUI-OPTION was off: leave it out of the inputs")
		}
	}
	mobility.SortMoves(s.Moves)
	if len(s.Moves) > 0 {
		m.notes.add(file, "the movement is taken from here; its steps are rounded to whole metres, so each is right to about 1 m")
		m.warnOfSteps()
		if e.last < m.until-m.until/20 {
			m.notes.add(file, "this output ends at %v, so nodes stand still from there to %v", e.last, m.until)
		}
	}
	return nil
}

func (m *mover) terrain(by *entry) (area mobility.Area, err error) {
	c := m.config
	if x, y := c.common["TERRAIN-RANGE-X"], c.common["TERRAIN-RANGE-Y"]; x != nil && y != nil && c.common["TERRAIN-DIMENSIONS"] == nil {
		width, xErr := x.number(0, trace.MaxCoordinate)
		height, yErr := y.number(0, trace.MaxCoordinate)
		return mobility.Area{Width: width, Height: height}, cmp.Or(xErr, yErr)
	}
	e, err := c.need("TERRAIN-DIMENSIONS", -1, by)
	if err != nil {
		return area, err
	}
	corner, err := parsePoint(e.fields)
	if err != nil {
		return area, e.errorf("%v", err)
	}
	if corner.X < 0 || corner.Y < 0 || corner.X+corner.Y == 0 {
		return area, e.errorf("the terrain has no size")
	}
	return mobility.Area{Width: corner.X, Height: corner.Y}, nil
}

func (m *mover) checkTerrain() {
	area, err := m.terrain(nil)
	for _, w := range m.placement.waypoints {
		if err == nil && (w.point.X > area.Width || w.point.Y > area.Height) {
			m.notes.add(w.origin, "node %d is outside the terrain, which GloMoSim would refuse", w.node)
		}
	}
}

func (m *mover) place(node int, random *rand.Rand) error {
	e, err := m.config.need("NODE-PLACEMENT", -1, nil)
	if err != nil {
		return err
	}
	mode, err := e.oneOf("RANDOM", "UNIFORM", "GRID", "FILE")
	if err != nil {
		return err
	}
	start := &m.scenario.Nodes[node].Start
	if mode == "GRID" {
		*start, err = m.onGrid(node, e)
		return err
	}
	area, err := m.terrain(e)
	if m.drewPlaces = true; mode == "RANDOM" {
		*start = area.Point(random)
	} else {
		*start = area.PointInCell(node, m.nodes, random)
	}
	return err
}

func (m *mover) onGrid(node int, by *entry) (p trace.Position, err error) {
	e, err := m.config.need("GRID-UNIT", -1, by)
	if err != nil {
		return p, err
	}
	side := int(math.Round(math.Sqrt(float64(m.nodes))))
	if side*side != m.nodes {
		return p, by.errorf("GRID needs a square number of nodes, and there are %d", m.nodes)
	}
	written, err := e.number(0, trace.MaxCoordinate/float64(side))
	unit := math.Trunc(written)
	if unit != written && node == 0 {
		m.notes.add(e.origin, "GloMoSim reads GRID-UNIT as a whole number, so this means %g m", unit)
	}
	return trace.Position{X: float64(node/side) * unit, Y: float64(node%side) * unit}, err
}

// wander draws the node's random waypoints, if it has that mobility.
func (m *mover) wander(node int, random *rand.Rand) error {
	e := m.config.of("MOBILITY", node)
	if e == nil {
		return nil
	}
	mode, err := e.oneOf("NONE", "RANDOM-WAYPOINT", "TRACE", "PATHLOSS-MATRIX") // with a matrix nodes stand still, and its links are a gap
	if mode != "RANDOM-WAYPOINT" {
		return err
	}
	pause, pauseErr := m.config.need("MOBILITY-WP-PAUSE", node, e)
	slowest, slowestErr := m.config.need("MOBILITY-WP-MIN-SPEED", node, e)
	fastest, fastestErr := m.config.need("MOBILITY-WP-MAX-SPEED", node, e)
	area, err := m.terrain(e)
	if err = cmp.Or(pauseErr, slowestErr, fastestErr, err); err != nil {
		return err
	}
	var w mobility.Waypoint
	w.Pause, pauseErr = pause.time(m.notes)
	w.MinSpeed, slowestErr = slowest.number(0, 1e6)
	w.MaxSpeed, fastestErr = fastest.number(w.MinSpeed, 1e6)
	if err = cmp.Or(pauseErr, slowestErr, fastestErr); err != nil {
		return err
	}
	m.drewMoves = m.drewMoves || w.MaxSpeed > 0
	s := m.scenario
	if s.Moves, err = w.Append(s.Moves, s.Nodes[node], area, 0, m.until, random); err != nil {
		return e.errorf("%v", err)
	}
	return nil
}
