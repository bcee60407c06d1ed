// Package ns3out writes a scenario as a C++ program for ns-3, with its movement file.
package ns3out

import (
	"bytes"
	_ "embed"
	"math"
	"slices"
	"strings"
	"text/template"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/convert/internal/export"
	"github.com/nsreplay/nsreplay/trace/internal/literal"
)

//go:embed scenario.cc.tmpl
var programText string

// largestDatagram is the most that UDP carries over IPv4, in bytes.
const largestDatagram = 65507

// program is what the template is filled from. None of it is text from a user's file.
type program struct {
	*export.Job
	Routing                            string
	Standard                           string  // as in WIFI_STANDARD_80211b
	Megahertz                          float64 // the channel's width
	DataMode, BasicMode, BroadcastMode string
	Defaults                           []attribute
	Radios                             []radio
	Sources                            []source
	Orders                             []order
	NoiseFigure                        float64
	ReferenceLoss                      float64
	Connections                        []connection
	Answers                            []answer
}

// radio has its levels in dBm.
type radio struct {
	Power, Decode, Sense, Weakest float64
	Battery                       trace.Joules
}

type source struct {
	*trace.Flow
	Segment int
}

type order struct {
	trace.Step
	Flow int
}

// Protocols are those that ns-3 has.
var Protocols = []string{"aodv", "dsdv", "dsr", "olsr"}

// Write returns the program and its movement file.
func Write(j *export.Job) ([]*export.File, error) {
	if j.HasWPAN() {
		return nil, j.RefuseMAC("ns-3's 802.15.4 (lr-wpan) carries only IPv6, and its MANET protocols route only IPv4")
	}
	p := &program{Job: j, Routing: j.ChooseProtocol(Protocols...)}
	j.Losef("ranges are kept, but ns-3 has its own 802.11, ARP and routing, adds up interference, and adds UDP's header to each packet")
	j.Carried("mac.type", "aodv.profile", "radio.interference")
	j.NoteHeights(false)
	if j.HasExt() {
		p.useOFDM()
	} else {
		p.useDSSS()
	}
	p.addDefaults()
	if j.Given("mac.long_retry_limit") {
		j.Losef("from 3.44 on, ns-3 has one retry limit, so mac.long_retry_limit is not carried to those versions")
	}
	p.addReferenceLoss()
	p.addFlows()
	p.addAnswers()
	moves := movement(j)

	actions := []string{trace.Start: "START", trace.Stop: "STOP", trace.Change: "CHANGE", trace.Offer: "OFFER"}
	text, err := template.New("").Funcs(template.FuncMap{
		"number":   literal.Number[float64],
		"rate":     literal.Number[trace.BitRate],
		"joules":   literal.Number[trace.Joules],
		"seconds":  literal.Seconds,
		"setting":  func(key string) string { return literal.Number(j.Number(key)) },
		"decibels": func(key string) string { return literal.Number(export.Decibels(j.Number(key))) },
		"kind": func(k trace.FlowKind) string {
			return strings.Replace(strings.ToUpper(string(k)), "ECHO", "ECHO_REPLY", 1)
		}, // ECHO is a macro of termios.h
		"action": func(a trace.Action) string { return actions[a] },
	}).Parse(programText)
	var body bytes.Buffer
	if err == nil {
		err = text.Execute(&body, p)
	}
	modules := []string{p.Routing, "internet", "traffic-control", "wifi", "propagation", "mobility", "network", "core"}
	main := export.NewFile("scenario.cc", "//", "A scenario for ns-3. Such programs have been run on 3.37, and are written to suit 3.44 to 3.48 too.")
	main.Commentf("It prints the packets sent and received, and their mean delay. Put it in ns-3's scratch folder, or with Debian's libns3-dev:")
	main.Linef("//   g++ -std=c++17 scenario.cc -o scenario -lns3-%s && ./scenario", strings.Join(modules, " -lns3-"))
	main.Commentf("The headers of 3.44 to 3.47 need -std=c++20 instead, and those of 3.48 need -std=c++23.")
	return []*export.File{j.Finish(main, body.Bytes()), moves}, err
}

