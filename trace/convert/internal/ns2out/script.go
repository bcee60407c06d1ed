// Package ns2out writes a scenario as a script for ns-2.35, with its movement and traffic files.
package ns2out

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/convert/internal/export"
	"github.com/nsreplay/nsreplay/trace/internal/literal"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// endlessBattery is for a node with no battery among nodes that have one.
const endlessBattery = 1e7

// classVariable is the class variable of ns-2 that holds a setting.
type classVariable struct{ class, name, key string }

var (
	radioAndMAC = []classVariable{
		{"Phy/WirelessPhy", "CPThresh_", "radio.capture_ratio"},
		{"Phy/WirelessPhy", "freq_", "radio.frequency"},
		{"Phy/WirelessPhy", "L_", "radio.system_loss"},
		{"Antenna/OmniAntenna", "Z_", "radio.antenna_height"},
		{"Antenna/OmniAntenna", "Gt_", "radio.tx_gain"},
		{"Antenna/OmniAntenna", "Gr_", "radio.rx_gain"},
		{"Mac/802_11", "dataRate_", "mac.data_rate"},
		{"Mac/802_11", "basicRate_", "mac.basic_rate"},
		{"Mac/802_11", "RTSThreshold_", "mac.rts_threshold"},
		{"Mac/802_11", "CWMin_", "mac.cw_min"},
		{"Mac/802_11", "CWMax_", "mac.cw_max"},
		{"Mac/802_11", "ShortRetryLimit_", "mac.short_retry_limit"},
		{"Mac/802_11", "LongRetryLimit_", "mac.long_retry_limit"},
		{"Mac/802_11", "SlotTime_", "mac.slot_time"},
		{"Mac/802_11", "SIFS_", "mac.sifs"},
	}
	shadowing = []classVariable{
		{"Propagation/Shadowing", "pathlossExp_", "radio.path_loss_exponent"},
		{"Propagation/Shadowing", "std_db_", "radio.shadowing_deviation"},
		{"Propagation/Shadowing", "dist0_", "radio.reference_distance"},
	}
	tcp = []classVariable{
		{"Agent/TCP", "minrto_", "tcp.min_rto"},
		{"Agent/TCP", "maxrto_", "tcp.max_rto"},
		{"Agent/TCP", "rtxcur_init_", "tcp.first_rto"},
		{"Agent/TCP", "tcpTick_", "tcp.tick"},
		{"Agent/TCP", "numdupacks_", "tcp.duplicate_acks"},
		{"Agent/TCP", "syn_", "tcp.syn"},
		{"Agent/TCP", "singledup_", "tcp.limited_transmit"},
		{"Agent/TCP", "slow_start_restart_", "tcp.restart_after_idle"},
	}
	red = []classVariable{
		{"Queue/RED", "q_weight_", "queue.red_weight"},
		{"Queue/RED", "thresh_", "queue.red_min"},
		{"Queue/RED", "maxthresh_", "queue.red_max"},
		{"Queue/RED", "linterm_", "queue.red_one_in"},
		{"Queue/RED", "mean_pktsize_", "queue.red_mean_size"},
		{"Queue/RED", "queue_in_bytes_", "queue.red_in_bytes"},
		{"Queue/RED", "bytes_", "queue.red_scale_by_size"},
		{"Queue/RED", "gentle_", "queue.red_gentle"},
		{"Queue/RED", "wait_", "queue.red_wait"},
		{"Queue/RED", "use_mark_p_", "queue.red_lenient"},
		{"Queue/RED", "thresh_queue_", "queue.red_unset_min"},
		{"Queue/RED", "maxthresh_queue_", "queue.red_unset_max"},
	}
	macClasses = map[string]struct{ mac, phy string }{
		"802.11":    {"Mac/802_11", "Phy/WirelessPhy"},
		"802.11ext": {extMAC, extPHY},
		"802.15.4":  {wpanClass, "Phy/WirelessPhy/802_15_4"},
	}
	propagationClasses = map[string]string{"two-ray": "TwoRayGround", "free-space": "FreeSpace", "shadowing": "Shadowing", "nakagami": "Nakagami"}
)

// script is the body of the main file.
type script struct {
	export.File
	job *export.Job
}

// Protocols are those that ns-2 has, OLSR with the UM-OLSR patch.
var Protocols = []string{"aodv", "aomdv", "dsr", "dsdv", "olsr", "dumbagent"}

