package glomosim

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/input"
)

// Inputs gathers the files of one scenario. Those that are given beat those that config.in names. The zero value is empty.
type Inputs struct {
	// Events, if set, are the run's own, and give its movement.
	Events *Events
	// SideFiles are those that were read because config.in names them.
	SideFiles []string

	config              *config
	placement, mobility *positions
	flows               []trace.Flow
	appFile             string
	nodes               int
	notes               notes
}

// Read takes a config, application or position file.
func (in *Inputs) Read(kind Kind, r io.Reader, name string) (err error) {
	second := func(what, first string) error {
		return trace.Origin{File: name}.Errorf("this is a second %s after %s, but a scenario has one", what, first)
	}
	switch {
	case kind == ConfigFile && in.config != nil:
		return second("configuration", in.config.name)
	case kind == ConfigFile:
		in.config, err = readConfig(r, name, &in.notes)
		return err
	case kind == AppFile && in.appFile != "":
		return second("application file", in.appFile)
	case kind == AppFile:
		in.appFile = name
		in.flows, err = readApps(r, name, &in.notes)
		return err
	}
	p, err := readPositions(r, name, &in.notes)
	place, what := &in.mobility, "mobility file"
	if p.isPlacement() {
		place, what = &in.placement, "placement file"
	}
	if err == nil && *place != nil {
		return second(what, (*place).name)
	}
	*place = p
	return err
}

// Finish reads the side files that are still needed. Call it once, before Scenario.
func (in *Inputs) Finish() error {
	if in.config == nil {
		in.config = &config{common: map[string]*entry{}}
		in.notes.add(trace.Origin{}, "there is no config.in among the inputs, so the radio's defaults are GloMoSim's")
	}
	if err := in.countNodes(); err != nil {
		return err
	}
	c := in.config
	c.promoteOverrides(in.nodes, &in.notes)
	// nodes.input may have any times, and then only its name tells it from mobility.in.
	if e := c.common["NODE-PLACEMENT-FILE"]; e != nil && in.placement == nil && in.mobility != nil &&
		filepath.Base(e.path()) == filepath.Base(in.mobility.name) {
		in.placement, in.mobility = in.mobility, nil
	}
	if e := c.common["APP-CONFIG-FILE"]; e != nil && in.appFile == "" {
		if err := in.readSideFile(e, func(r io.Reader, name string) error { return in.Read(AppFile, r, name) }); err != nil {
			return err
		}
	}
	if in.Events != nil {
		return nil
	}
	for _, side := range []struct {
		given           **positions
		key, mode, file string
	}{{&in.placement, "NODE-PLACEMENT", "FILE", "NODE-PLACEMENT-FILE"}, {&in.mobility, "MOBILITY", "TRACE", "MOBILITY-TRACE-FILE"}} {
		lines := append(slices.Clone(c.overrides), c.common[side.key])
		i := slices.IndexFunc(lines, func(e *entry) bool { return e != nil && e.key == side.key && e.value() == side.mode })
		if i < 0 || *side.given != nil {
			continue
		}
		file, err := c.need(side.file, -1, lines[i])
		if err == nil {
			err = in.readSideFile(file, func(r io.Reader, name string) (err error) {
				*side.given, err = readPositions(r, name, &in.notes)
				return err
			})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (in *Inputs) countNodes() (err error) {
	switch e := in.config.common["NUMBER-OF-NODES"]; {
	case e != nil:
		if in.nodes, err = parseCount(e.value(), 1, trace.MaxNodes); err != nil {
			return e.errorf("%v", err)
		}
	case in.config.name != "":
		_, err = in.config.need("NUMBER-OF-NODES", -1, nil)
	case in.Events != nil:
		in.nodes = len(in.Events.tracks)
	case in.placement != nil:
		in.nodes = len(in.placement.waypoints)
	default:
		name := in.appFile
		if in.mobility != nil {
			name = in.mobility.name
		}
		err = trace.Origin{File: name}.Errorf("no node is given a start: add config.in or nodes.input")
	}
	return err
}

// readSideFile looks beside config.in, where GloMoSim is usually run, and then in the working folder.
// A path from another machine is tried by its last part.
func (in *Inputs) readSideFile(e *entry, read func(io.Reader, string) error) error {
	written, folder := e.path(), filepath.Dir(in.config.name)
	tries := []string{filepath.Join(folder, written), written, filepath.Join(folder, filepath.Base(written))}
	if filepath.IsAbs(written) {
		tries = tries[1:]
	}
	for i, path := range tries {
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			continue
		}
		if i == len(tries)-1 {
			in.notes.add(e.origin, "%s is not there, so %s is read", e.value(), path)
		}
		file, err := input.Open(path, nil)
		if err != nil {
			return err
		}
		defer file.Close()
		in.SideFiles = append(in.SideFiles, path)
		return read(file, path)
	}
	return e.errorf("%s is missing: no such file is beside the configuration, or in the working folder", e.value())
}

// Scenario returns the scenario for one seed, and whether another seed would give another. A duration of 0 leaves it to config.in.
func (in *Inputs) Scenario(seed int64, duration trace.Time) (s *trace.Scenario, random bool, err error) {
	c, n := in.config, &notes{}
	selected := trace.Origin{File: cmp.Or(c.name, in.appFile), Note: "follows"}
	s = &trace.Scenario{Flows: in.flows, Nodes: make([]trace.Node, in.nodes), Settings: trace.Settings{
		"radio.model": {Value: "glomosim", Origin: selected}, "aodv.profile": {Value: "glomosim", Origin: selected},
	}}
	for i := range s.Nodes {
		s.Nodes[i].ID = trace.NodeID(i)
	}
	if e := c.common["SIMULATION-TIME"]; e != nil {
		if s.Duration, err = e.time(n); err == nil && (s.Duration == 0 || s.Duration > trace.MaxDuration) && duration == 0 {
			err = e.errorf("it must be above 0 and within the limit of %v", trace.MaxDuration)
		}
		s.DurationOrigin = e.origin
	} else if c.name != "" && duration == 0 {
		_, err = c.need("SIMULATION-TIME", -1, nil)
	}
	if err = cmp.Or(err, c.applySettings(s), c.applyOverrides(s, n)); err != nil {
		return nil, false, err
	}
	m := mover{Inputs: in, scenario: s, seed: seed, until: min(cmp.Or(duration, s.Duration), trace.MaxDuration), notes: n}
	if err := m.run(); err != nil {
		return nil, false, err
	}
	s.Warnings = slices.Concat(in.notes.list, n.list)
	return s, m.drewPlaces || m.drewMoves, nil
}
