package load

import (
	"cmp"
	"maps"
	"os"
	"slices"
	"strconv"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/flattcl"
	"github.com/nsreplay/nsreplay/trace/internal/infer"
	"github.com/nsreplay/nsreplay/trace/internal/input"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
	"github.com/nsreplay/nsreplay/trace/internal/mobility"
	"github.com/nsreplay/nsreplay/trace/internal/tracks"
)

// trackFile is SUMO's FCD or BonnMotion's .movements. Its nodes have the ids from 0 on.
type trackFile struct {
	*trace.Scenario
	origin trace.Origin
	beside []string // other files that were read for it
}

func (s *scripts) addTracks(file *input.File, kind format) (err error) {
	origin := trace.Origin{File: file.Name}
	if s.tracks != nil {
		return origin.Errorf("this numbers its nodes from 0, and so does %s: give one of them", s.tracks.origin.File)
	}
	s.tracks = &trackFile{origin: origin}
	if kind == sumoFCD {
		s.tracks.Scenario, err = tracks.ReadFCD(file, file.Name)
		return err
	}
	if s.tracks.Scenario, err = tracks.ReadBonnMotion(file, file.Name); err != nil {
		return err
	}
	return s.tracks.readParameters()
}

var (
	movementsEnding = lazy.Pattern(`\.movements(\.gz|\.zst)?$`)
	durationLine    = lazy.Pattern(`(?m)^duration=(\S+)`)
)

// readParameters takes the duration from the .params beside BonnMotion's file, since a track may end in a pause.
func (t *trackFile) readParameters() error {
	path := movementsEnding().ReplaceAllString(t.origin.File, ".params")
	if path == t.origin.File || !isRegular(path) {
		return nil
	}
	text, err := Text(path)
	match := durationLine().FindStringSubmatch(text)
	if match == nil {
		return err
	}
	origin := trace.Origin{File: path}
	seconds, err := strconv.ParseFloat(match[1], 64)
	if err != nil || !(seconds > 0) {
		return origin.Errorf("the duration is %.40q, which is not a number above 0", match[1])
	}
	origin.Note = flattcl.MovementLength
	t.Duration, t.DurationOrigin, t.beside = trace.Seconds(seconds), origin, []string{path}
	return nil
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// names returns the name of each node, by id. It may be called on nil.
func (t *trackFile) names() (names []string) {
	if t == nil {
		return nil
	}
	for _, node := range t.Nodes {
		names = append(names, node.Name)
	}
	return names
}

// mergeInto gives the scripts' scenario the file's nodes and movement. Whatever else the scripts say of a node stays.
func (t *trackFile) mergeInto(s *trace.Scenario) {
	isTracked := func(id trace.NodeID) bool { return int(id) < len(t.Nodes) }
	overruled := map[trace.NodeID]bool{}
	nodes := slices.Clone(t.Nodes)
	for _, written := range s.Nodes {
		if !isTracked(written.ID) {
			nodes = append(nodes, written)
			continue
		}
		node := &nodes[written.ID]
		if written.Start != (trace.Position{}) && written.Start.Distance(node.Start) > samePlace {
			overruled[node.ID] = true
		}
		node.Battery, node.Radio = written.Battery, written.Radio
	}
	s.Moves = slices.DeleteFunc(s.Moves, func(move trace.Move) bool {
		if isTracked(move.Node) {
			overruled[move.Node] = true
		}
		return isTracked(move.Node)
	})
	s.Changes = slices.DeleteFunc(s.Changes, func(c trace.NodeChange) bool { return c.IsPresence() && isTracked(c.Node) })

	s.Warnings = slices.Concat(t.Warnings, s.Warnings)
	if len(overruled) > 0 {
		s.Warnings = append(s.Warnings, t.origin.Sprintf("another input also places or moves %s, but this file's movement is used; "+
			"for a node of your own, use an id from %d on", infer.NameNodes(slices.Sorted(maps.Keys(overruled))), len(t.Nodes)))
	}
	if created := len(s.Nodes); created < len(t.Nodes) && isWholeScript(s) {
		s.Warnings = append(s.Warnings, t.origin.Sprintf("this has %d nodes, and the script creates %d; the others get the common settings",
			len(t.Nodes), created))
	}
	s.Nodes = nodes
	addMovement(s, t.Scenario, t.Moves)
	s.Changes = slices.Concat(t.Changes, s.Changes)
	sortChanges(s.Changes)
	maps.Copy(s.Settings, t.Settings)
}

// isWholeScript reports whether s comes from a script that builds the network.
func isWholeScript(s *trace.Scenario) bool {
	_, configuresNodes := s.Settings["radio.propagation"]
	return configuresNodes
}

// addMovement gives s moves from another scenario, and that one's duration if it has none.
func addMovement(s, from *trace.Scenario, moves []trace.Move) {
	if len(s.Moves) == 0 {
		s.Moves = slices.Clip(moves) // they may be millions, and no one changes them
	} else {
		s.Moves = slices.Concat(moves, s.Moves)
		mobility.SortMoves(s.Moves)
	}
	if s.Duration == 0 {
		s.Duration, s.DurationOrigin = from.Duration, from.DurationOrigin
	}
}

func sortChanges(changes []trace.NodeChange) {
	slices.SortStableFunc(changes, func(a, b trace.NodeChange) int { return cmp.Compare(a.At, b.At) })
}