// Write returns the main script, and the files that it sources.
func Write(j *export.Job) ([]*export.File, error) {
	if j.Protocol == "direct" {
		j.Protocol = "dumbagent"
	}
	protocol := j.ChooseProtocol(Protocols...)
	moves, flows := movement(j), traffic(j)
	s := &script{job: j}
	s.noteDifferences(protocol)
	s.setDefaults()
	if protocol == "olsr" {
		s.setOLSR()
	}
	_, corner := j.Extent()
	s.Linef(`
$defaultRNG seed %d
set ns_ [new Simulator]%s
set tracefd [open scenario.tr w]
$ns_ trace-all $tracefd
set topo [new Topography]
$topo load_flatgrid %.0f %.0f
set god_ [create-god %d]
`, j.Seed, s.traceFormat(), math.Floor(corner.X)+2, math.Floor(corner.Y)+2, len(j.Nodes))
	s.configureNodes(protocol)
	s.createNodes()
	// The end is scheduled first, so that nothing else happens at that instant, as in a replay.
	s.Linef(`
proc finish {} {
    global ns_ tracefd
    $ns_ flush-trace
    close $tracefd
    $ns_ halt
}
$ns_ at %s "finish"
`, literal.Seconds(j.Duration))
	s.changeNodes()
	s.Linef(`set folder [file dirname [info script]]
source [file join $folder %s]
source [file join $folder %s]

$ns_ run`, moves.Name, flows.Name)
	main := export.NewFile("scenario.tcl", "#", "A scenario for ns-2.35.")
	main.Commentf(`"ns scenario.tcl" leaves scenario.tr in the working folder.`)
	return []*export.File{j.Finish(main, s.Bytes()), moves, flows}, nil
}

// traceFormat returns the line that chooses the format, on which ns-2's cut-off square depends.
func (s *script) traceFormat() string {
	switch j := s.job; {
	case !j.Given("radio.cutoff"):
	case j.Text("radio.cutoff") == "new-trace":
		return "\n$ns_ use-newtrace"
	case j.Text("radio.cutoff") == "off":
		j.Losef("ns-2 always hands a frame only to the nodes in its cut-off square")
	}
	return ""
}

func (s *script) noteDifferences(protocol string) {
	j := s.job
	j.Carried("mac.type", "aodv.profile", "radio.interference")
	j.NoteHeights(false)
	if j.FromGloMoSim() {
		j.Losef("ranges and rates are kept, but ns-2 has its own 802.11 and routing, uses ARP, and does not add up noise and interference")
	} else if j.Text("aodv.profile") == "glomosim" {
		j.Losef("GloMoSim's AODV becomes ns-2's")
	}
	if j.Number(setting.QuirksKey) == 0 {
		j.Losef("ns-2 cannot honour ns2.quirks=false: the script runs with ns-2's bugs, so its results may differ from a replay's")
	}
	if protocol == "dsdv" {
		j.Losef("ns-2's DSDV can hang after a route breaks, so give the run a time limit")
	}
	if j.HasHeights() && j.Text("radio.propagation") == "two-ray" {
		j.Losef("ns-2's two-ray model assumes flat ground, and prints a line for each frame between nodes at different heights")
	}
}

func (s *script) setDefaults() {
	j := s.job
	s.setRadio(j.Radio(trace.NodeRadio{}))
	variables := radioAndMAC
	if j.HasExt() {
		variables = extVariables
	}
	switch j.Text("radio.propagation") {
	case "shadowing":
		variables = slices.Concat(variables, shadowing)
	case "nakagami":
		variables = slices.Concat(variables, nakagami)
	}
	if j.Text("queue.type") == "red" {
		variables = slices.Concat(variables, red)
	}
	for _, v := range slices.Concat(variables, tcp) {
		if j.Has(v.key) && (v.class != "Agent/TCP" || j.Given(v.key)) {
			s.Linef("%s set %s %s", v.class, v.name, literal.Number(j.Number(v.key)))
		}
	}
	if j.Text("queue.type") == "fifo" {
		s.Linef("Queue/DropTail/PriQueue set Prefer_Routing_Protocols 0")
	}
	if j.HasWPAN() {
		s.setWPAN()
	} else if !j.HasExt() && (j.Given("mac.plcp_time") || j.Given("mac.plcp_size")) {
		for _, setting := range s.commonPLCP().settings() {
			s.Linef("Mac/802_11 set %s", setting)
		}
	}
}

