package load

import (
	"bytes"
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/infer"
	"github.com/nsreplay/nsreplay/trace/internal/input"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
	"github.com/nsreplay/nsreplay/trace/internal/otcl"
	"github.com/nsreplay/nsreplay/trace/internal/tracks"
	"github.com/nsreplay/nsreplay/trace/ns2"
)

// animation is the nam file of a scenario: one that was given, or one that lies beside the trace.
type animation struct {
	*tracks.Animation // nil if none was found
	beside            bool
	warnings          []string
}

func (in *Inputs) readAnimation(file *input.File) error {
	origin := trace.Origin{File: file.Name}
	if in.animation != nil {
		return origin.Errorf("this is a second nam file after %s, but a scenario comes from one", in.animation.Name)
	}
	read, err := tracks.ReadNam(file, file.Name)
	if err != nil {
		return err
	}
	if len(read.Scenario.Nodes)+len(read.Doubtful) == 0 {
		return origin.Errorf("this is a nam animation with no positions, as from a wired run or a script without initial_node_pos: " +
			"give the file written by trace-all, usually *.tr, or the movement file")
	}
	in.animation = &animation{Animation: read}
	in.needScripts()
	return nil
}

// addAnimation gives the scripts' scenario the nodes of a nam file that neither they nor the trace place.
func (in *Inputs) addAnimation(built *otcl.Result) error {
	s := built.Scenario
	placed := map[trace.NodeID]bool{}
	for _, node := range s.Nodes {
		placed[node.ID] = true
	}
	isPlaced := func(id trace.NodeID) bool { return placed[id] }
	if in.recorded != nil {
		for _, node := range in.recorded.Nodes {
			placed[node.ID] = true
		}
		lacking := slices.DeleteFunc(slices.Concat(in.recorded.Unplaced, in.recorded.Silent), isPlaced)
		if in.animation == nil && len(lacking) > 0 {
			in.animation = in.findAnimation()
		}
	}
	a := in.animation
	if a == nil {
		return nil
	}
	s.Warnings = append(s.Warnings, a.warnings...)
	if a.Animation == nil {
		return nil
	}
	origin := trace.Origin{File: a.Name}
	if doubtful := slices.DeleteFunc(slices.Clone(a.Doubtful), isPlaced); len(doubtful) > 0 {
		err := origin.Errorf("this does not give the start of %s: %s, so the script called initial_node_pos before it placed them",
			infer.NameNodes(doubtful), a.Doubt)
		if in.recorded == nil {
			return err
		}
		s.Warnings = append(s.Warnings, err.Error())
	}
	added := a.addNodes(s, isPlaced)
	switch {
	case len(added) == 0 && !a.beside:
		s.Warnings = append(s.Warnings, origin.Sprintf("this is not used, since it places no node that the other inputs do not"))
	case len(added) == 0:
	case a.beside:
		s.Warnings = append(s.Warnings, origin.Sprintf("this lies beside the trace and is of the same run, so it gives the start of %s",
			infer.NameNodes(added)))
		built.Files = append(built.Files, a.Name)
	case in.recorded != nil:
		if differs, _ := in.compareWithTrace(a.Animation); differs != "" {
			s.Warnings = append(s.Warnings, origin.Sprintf("this is not of the trace's run, since %s; it gives the start of %s all the same",
				differs, infer.NameNodes(added)))
		}
	}
	return nil
}

// addNodes gives s the nodes that are not yet placed, with their moves.
func (a *animation) addNodes(s *trace.Scenario, isPlaced func(trace.NodeID) bool) (added []trace.NodeID) {
	for _, node := range a.Scenario.Nodes {
		if !isPlaced(node.ID) {
			s.Nodes, added = append(s.Nodes, node), append(added, node.ID)
		}
	}
	if added == nil {
		return nil
	}
	slices.SortFunc(s.Nodes, func(a, b trace.Node) int { return cmp.Compare(a.ID, b.ID) })
	moves := slices.DeleteFunc(slices.Clone(a.Scenario.Moves), func(move trace.Move) bool { return isPlaced(move.Node) })
	addMovement(s, a.Scenario, moves)
	s.Warnings = append(s.Warnings, a.Scenario.Warnings...)
	return added
}

var namEnding = lazy.Pattern(`(?i)\.nam(\.gz|\.zst)?$`)

// findAnimation looks in the trace's folder for a nam file of the same run.
func (in *Inputs) findAnimation() *animation {
	found := &animation{beside: true}
	for _, path := range namFilesBeside(in.Report.Name) {
		read, whyNot := in.tryAnimation(path)
		if whyNot == "" {
			found.Animation, found.warnings = read, nil
			break
		}
		if stem(path) == stem(in.Report.Name) {
			origin := trace.Origin{File: path}
			found.warnings = append(found.warnings, origin.Sprintf("this lies beside the trace, but is not used, since %s; "+
				"to use it all the same, add it to the inputs", whyNot))
		}
	}
	return found
}

