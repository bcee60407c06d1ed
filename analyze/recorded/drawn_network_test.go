package recorded_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// network is a random script for ns-2, with what a test should find in its trace.
type network struct {
	random   *rand.Rand
	text     strings.Builder
	protocol string
	shape    string
	reach    float64 // metres
	nodes    int
	macLines bool
	moving   bool
	tcp      bool
}

func (n *network) String() string {
	return fmt.Sprintf("%s, %s of %d, %.0f m, MAC lines %v, moving %v, TCP %v",
		n.protocol, n.shape, n.nodes, n.reach, n.macLines, n.moving, n.tcp)
}

func (n *network) linef(format string, args ...any) { fmt.Fprintf(&n.text, format+"\n", args...) }

func (n *network) between(low, high float64) float64 { return low + (high-low)*n.random.Float64() }

func oneOf[T any](n *network, choices ...T) T { return choices[n.random.IntN(len(choices))] }

// drawNetwork returns a script that writes out.tr in the old format. Any 24 seeds in a row
// have each protocol on each shape, with MAC lines and without.
func drawNetwork(seed int) *network {
	n := &network{
		random:   rand.New(rand.NewPCG(uint64(seed), 0)),
		protocol: []string{"AODV", "DSR", "AOMDV", "DSDV"}[seed%4],
		shape:    []string{"scatter", "grid", "line"}[seed%3],
		macLines: seed/12%2 == 1,
	}
	n.reach, n.moving, n.tcp = oneOf(n, 100.0, 150, 200, 250, 250, 250, 300, 400), n.random.IntN(3) == 0, n.random.IntN(3) == 0
	start := 1.0
	if n.protocol == "DSDV" { // it takes that long to find its routes
		start = 80
	}
	end := start + 15
	places := n.drawPlaces()
	n.nodes = len(places)
	n.linef("$defaultRNG seed %d", 1+n.random.IntN(1e9))
	n.configure()
	for i, place := range places {
		n.linef("set n(%d) [$ns node]\n$n(%[1]d) set X_ %.2f\n$n(%[1]d) set Y_ %.2[3]f\n$n(%[1]d) set Z_ 0", i, place.X, place.Y)
		if n.moving && i%4 == 1 {
			target := oneOf(n, places...)
			n.linef(`$ns at %.2f "$n(%d) setdest %.2f %.2f %.2f"`,
				n.between(0, start+5), i, target.X+n.between(-40, 40), target.Y+n.between(-40, 40), n.between(1, 15))
		}
	}
	for flow := range 2 + n.random.IntN(3) {
		n.addFlow(n.tcp && flow < 2, n.between(start, start+3))
	}
	n.linef("$ns at %g {$ns flush-trace; close $log; exit 0}\n$ns run", end)
	return n
}

func (n *network) drawPlaces() (places []trace.Position) {
	const border = 50
	add := func(x, y float64) { places = append(places, trace.Position{X: border + x, Y: border + y}) }
	step := math.Round(n.reach * n.between(0.45, 0.95))
	switch n.shape {
	case "line":
		for i := range 4 + n.random.IntN(5) {
			add(float64(i)*step, 0)
		}
	case "grid":
		columns := 3 + n.random.IntN(3)
		for i := range columns * (3 + n.random.IntN(2)) {
			add(float64(i%columns)*step, float64(i/columns)*step)
		}
	default:
		count := 10 + n.random.IntN(21)
		side := n.reach * math.Sqrt(float64(count)*math.Pi/n.between(5, 11)) // for that many neighbours, but for the edges
		for range count {
			add(n.between(0, side), n.between(0, side))
		}
	}
	return places
}

func (n *network) configure() {
	gain := math.Pow(n.reach/250, 4) // under the two-ray model
	switch {
	case n.reach == 250:
	case n.random.IntN(2) == 0:
		n.linef("Phy/WirelessPhy set Pt_ %.6g", 0.28183815*gain)
	default:
		n.linef("Phy/WirelessPhy set RXThresh_ %.6g", 3.652e-10/gain)
	}
	n.linef("Mac/802_11 set dataRate_ %s", oneOf(n, "1Mb", "1Mb", "2Mb", "11Mb"))
	queue, macTrace := "Queue/DropTail/PriQueue", "OFF"
	if n.protocol == "DSR" {
		queue = "CMUPriQueue"
	}
	if n.macLines {
		macTrace = "ON"
	}
	n.linef(`set ns [new Simulator]
set log [open out.tr w]
$ns trace-all $log
set area [new Topography]
$area load_flatgrid 5000 5000
create-god %d
$ns node-config -adhocRouting %s -llType LL -macType Mac/802_11 -ifqType %s -ifqLen %d \
    -antType Antenna/OmniAntenna -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] -topoInstance $area -agentTrace ON -routerTrace ON -macTrace %s`,
		n.nodes, n.protocol, queue, oneOf(n, 50, 50, 50, 20), macTrace)
}

func (n *network) addFlow(tcp bool, start float64) {
	ends := n.random.Perm(n.nodes)
	if tcp {
		n.linef("set source [new Agent/TCP]\nset sink [new Agent/TCPSink]\nset app [new Application/FTP]")
	} else {
		n.linef("set source [new Agent/UDP]\nset sink [new Agent/Null]\nset app [new Application/Traffic/CBR]")
		n.linef("$app set packetSize_ 512\n$app set interval_ %g", oneOf(n, 0.25, 0.25, 0.1, 0.05))
	}
	n.linef("$ns attach-agent $n(%d) $source\n$ns attach-agent $n(%d) $sink\n$ns connect $source $sink", ends[0], ends[1])
	n.linef("$app attach-agent $source\n$ns at %.4f \"$app start\"", start)
}