func (s *script) setRadio(r trace.NodeRadio) {
	if s.job.HasExt() {
		s.Linef("%s set Pt_ %s\n%[1]s set CSThresh_ %[3]s", extPHY, literal.Number(r.Power), literal.Number(r.SenseThreshold))
		return
	}
	s.Linef("Phy/WirelessPhy set Pt_ %s\nPhy/WirelessPhy set RXThresh_ %s\nPhy/WirelessPhy set CSThresh_ %s",
		literal.Number(r.Power), literal.Number(r.RxThreshold), literal.Number(r.SenseThreshold))
}

func (s *script) configureNodes(protocol string) {
	j := s.job
	name := strings.Replace(strings.ToUpper(protocol), "DUMBAGENT", "DumbAgent", 1)
	classes := cmp.Or(macClasses[j.Text("mac.type")], macClasses["802.11"])
	s.Linef(`$ns_ node-config -adhocRouting %s -topoInstance $topo \
    -channel [new Channel/WirelessChannel] -propType Propagation/%s \
    -phyType %s -antType Antenna/OmniAntenna -macType %s -llType LL \
    -ifqType %s -ifqLen %.0f \
    -agentTrace ON -routerTrace ON -macTrace OFF -movementTrace ON`,
		name, propagationClasses[j.Text("radio.propagation")], classes.phy, classes.mac, s.queue(protocol), max(2, j.Number("queue.length")))
	switch {
	case j.HasBatteries() && j.HasExt():
		s.Linef("$ns_ node-config -energyModel EnergyModel")
		j.Losef("ns-2's 802.11Ext takes no powers and charges no energy, so the batteries stay full")
	case j.HasBatteries():
		s.Linef("$ns_ node-config -energyModel EnergyModel -txPower %s -rxPower %s -idlePower %s",
			literal.Number(j.Number("energy.tx_power")), literal.Number(j.Number("energy.rx_power")), literal.Number(j.Number("energy.idle_power")))
	case j.FromGloMoSim():
		j.Losef("ns-2 meters energy only where there are batteries: set energy.initial to have it")
	}
}

// queue returns a class that the protocol does not crash with.
func (s *script) queue(protocol string) string {
	asked := s.job.Text("queue.type")
	safe := asked
	switch {
	case protocol == "dsr":
		safe = "cmu"
	case asked == "cmu" && protocol != "dsdv" && protocol != "olsr":
		safe = "priority"
	}
	class := cmp.Or(map[string]string{"cmu": "CMUPriQueue", "drop-tail": "Queue/DropTail", "red": "Queue/RED"}[safe],
		"Queue/DropTail/PriQueue")
	if safe == "red" && (protocol == "aodv" || protocol == "aomdv") {
		s.job.Losef("ns-2's %s crashes on %s when a link breaks", protocol, class)
	}
	if safe == "red" && s.job.Number("queue.red_weight") < 0 {
		s.job.Losef("ns-2 crashes about 1000 packets after one has waited in a RED queue, unless queue.red_weight is set above 0")
	}
	switch {
	case !s.job.Given("queue.type"):
	case asked == "classes":
		s.job.Losef("ns-2 lacks GloMoSim's queue, so %s is written", class)
	case safe != asked:
		s.job.Losef("ns-2's %s crashes with queue.type=%s, so %s is written", protocol, asked, class)
	}
	return class
}

// createNodes makes each run of like nodes in one loop. A node takes the radio and battery that are set when it is made.
func (s *script) createNodes() {
	j := s.job
	radio, battery, hasBatteries := j.Radio(trace.NodeRadio{}), trace.Joules(0), j.HasBatteries()
	for first, end := 0, 0; first < len(j.Nodes); first = end {
		node := j.Nodes[first]
		for end < len(j.Nodes) && j.Nodes[end].Radio == node.Radio && j.Nodes[end].Battery == node.Battery {
			end++
		}
		if own := j.Radio(node.Radio); own != radio {
			radio = own
			s.setRadio(radio)
			if j.Text("radio.cutoff") == "off" || j.FromGloMoSim() {
				j.Losef("nodes keep their own radios, but ns-2 carries no frame further than the sense range of the first node that sends")
			}
		}
		if own := cmp.Or(j.Battery(node), endlessBattery); hasBatteries && own != battery {
			battery = own
			s.Linef("$ns_ node-config -initialEnergy %s", literal.Number(battery))
		}
		if hasBatteries && j.Battery(node) == 0 {
			j.Losef("every node or none has a battery in ns-2, so those without one get %s J", literal.Number(endlessBattery))
		}
		if end == first+1 {
			s.Linef("set node_(%d) [$ns_ node]", first)
		} else {
			s.Linef("for {set i %d} {$i < %d} {incr i} {\n    set node_($i) [$ns_ node]\n}", first, end)
		}
	}
}