// mode returns 802.11b's rate that is nearest to a setting's.
func (p *program) mode(key string) string {
	wanted, nearest := p.Number(key)/1e6, 1.0
	for _, rate := range []float64{2, 5.5, 11} {
		if math.Abs(rate-wanted) < math.Abs(nearest-wanted) {
			nearest = rate
		}
	}
	if nearest != wanted {
		p.Losef("802.11b has no rate of %g Mb/s, so %s becomes %g Mb/s", wanted, key, nearest)
	}
	return "DsssRate" + strings.ReplaceAll(literal.Number(nearest), ".", "_") + "Mbps"
}

// useDSSS chooses 802.11b.
func (p *program) useDSSS() {
	const (
		thermalNoise = -100.5 // dBm in 22 MHz
		margin       = 15     // dB over noise at which even 11 Mb/s gets through
	)
	p.Standard, p.Megahertz, p.NoiseFigure = "80211b", 22, 7
	p.DataMode, p.BasicMode = p.mode("mac.data_rate"), p.mode("mac.basic_rate")
	p.BroadcastMode = p.BasicMode
	for _, node := range p.Nodes {
		r := p.Radio(node.Radio)
		sense := export.DBm(r.SenseThreshold)
		p.Radios = append(p.Radios, radio{export.DBm(r.Power), export.DBm(r.RxThreshold), sense, sense, p.Battery(node)})
		p.NoiseFigure = min(p.NoiseFigure, math.Floor(export.DBm(r.RxThreshold)-margin-thermalNoise))
	}
}

// addReferenceLoss gives the models that need it their loss at the distance from which they count.
func (p *program) addReferenceLoss() {
	if p.Text("radio.propagation") == "nakagami" {
		p.Carried("radio.antenna_height") // which adds no gain there
	}
	metres := 1.0
	if p.Text("radio.propagation") == "shadowing" {
		metres = p.Number("radio.reference_distance")
	}
	p.ReferenceLoss = -export.Decibels(p.FreeSpaceGain(metres) / p.Number("radio.system_loss"))
}

func (p *program) addFlows() {
	for i := range p.Flows {
		f := &p.Flows[i]
		s := source{f, largestDatagram}
		if f.SegmentSize > 0 && f.Kind != trace.Recorded {
			s.Segment = min(s.Segment, f.SegmentSize)
		}
		if f.TCP != nil {
			p.addTCP(i)
		} else if f.PacketType == "tcp" || f.PacketType == "ack" {
			p.NotePacketType(f)
		}
		steps := slices.Clone(f.Steps)
		if f.Kind == trace.Echo {
			steps = nil
		}
		for _, packet := range f.Packets {
			steps = append(steps, trace.Step{At: packet.At, Action: trace.Offer, PacketSize: int(packet.Size)})
		}
		largest := f.PacketSize
		for _, step := range steps {
			if step.At < p.Duration {
				p.Orders, largest = append(p.Orders, order{step, i}), max(largest, step.PacketSize)
			}
		}
		if f.TCP == nil && largest > largestDatagram && s.Segment == largestDatagram {
			p.FlowLosef(f, "UDP carries at most %d bytes, so larger packets are split", largestDatagram)
		}
		p.Sources = append(p.Sources, s)
	}
}

// movement writes only whole legs, which ns-3's reader follows exactly.
func movement(j *export.Job) *export.File {
	file := j.NewMovementFile()
	for node, path := range j.Paths() {
		for i, to := range path[1:] {
			from := path[i]
			if to.Z != from.Z {
				j.Losef("ns-3's reader of movement cannot change a height, so each node keeps its first")
			}
			if to.Z = from.Z; to.Position != from.Position {
				file.Setdest(from.At, trace.NodeID(node), to.Position, from.Distance(to.Position)/(to.At-from.At).Seconds())
			}
		}
	}
	return file
}
