package replay

import (
	"fmt"
	"slices"
	"strings"
)

const wpanClass = "Mac/802_15_4"

func init() {
	otherMACs = append(otherMACs, drawnMAC{
		class: wpanClass, phy: "Phy/WirelessPhy/802_15_4", reach: 1,
		beforeNetwork: drawWPANDefaults, afterNodes: drawPAN, flow: drawSensorFlow,
		oddities: []func(*drawnScript){
			drawSensorFlow, drawSensorFlow, setOnClass, setOnObject, setDuringRun, move, resetNode, restartSource, switchWPANOff,
			switchACKs, setCallback, takeLinkDown, takeNodeDown,
		},
	})
}

func drawWPANDefaults(s *drawnScript) {
	s.nodes += s.IntN(4)
	s.mac.reach = pick(s, 1, 1, 0.3)
	if s.chance(0.5) { // as in most scripts for this MAC, so that nodes are hidden from each other
		s.defaults = append(s.defaults, "Phy/WirelessPhy set CSThresh_ 3.652e-10")
	}
}

// drawPAN may start the nodes as a PAN without beacons, some of them at once and some not at all.
func drawPAN(s *drawnScript) {
	if s.chance(0.6) || s.withErrors { // what follows a lost ACK in a join is a known departure
		return
	}
	s.seconds += 8
	first := s.IntN(s.nodes)
	s.atf(pick(s, 0, 0.2113), "$node(%d) sscs %s 0%s", first, pick(s, "startPANCoord", "startCTPANCoord"),
		pick(s, "", "", "", " 2 2", " 15 15"))
	for i := range s.nodes {
		if i != first && s.chance(0.9) {
			s.atf(s.between(0.1, 3), "$node(%d) sscs %s %s", i, pick(s, "startDevice", "startCTDevice"),
				pick(s, "", "", "", "0", "1 0", "1 1 0 1 1", "1 1 0 15 15"))
		}
	}
}

func (s *drawnScript) hasPAN() bool {
	return slices.ContainsFunc(s.later, func(command string) bool { return strings.Contains(command, "sscs") })
}

// drawSensorFlow draws packets that mostly fit a frame. The others wrap round, or jam their node.
func drawSensorFlow(s *drawnScript) {
	i, size := len(s.flows), pick(s, 3, 20, 50, 70, 70, 80, 512, 1000)
	if s.chance(0.05) {
		size = pick(s, 210, 229)
	}
	s.atf(s.between(0.1, s.seconds/2), "$app(%d) start", i)
	mostPerSecond := 70.0
	if s.hasPAN() { // a packet that arrives while its node sends a command is a known departure
		mostPerSecond = 4
	} else if s.chance(0.25) {
		s.addFlow(pick(s, "TCP", "TCP/Newreno"), "TCPSink", "FTP")
		s.addf("$source(%d) set packetSize_ %d", i, pick(s, 30, 60, 1000))
		return
	}
	s.addFlow("UDP", "Null", pick(s, "Traffic/CBR", "Traffic/CBR", "Traffic/Exponential"))
	s.addf("$app(%d) set packetSize_ %d\n$app(%[1]d) set rate_ %.2[3]f", i, size, 8*float64(size)*s.between(1, mostPerSecond))
}

// switchWPANOff makes idling free, since ns-2 bills a channel check for the idle time before an off a second time.
func switchWPANOff(s *drawnScript) {
	if s.batteries {
		for i := range s.nodes {
			s.addf("$node(%d) setPidle 0", i)
		}
	}
	switchOff(s)
}

func switchACKs(s *drawnScript) {
	if s.chance(0.5) {
		s.defaults = append(s.defaults, wpanClass+" wpanCmd ack4data off")
	} else {
		s.atf(s.moment(), "%s wpanCmd ack4data %s", wpanClass, pick(s, "off", "on"))
	}
}

func setCallback(s *drawnScript) {
	if callback := s.IntN(3); callback < 2 || s.protocol != "DSR" { // that pair is not followed exactly
		s.defaults = append(s.defaults, fmt.Sprintf("%s wpanCmd callBack %d", wpanClass, callback))
	}
}

func takeLinkDown(s *drawnScript) {
	first := s.IntN(s.nodes - 1)
	link := pick(s, fmt.Sprint(first, first+1), fmt.Sprint(first+1, first))
	from, until := s.twoMoments()
	s.atf(from, "%s wpanCmd link-down %s", wpanClass, link)
	s.atf(until, "%s wpanCmd link-up %s", wpanClass, link)
}

func takeNodeDown(s *drawnScript) {
	if s.hasPAN() { // a node that goes down in mid-scan is not followed exactly
		return
	}
	node := s.node()
	from, until := s.twoMoments()
	s.atf(from, "%s node-down", node)
	s.atf(until, "%s node-up", node)
}
