package tracks

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
)

var (
	fcdRoot = lazy.Pattern(`(?s)^[\s\x{FEFF}]*(<\?.*?\?>\s*|<!.*?>\s*)*<fcd-export[\s/>]`)
	// SUMO copies its options into a comment at the top.
	geoOption = lazy.Pattern(`<fcd-output\.geo\s+value="(?i:true|1|yes|on|x)"`)
	clockTime = lazy.Pattern(`^(?:(\d+):)?(\d+):(\d\d):(\d\d(?:\.\d+)?)$`)
)

// RecognizeFCD reports whether a file that begins with head is the output of SUMO's --fcd-output.
func RecognizeFCD(head []byte) bool {
	return bytes.Contains(head, []byte("<fcd-export")) && fcdRoot().Match(head)
}

// vehicle is what is known of one so far.
type vehicle struct {
	id     trace.NodeID
	last   waypoint
	onRoad bool
}

type fcdReader struct {
	builder
	xml *xmlStream

	vehicles map[string]*vehicle
	onRoad   []*vehicle
	steps    int        // that have begun
	now      trace.Time // of the latest step
	step     trace.Time // from the one before it
	inStep   bool
	warned   map[string]bool
}

// ReadFCD reads SUMO's floating car data. Vehicles get ids in order of first appearance, as from SUMO's traceExporter.
func ReadFCD(text io.Reader, name string) (*trace.Scenario, error) {
	stream := newXMLStream(text, name)
	r := &fcdReader{builder: newBuilder(stream.origin), xml: stream, vehicles: map[string]*vehicle{}, warned: map[string]bool{}}
	switch err := r.readAll(); {
	case errors.Is(err, errCut):
		r.warnf("the file is cut short, so the movement ends at %v", r.now)
	case err != nil:
		return nil, err
	}
	file := trace.Origin{File: name}
	if len(r.Nodes) == 0 {
		return nil, file.Errorf("no <timestep> holds a <vehicle>, and only vehicles become nodes")
	}
	r.Settings[trace.AbsentNodes] = trace.Setting{Value: trace.AbsentOff, Origin: trace.Origin{Note: "default for FCD"}}
	if r.steps == 1 {
		return r.finish(0), nil
	}
	return r.finish(min(r.now+r.step, trace.MaxDuration)), nil
}