// namFilesBeside lists first those that are named like the trace.
func namFilesBeside(tracePath string) []string {
	const mostTried = 20
	if !canReadAgain(tracePath) {
		return nil
	}
	entries, _ := os.ReadDir(filepath.Dir(tracePath)) // a folder that cannot be listed offers none
	var alike, others []string
	for _, entry := range entries {
		switch path := filepath.Join(filepath.Dir(tracePath), entry.Name()); {
		case !namEnding().MatchString(path) || !isRegular(path):
		case stem(path) == stem(tracePath):
			alike = append(alike, path)
		default:
			others = append(others, path)
		}
	}
	paths := slices.Concat(alike, others)
	return paths[:min(len(paths), mostTried)]
}

// stem returns a file's name without its folder, its ending and that of any compression.
func stem(path string) string {
	name := strings.TrimSuffix(strings.TrimSuffix(filepath.Base(path), ".gz"), ".zst")
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// tryAnimation reads a nam file, and says why not if it cannot be taken for the trace's run.
func (in *Inputs) tryAnimation(path string) (read *tracks.Animation, whyNot string) {
	file, err := input.Open(path, nil)
	if err != nil {
		return nil, "it cannot be read"
	}
	defer file.Close()
	head, _ := file.Head() // an error comes up again in reading
	// The start of a large file tells most other runs apart.
	if start, err := tracks.ReadNam(bytes.NewReader(head), path); err == nil {
		if differs, _ := comparePackets(start.Firsts, in.Report.Name); differs != "" {
			return nil, differs
		}
	}
	if read, err = tracks.ReadNam(file, path); err != nil {
		return nil, "it is damaged (" + err.Error() + ")"
	}
	differs, matches := in.compareWithTrace(read)
	if differs == "" && matches == 0 {
		return nil, "it has no reception of a packet by which to tell that it is of the same run"
	}
	return read, differs
}

// compareWithTrace says how a nam file contradicts the trace, if it does, and counts the receptions that both have.
func (in *Inputs) compareWithTrace(a *tracks.Animation) (differs string, matches int) {
	starts := map[trace.NodeID]trace.Position{}
	for _, node := range a.Scenario.Nodes {
		starts[node.ID] = node.Start
	}
	for _, node := range in.recorded.Nodes {
		start, drawn := starts[node.ID]
		if start.Z = node.Start.Z; drawn && start.Distance(node.Start) > samePlace {
			return "they disagree on the start of " + infer.NameNodes([]trace.NodeID{node.ID}), 0
		}
	}
	return comparePackets(a.Firsts, in.Report.Name)
}

// comparePackets looks in a trace for the first packets of a nam file. Their times are to the nanosecond, and so
// follow the distances between nodes: a run with other positions has other times.
func comparePackets(firsts map[tracks.Activity]trace.Time, tracePath string) (differs string, matches int) {
	if len(firsts) == 0 || !canReadAgain(tracePath) {
		return "", 0
	}
	file, err := input.Open(tracePath, nil)
	if err != nil {
		return "", 0
	}
	defer file.Close()
	reader := ns2.NewReader(file, file.Name)
	defer reader.Close()

	var latest, reached trace.Time
	for _, at := range firsts {
		latest = max(latest, at)
	}
	matched, traced := map[tracks.Activity]bool{}, map[trace.Layer]bool{}
	for reached <= latest+coarsestRounding && reader.Scan() {
		e := reader.Event()
		reached, traced[e.Layer] = max(reached, e.Time), true
		activity := tracks.Activity{Node: e.Node, Layer: e.Layer, Kind: e.Kind}
		if e.Kind == trace.Forward {
			activity.Kind = trace.Send
		}
		if at, wanted := firsts[activity]; wanted && roundsTo(at, e.Time) {
			matched[activity] = true
		}
	}
	missed := trace.Never
	for activity, at := range firsts {
		if !matched[activity] && traced[activity.Layer] && at < reached { // the trace may be filtered, or cut short
			missed = min(missed, at)
		}
		if matched[activity] && activity.Kind == trace.Receive {
			matches++
		}
	}
	if missed != trace.Never {
		return "the trace lacks its packet at " + missed.String(), 0
	}
	return "", matches
}

// coarsestRounding is the last digit of the least exact trace that can still be matched.
const coarsestRounding = trace.Microsecond

// roundsTo reports whether a time may have been printed as another, with fewer digits.
func roundsTo(exact, printed trace.Time) bool {
	unit := trace.Nanosecond
	for unit < coarsestRounding && printed%(10*unit) == 0 {
		unit *= 10
	}
	return max(exact-printed, printed-exact) < unit
}
