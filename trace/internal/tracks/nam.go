package tracks

import (
	"bytes"
	"cmp"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/input"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
)

// A nam file draws a node with "n -t * -s ID -x X -y Y -Z Z", which initial_node_pos writes. A setdest
// writes "n -t TIME -s ID -x X -y Y -U VX -V VY -T SECONDS", with the place at which the leg begins.

const (
	// samePlace is how far apart, in metres, two lines may put a node that has not jumped.
	samePlace = 0.5
	// mostLinesAtOneTime ends the reading of compressed data that unpacks to one line without end.
	mostLinesAtOneTime = 1_000_000
)

var namLine = lazy.Pattern(`(?m)(^|\r)[ \t\x{FEFF}]*[nVW][ \t]+-t[ \t]+(\*|[\d.]+[ \t]+-s[ \t]+\d+[ \t]+-x)[ \t]`)

// RecognizeNam reports whether a file that begins with head is an animation for nam.
func RecognizeNam(head []byte) bool {
	const mostLooked = 4 << 10 // the pattern is slow, and every trace comes by here
	head = head[:min(len(head), mostLooked)]
	return bytes.Contains(head, []byte("-t")) && namLine().Match(head)
}

// Animation is what a nam file tells of a run.
type Animation struct {
	Name string
	// Scenario has the nodes whose start is sure, and their moves.
	Scenario *trace.Scenario
	// Doubtful nodes were drawn before the script had placed them, as Doubt explains.
	Doubtful []trace.NodeID
	Doubt    string
	// Firsts are the times at which each node first sent and received a packet at each layer. They tell one run
	// from another. Receptions alone would not, since DSR's router writes none.
	Firsts map[Activity]trace.Time
}

// Activity is the sending or the receiving at one layer of one node.
type Activity struct {
	Node  trace.NodeID
	Layer trace.Layer
	Kind  trace.Kind // Send, which includes forwarding, or Receive
}

var namLayers = map[string]trace.Layer{"AGT": trace.Agent, "RTR": trace.Router, "MAC": trace.MAC}

type namNode struct {
	drawn, start      trace.Position
	isDrawn, hasMoved bool
	leg               trace.Leg
}

type namReader struct {
	builder
	nodes     map[trace.NodeID]*namNode
	firsts    map[Activity]trace.Time
	fields    [][]byte // of the current line
	lastTime  []byte
	atOneTime int
	end       trace.Time
}

// ReadNam reads the nodes and their moves in a nam file.
func ReadNam(text io.Reader, name string) (*Animation, error) {
	lines := input.NewLines(text, name)
	r := &namReader{builder: newBuilder(lines.Origin), nodes: map[trace.NodeID]*namNode{}, firsts: map[Activity]trace.Time{}}
	for lines.Scan() {
		// ns-2 ends every line, so one with no end may lack digits. In a complete line, the position has more after it.
		if r.split(lines.Bytes()); !lines.Ended() && r.value("-z") == nil {
			continue
		}
		if err := r.readLine(); err != nil {
			return nil, err
		}
	}
	if lines.Cut() {
		r.warnf("the compressed data is cut short, so later moves are missing")
	} else if err := lines.Err(); err != nil {
		return nil, err
	}
	return r.animation(name), nil
}

func (r *namReader) split(line []byte) {
	r.fields = slices.AppendSeq(r.fields[:0], bytes.FieldsSeq(line))
}

// value returns what follows a flag on the current line, or nil.
func (r *namReader) value(flag string) []byte {
	for i := 1; i+1 < len(r.fields); i += 2 {
		if string(r.fields[i]) == flag {
			return r.fields[i+1]
		}
	}
	return nil
}

func (r *namReader) readLine() error {
	time := r.value("-t")
	if time != nil && !bytes.Equal(time, r.lastTime) {
		r.lastTime, r.atOneTime = append(r.lastTime[:0], time...), 0
	}
	r.atOneTime++
	if r.atOneTime > mostLinesAtOneTime {
		return r.here().Errorf("more lines are at one time than the limit of %d", mostLinesAtOneTime)
	}
	if time == nil {
		return nil
	}
	switch kind := string(r.fields[0]); {
	case kind == "r":
		return r.readPacket(trace.Receive, time)
	case kind == "h":
		return r.readPacket(trace.Send, time)
	case kind == "W" && string(time) != "*": // from nam-end-wireless
		end, err := r.time(string(time))
		r.end = end
		return err
	case kind == "n" && r.value("-x") != nil:
		return r.readNode(string(time))
	}
	return nil
}