func (r *fcdReader) readAll() error {
	for {
		token, err := r.xml.next()
		switch token := token.(type) {
		case xml.Comment:
			if geoOption().Match(token) {
				err = r.here().Errorf("the positions are longitudes and latitudes: run SUMO without --fcd-output.geo, to have metres")
			}
		case xml.StartElement:
			err = r.begin(token)
		case xml.EndElement:
			if token.Name.Local == "timestep" {
				err = r.endStep()
			}
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

func (r *fcdReader) begin(element xml.StartElement) error {
	switch name := element.Name.Local; name {
	case "fcd-export":
		return nil
	case "timestep":
		r.xml.noteProgress()
		return r.beginStep(attribute(element, "time"))
	case "vehicle":
		r.xml.noteProgress()
		return r.readVehicle(element)
	case "person", "container":
		r.warnOnce(name, "each <%s> is skipped: only vehicles become nodes", name)
	default:
		r.warnOnce("other", "<%.40s> is skipped, as is any other element that is not a <timestep> or a <vehicle>", name)
	}
	return nil
}

func (r *fcdReader) warnOnce(topic, format string, args ...any) {
	if !r.warned[topic] {
		r.warned[topic] = true
		r.warnf(format, args...)
	}
}

func (r *fcdReader) beginStep(time string) error {
	at, err := r.stepTime(time)
	switch {
	case err != nil:
		return err
	case r.inStep:
		return r.here().Errorf("this <timestep> is inside another")
	case r.steps > 0 && at <= r.now:
		return r.here().Errorf("the step at %v follows that at %v, but times must rise: the file may hold several runs", at, r.now)
	}
	r.step, r.now, r.inStep = at-r.now, at, true
	r.steps++
	return nil
}

// stepTime reads seconds, or [DAYS:]HH:MM:SS as from --human-readable-time.
func (r *fcdReader) stepTime(text string) (trace.Time, error) {
	parts := clockTime().FindStringSubmatch(text)
	if parts == nil {
		return r.time(text)
	}
	seconds := 0.0
	for i, unit := range []float64{86400, 3600, 60, 1} {
		count, err := r.number(cmp.Or(parts[i+1], "0"), "the time")
		if err != nil {
			return 0, err
		}
		seconds += float64(count * unit)
	}
	return r.timeOf(seconds)
}

// endStep takes off the road the vehicles that the step did not list.
func (r *fcdReader) endStep() error {
	r.inStep = false
	r.onRoad = slices.DeleteFunc(r.onRoad, func(v *vehicle) bool {
		if v.last.at < r.now {
			v.onRoad = false
			r.order(v, trace.Leave)
		}
		return !v.onRoad
	})
	return r.checkChangeCount()
}

// mostChanges bounds the memory that vehicles take by coming and going.
const mostChanges = 2_000_000

func (r *fcdReader) checkChangeCount() error {
	if len(r.Changes) > mostChanges {
		return r.here().Errorf("vehicles enter and leave more often than the limit of %d", mostChanges)
	}
	return nil
}

func (r *fcdReader) order(v *vehicle, what string) {
	change := trace.TimedChange{At: r.now, What: what, Origin: r.here()}
	r.Changes = append(r.Changes, trace.NodeChange{Node: v.id, TimedChange: change})
}

func (r *fcdReader) readVehicle(element xml.StartElement) error {
	name := attribute(element, "id")
	switch {
	case !r.inStep:
		return r.here().Errorf("this <vehicle> is outside any <timestep>")
	case name == "":
		return r.here().Errorf("this <vehicle> has no id")
	}
	place, err := r.position(element)
	if err != nil {
		return err
	}
	sample, v := waypoint{r.now, place}, r.vehicles[name]
	switch {
	case v == nil:
		v, err = r.addVehicle(name, place)
	case v.last.at == r.now:
		return r.here().Errorf("the vehicle %.40q is in the step at %v twice", name, r.now)
	case v.onRoad:
		err = r.travel(v.id, v.last, sample)
	default: // it is back, as after a teleport
		err = r.jump(v.id, sample)
	}
	if !v.onRoad {
		v.onRoad, r.onRoad = true, append(r.onRoad, v)
		r.order(v, trace.Enter)
	}
	v.last = sample
	return err
}

func (r *fcdReader) addVehicle(name string, start trace.Position) (*vehicle, error) {
	const longestName = 1000
	id, err := r.addNode(name, start)
	if len(name) > longestName {
		err = r.here().Errorf("the vehicle's id is longer than the limit of %d bytes", longestName)
	}
	switch number, notNumber := strconv.ParseUint(name, 10, 31); {
	case name == strconv.Itoa(int(id)):
		r.Nodes[id].Name = ""
	case notNumber == nil:
		r.warnOnce("number", "the vehicle %q is node %d and not node %d, since nodes are numbered in order of first appearance; "+
			"inspect lists them all", name, id, number)
	}
	r.vehicles[name] = &vehicle{id: id}
	return r.vehicles[name], err
}

func (r *fcdReader) position(element xml.StartElement) (place trace.Position, err error) {
	x, y, z := attribute(element, "x"), attribute(element, "y"), attribute(element, "z")
	if x == "" || y == "" {
		return place, r.here().Errorf("this <vehicle> lacks x or y: if SUMO was given --fcd-output.attributes, they must be among them")
	}
	if strings.Trim(z, "-0.") != "" { // the two-ray model would take a road's elevation for the antenna's height
		r.warnOnce("height", "z is ignored: all vehicles are on level ground")
	}
	if place.X, err = r.coordinate(x, "x"); err == nil {
		place.Y, err = r.coordinate(y, "y")
	}
	return place, err
}
