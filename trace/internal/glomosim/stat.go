package glomosim

import (
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/input"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
)

var (
	statLine  = lazy.Pattern(`^Node: ?(\d{1,9}), ?Layer: ?([^,]+), ?(.*)$`)
	statValue = lazy.Pattern(`^(?:\((\d+)\) )?(.*?) ?[:=]? ?(-?\d+(?:\.\d+)?)\.?$`)
)

// stockNames are the statistics of GloMoSim as shipped, by layer. A layer with no list is known, but not read.
var stockNames = map[string]string{
	"RadioAccnoise": radioNames, "RadioNonoise": radioNames,
	"NetworkIp": `|Number of Packet Attepted to be Sent to MAC|Number of Packets Routed For Another Node|Number of Packets Delivered To this Node|` +
		`Total of the TTL's of Delivered Packets|Number Fragments dropped because Node was Unreachable|Number Fragments dropped because TTL expired|` +
		`Average Hop Count Assuming 64 Inital TTL|Packets Lost to Overflow On Interface 0|`,
	"RoutingAodv": `|Route Requests Txed|Replies Txed|Route Errors (RERR) Txed|Route Errors (RERR) Re-sent|CTRL Packets Txed|Routes Selected|Hop Counts|` +
		`Data Txed|Data Packets Originated|Data Packets Received|Packets Dropped or Left waiting for Route|Broken Links|Broken Link Retries|`,
	"RoutingDsr": `|Requests Txed|Replies Txed|Errors Txed|CTRL Packets Txed|Routes Selected|Hop Counts|Data Txed|Data Originated|Data Received|` +
		`Link Breaks|Salvaged Packets|Dropped Packets|`,
	"AppCbrClient": `|Server address|First packet sent at [s]|Last packet sent at [s]|Total number of bytes sent|Total number of packets sent|` +
		`Throughput (bits per second)|`,
	"AppCbrServer": `|Client address|First packet received at [s]|Last packet received at [s]|Average end-to-end delay [s]|` +
		`Total number of bytes received|Total number of packets received|Throughput (bits per second)|`,
	"802.11": "", "TransportUdp": "", "TransportTcp": "",
}

const radioNames = `|Signals transmitted|Signals arrived with power above RX sensitivity|Signals arrived with power above RX threshold|` +
	`Signals received and forwarded to MAC|Collisions|Energy consumption (in mWhr)|`

// block is the statistics of one layer of one node, or of one end of one flow.
type block struct {
	node   trace.NodeID
	layer  string
	id     string // of a flow, counted by its client
	values map[string]float64
	origin trace.Origin
}

type statReader struct {
	Output
	blocks        []*block
	nodes         map[trace.NodeID]bool
	belowApps     map[trace.NodeID]bool // the nodes with a line of any layer below the applications
	lastNode      trace.NodeID
	otherApps     map[string]bool
	unreadRouting string // a layer
	firstSkipped  trace.Origin
}

// ReadStat reads glomo.stat.
func ReadStat(r io.Reader, name string) (*Output, error) {
	s := &statReader{
		Output: Output{Name: name},
		nodes:  map[trace.NodeID]bool{}, belowApps: map[trace.NodeID]bool{}, otherApps: map[string]bool{},
	}
	lines := input.NewLines(r, name)
	for lines.Scan() {
		text := strings.Join(strings.Fields(string(lines.Bytes())), " ")
		understood, err := s.readLine(text, lines.Origin())
		if err != nil {
			return nil, err
		}
		if !understood && text != "" {
			if s.Skipped++; s.Skipped == 1 {
				s.firstSkipped = lines.Origin()
			}
		}
	}
	if err := lines.Err(); err != nil && !lines.Cut() {
		return nil, err
	}
	if s.Lines = lines.Origin().Line; len(s.blocks) == 0 {
		return nil, trace.Origin{File: name}.Errorf("there is no statistic here of a radio, IP, AODV, DSR or CBR")
	}
	if s.Skipped > 0 {
		s.Warnings = append(s.Warnings, s.firstSkipped.Sprintf(
			"%d lines hold no statistic that nsreplay knows, and are skipped, this the first", s.Skipped))
	}
	if s.unreadRouting != "" {
		s.warn("the statistics of %s are not read, so its control packets are not counted", s.unreadRouting)
	}
	if len(s.otherApps) > 0 {
		s.warn("the packet metrics cover CBR only, and not %s", strings.Join(slices.Sorted(maps.Keys(s.otherApps)), ", "))
	}
	s.sum(lines.Cut())
	return &s.Output, nil
}

func (s *statReader) warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, trace.Origin{File: s.Name}.Sprintf(format, args...))
}

func (s *statReader) readLine(text string, origin trace.Origin) (understood bool, err error) {
	m := statLine().FindStringSubmatch(text)
	if m == nil {
		return false, nil
	}
	id, _ := parseCount(m[1], 0, 1<<31-1) // nine digits always fit
	node, layer := trace.NodeID(id), m[2]
	if s.nodes[node] && node != s.lastNode {
		return false, origin.Errorf("node %d comes a second time, so this file holds more than one run: split it here", node)
	}
	if s.nodes[node], s.lastNode = true, node; len(s.nodes) > trace.MaxNodes {
		return false, origin.Errorf("there are more nodes than the limit of %d", trace.MaxNodes)
	}
	if !strings.HasPrefix(layer, "App") {
		s.belowApps[node] = true
	}
	if protocol, routes := strings.CutPrefix(layer, "Routing"); routes && s.Protocol == "" {
		s.Protocol = strings.Replace(strings.ToLower(protocol), "bellmanf", "bellmanford", 1) // the name is cut to 15 letters
	}
	names, known := stockNames[layer]
	if !known && strings.HasPrefix(layer, "Routing") {
		s.unreadRouting, known = layer, true
	}
	for _, app := range []string{"Ftp", "Telnet", "Http"} {
		if strings.HasPrefix(layer, "App") && strings.Contains(layer, app) {
			s.otherApps[strings.ToUpper(app)], known = true, true
		}
	}
	if names == "" || strings.Contains(m[3], "Session status") {
		return known, nil
	}
	v := statValue().FindStringSubmatch(m[3])
	if v == nil {
		return false, nil
	}
	name := v[2]
	if strings.HasPrefix(layer, "Routing") {
		name = strings.TrimPrefix(name, "Number of ")
	}
	value, err := parseNumber(v[3])
	signed := name == "Server address" && groupKind(value) != ""
	if err != nil || value < 0 && !signed || !strings.Contains(names, "|"+name+"|") {
		return false, nil //nolint:nilerr // such a line is counted, and reported
	}
	s.blockFor(node, layer, v[1], strings.HasSuffix(name, " address"), origin).values[name] += value // a node may have several radios
	return true, nil
}

// blockFor starts a new block at each address, since one server can show the same id for two clients.
func (s *statReader) blockFor(node trace.NodeID, layer, id string, starts bool, origin trace.Origin) *block {
	for _, b := range slices.Backward(s.blocks) {
		if starts || b.node != node {
			break
		}
		if b.layer == layer && b.id == id {
			return b
		}
	}
	s.blocks = append(s.blocks, &block{node, layer, id, map[string]float64{}, origin})
	return s.blocks[len(s.blocks)-1]
}