// readPacket passes over a damaged line, since any other serves as well.
func (r *namReader) readPacket(kind trace.Kind, time []byte) error {
	id, isID := r.nodeID()
	activity := Activity{id, namLayers[string(r.value("-k"))], kind}
	if _, seen := r.firsts[activity]; seen || !isID || activity.Layer == 0 {
		return nil
	}
	if at, err := r.time(string(time)); err == nil {
		r.firsts[activity] = at
	}
	return r.checkNodeCount(len(r.firsts) / (2 * len(namLayers)))
}

func (r *namReader) nodeID() (id trace.NodeID, found bool) {
	number, err := strconv.ParseUint(string(r.value("-s")), 10, 31)
	return trace.NodeID(number), err == nil
}

func (r *namReader) readNode(time string) error {
	id, isID := r.nodeID()
	if !isID {
		return r.here().Errorf("-s is %.40q, which is not a node's number", r.value("-s"))
	}
	x, errX := r.coordinate(string(r.value("-x")), "-x")
	y, errY := r.coordinate(string(r.value("-y")), "-y")
	z, errZ := r.coordinate(cmp.Or(string(r.value("-Z")), "0"), "-Z")
	node := r.nodes[id]
	if node == nil {
		node = &namNode{}
		r.nodes[id] = node
	}
	if err := cmp.Or(errX, errY, errZ, r.checkNodeCount(len(r.nodes))); err != nil {
		return err
	}
	if time == "*" {
		node.drawn, node.isDrawn = trace.Position{X: x, Y: y, Z: z}, true
		return nil
	}
	at, err := r.time(time)
	if err != nil {
		return err
	}
	return r.readLeg(id, waypoint{at, trace.Position{X: x, Y: y, Z: node.drawn.Z}})
}

func (r *namReader) readLeg(id trace.NodeID, from waypoint) error {
	east, errEast := r.coordinate(string(r.value("-U")), "-U")
	north, errNorth := r.coordinate(string(r.value("-V")), "-V")
	seconds, errSeconds := r.number(string(r.value("-T")), "-T")
	if err := cmp.Or(errEast, errNorth, errSeconds); err != nil {
		return err
	}
	if last := len(r.Moves) - 1; last >= 0 && from.at < r.Moves[last].At {
		return r.here().Errorf("the move at %v follows one at %v: the file may hold several runs", from.at, r.Moves[last].At)
	}
	node := r.nodes[id]
	if !node.hasMoved {
		node.hasMoved, node.start, node.leg = true, from.Position, trace.Standing(from.Position)
	}
	if node.leg.At(from.at).Distance(from.Position) > samePlace {
		node.leg = trace.Standing(from.Position)
		if err := r.jump(id, from); err != nil {
			return err
		}
	}
	seconds = max(0, min(seconds, trace.MaxDuration.Seconds()))
	target := trace.Position{X: from.X + float64(east*seconds), Y: from.Y + float64(north*seconds)}
	if max(math.Abs(target.X), math.Abs(target.Y)) > trace.MaxCoordinate {
		return r.here().Errorf("the leg ends beyond the limit of %g m", trace.MaxCoordinate)
	}
	move := trace.Move{At: from.at, Node: id, Target: target, Speed: trace.Position{X: east, Y: north}.Distance(trace.Position{})}
	node.leg = node.leg.Then(move)
	return r.addMove(move)
}

// animation settles each node's start. A script may draw its nodes before it places them, and a first leg shows that.
func (r *namReader) animation(name string) *Animation {
	a := &Animation{Name: name, Firsts: r.firsts}
	ids := slices.Sorted(maps.Keys(r.nodes))
	atOrigin, allStale := 0, false
	for _, id := range ids {
		node := r.nodes[id]
		switch isAtOrigin := node.drawn.X == 0 && node.drawn.Y == 0; {
		case !node.isDrawn:
		case node.hasMoved && node.drawn.Distance(node.start) > samePlace && !allStale:
			allStale = true
			a.Doubt = "node " + strconv.Itoa(int(id)) + " sets out from another place than it is drawn at"
		case isAtOrigin:
			atOrigin++
		}
	}
	if atOrigin > 1 && !allStale {
		a.Doubt = "several nodes are drawn at (0, 0)"
	}
	for _, id := range ids {
		switch node := r.nodes[id]; {
		case node.hasMoved:
			r.Nodes = append(r.Nodes, trace.Node{ID: id, Start: node.start})
		case allStale, atOrigin > 1 && node.drawn.X == 0 && node.drawn.Y == 0:
			a.Doubtful = append(a.Doubtful, id)
		default:
			r.Nodes = append(r.Nodes, trace.Node{ID: id, Start: node.drawn})
		}
	}
	a.Scenario = r.finish(r.end)
	return a
}
