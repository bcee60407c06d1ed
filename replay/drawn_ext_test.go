package replay

import (
	"fmt"
	"math/rand/v2"
)

func init() {
	otherMACs = append(otherMACs, extMAC)
}

var extMAC = drawnMAC{
	class: "Mac/802_11Ext", phy: "Phy/WirelessPhyExt", reach: 0.7,
	beforeNetwork: drawExtDefaults, afterNodes: addBeaconAgents,
	oddities: []func(*drawnScript){
		setOnClass, setOnClass, setOnClass, setOnClass, setOnObject, setDuringRun, setDuringRun, setDuringRun,
		move, move, changeSpeed, raiseNodes, resetNode, detachAgent, restartSource, setBetweenNodes, sendDirectly,
		beacon, beacon, beacon, sendOnce, broadcastOverUDP,
	},
}

// drawExtDefaults gives the nodes a range of about 200 m, with the timing of 802.11a or 802.11p.
func drawExtDefaults(s *drawnScript) {
	s.batteries = false // ns-2 refuses the powers that go with them
	s.defaults = append(s.defaults, "Phy/WirelessPhyExt set Pt_ 0.0005", "Agent/PBC set periodicBroadcastInterval 0.13",
		fmt.Sprint("Mac/802_11Ext set RTSThreshold_ ", pick(s, 3000, 3000, 100)))
	if s.chance(0.5) {
		s.defaults = append(s.defaults, `foreach {name value} {
    SlotTime_ 0.000013 SIFS_ 0.000032 HeaderDuration_ 0.00004 SymbolDuration_ 0.000008
} {Mac/802_11Ext set $name $value}
foreach {name value} {
    CSThresh_ 3.162e-12 HeaderDuration_ 0.00004 SINR_PreambleCapture_ 2.5118
} {Phy/WirelessPhyExt set $name $value}`)
	}
}

// addBeaconAgents puts an agent on port 0 of every node, since ns-2 stops at a broadcast for a port that has none.
func addBeaconAgents(s *drawnScript) {
	for i := range s.nodes {
		s.addf("set pbc(%d) [new Agent/PBC]\n$ns attach-agent $node(%[1]d) $pbc(%[1]d)", i)
		s.objects = append(s.objects, scriptObject{"Agent/PBC", fmt.Sprintf("$pbc(%d)", i)})
	}
}

// takesBroadcasts is false under DSR, which crashes on them.
func (s *drawnScript) takesBroadcasts() bool { return s.protocol != "DSR" }

func beacon(s *drawnScript) {
	for i := range s.nodes {
		if !s.takesBroadcasts() || s.chance(0.3) {
			continue
		}
		s.atf(s.between(0.1, 1), "$pbc(%d) PeriodicBroadcast ON", i)
		if s.chance(0.2) {
			s.atf(s.moment(), "$pbc(%d) %s", i, pick(s, "PeriodicBroadcast OFF", "stop"))
		}
	}
}

func sendOnce(s *drawnScript) {
	for range 1 + s.IntN(4) {
		from := s.IntN(s.nodes)
		command := fmt.Sprint("unicast ", (from+1+s.IntN(s.nodes-1))%s.nodes)
		if s.takesBroadcasts() && s.chance(0.5) {
			command = "singleBroadcast"
		}
		s.atf(s.between(0.5, s.seconds), "$pbc(%d) %s", from, command)
	}
}

func broadcastOverUDP(s *drawnScript) {
	if i := len(s.flows); s.takesBroadcasts() {
		s.addFlow("UDP", "Null", "Traffic/CBR")
		s.addf("$source(%d) set dst_addr_ -1\n$source(%[1]d) set dst_port_ 0", i)
		s.atf(s.between(0.1, 1.5), "$app(%d) start", i)
	}
}

// withExt stands among the protocols of the tests of the tables, for AODV over 802.11Ext.
const withExt = "AODV over 802.11Ext"

// busyExtScript is busyScript for the classes of 802.11Ext.
func busyExtScript() *drawnScript {
	s := &drawnScript{Rand: rand.New(rand.NewPCG(1, 0)), seed: 1, protocol: "AODV", seconds: 3, nodes: 4, mac: extMAC}
	drawExtDefaults(s)
	s.drawNetwork()
	addBeaconAgents(s)
	s.addFlow("TCP/Newreno", "TCPSink", "Traffic/CBR")
	s.atf(0.5, "$app(0) start; $pbc(0) PeriodicBroadcast ON; $pbc(1) PeriodicBroadcast ON")
	return s
}
