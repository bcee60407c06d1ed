package replay

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
)

// tables is where the script reader sorts ns-2's variables and methods into groups.
const tables = "../trace/internal/ns2objects/"

// stockVariable is one name of a row of variables.tsv.
type stockVariable struct {
	class, name, stock, kind  string
	onClass, onObject, change string
	trials                    []string
}

func readTable(t *testing.T, name string) (rows [][]string) {
	text, err := os.ReadFile(tables + name)
	must(t, err)
	for line := range strings.Lines(string(text)) {
		rows = append(rows, strings.Split(strings.TrimSpace(line), "\t"))
	}
	return rows[1:]
}

func readVariables(t *testing.T) (variables []stockVariable) {
	for _, row := range readTable(t, "variables.tsv") {
		for name := range strings.FieldsSeq(row[1]) {
			v := stockVariable{class: row[0], name: name, stock: row[2], kind: row[3], onClass: row[4], onObject: row[5], change: row[6]}
			if row[8] != "-" {
				v.trials = strings.Fields(row[8])
			}
			variables = append(variables, v)
		}
	}
	return variables
}

// drawnScript is a small ns-2 script in the making. Each of its sections is a list of commands.
type drawnScript struct {
	*rand.Rand
	seed      int64
	variant   int
	variables []stockVariable

	mac        drawnMAC
	protocol   string
	usesRED    bool
	seconds    float64
	nodes      int
	batteries  bool
	withErrors bool
	sharesSpot bool
	flows      []drawnFlow
	objects    []scriptObject

	defaults []string // before anything is created
	network  []string
	later    []string // after all is created
}

type drawnFlow struct{ from, to int }

// scriptObject is an object that the script can name.
type scriptObject struct{ class, name string }

func pick[T any](s *drawnScript, choices ...T) T { return choices[s.IntN(len(choices))] }

func (s *drawnScript) chance(p float64) bool { return s.Float64() < p }

func (s *drawnScript) between(low, high float64) float64 { return low + (high-low)*s.Float64() }

func (s *drawnScript) node() string { return fmt.Sprintf("$node(%d)", s.IntN(s.nodes)) }

// moment returns a time in the run. Round ones tie with the sources' packets.
func (s *drawnScript) moment() float64 {
	at := s.between(0.5, s.seconds-0.5)
	if s.chance(0.3) {
		return float64(int(at) + 1)
	}
	return at
}

func (s *drawnScript) addf(format string, args ...any) {
	s.network = append(s.network, fmt.Sprintf(format, args...))
}

func (s *drawnScript) atf(seconds float64, format string, args ...any) {
	s.later = append(s.later, fmt.Sprintf(`$ns at %.7f "%s"`, seconds, fmt.Sprintf(format, args...)))
}

func (s *drawnScript) String() string {
	end := fmt.Sprintf("$ns at %.5f {$ns flush-trace; close $log; exit 0}\n$ns run\n", s.seconds+0.00037)
	return strings.Join(slices.Concat(s.defaults, s.network, s.later, []string{end}), "\n")
}

// drawScript draws a plain network with some traffic, and then a few oddities.
// Each variant has the same commands, with the nodes some metres from where the others have them.
func drawScript(seed int64, variant int, variables []stockVariable) *drawnScript {
	s := &drawnScript{Rand: rand.New(rand.NewPCG(uint64(seed), 0)), seed: seed, variant: variant, variables: variables}
	s.protocol = pick(s, "AODV", "AODV", "AODV", "AOMDV", "AOMDV", "DSR", "DSR", "DSDV", "DSDV", "DumbAgent")
	s.nodes, s.batteries = 2+s.IntN(5), s.chance(0.5)
	s.seconds = pick(s, 4.0, 6, 9)
	// Gaps that divide a protocol's timeouts would leave it to rounding which of the two comes first.
	s.defaults = []string{"Application/Traffic/Exponential set rate_ 61kb", "Application/Traffic/Pareto set rate_ 61kb"}
	s.mac, s.withErrors = drawMAC(seed), s.chance(0.2)
	if s.mac.flow == nil {
		s.mac.flow = (*drawnScript).drawFlow
	}
	if s.mac.oddities == nil {
		s.mac.oddities = oddities
	}
	if seed%7 == 0 {
		s.drawRED()
	}
	s.do(s.mac.beforeNetwork)
	s.drawNetwork()
	s.do(s.mac.afterNodes)
	for range 1 + s.IntN(3) {
		s.mac.flow(s)
	}
	if seed%9 == 0 && s.mac.class == plainMAC.class {
		s.drawPings()
	}
	for range 1 + s.IntN(6) {
		pick(s, s.mac.oddities...)(s)
	}
	return s
}

func (s *drawnScript) drawNetwork() {
	queue := pick(s, "Queue/DropTail/PriQueue", "Queue/DropTail/PriQueue", "Queue/DropTail/PriQueue", "Queue/DropTail")
	if s.protocol == "DSR" {
		queue = "CMUPriQueue"
	}
	if s.usesRED {
		queue = "Queue/RED"
	}
	s.addf("$defaultRNG seed %d\nset ns [new Simulator]", s.seed)
	if s.chance(0.15) {
		s.addf("$ns use-newtrace")
	}
	s.addf(`set log [open out.tr w]
$ns trace-all $log
set topography [new Topography]
$topography load_flatgrid 3000 3000
set god [create-god %d]
set channel [new Channel/WirelessChannel]
$ns node-config -adhocRouting %s -llType LL -macType %s -ifqType %s -ifqLen %d \
    -antType Antenna/OmniAntenna -propType Propagation/%s -phyType %s \
    -channel $channel -topoInstance $topography -agentTrace ON -routerTrace ON -macTrace ON`,
		s.nodes, s.protocol, s.mac.class, queue, pick(s, 50, 50, 8),
		pick(s, "TwoRayGround", "TwoRayGround", "TwoRayGround", "FreeSpace"), s.mac.phy)
	s.objects = []scriptObject{
		{"Simulator", "$ns"}, {"God", "$god"}, {"Topography", "$topography"}, {"Channel/WirelessChannel", "$channel"},
		{"Antenna/OmniAntenna", ""},
	}
	if s.batteries {
		s.addf("$ns node-config -energyModel EnergyModel -initialEnergy %g -idlePower %g -sleepPower 0.3 -transitionPower 0.2",
			pick(s, 100, 100, 0.8), pick(s, 0, 0.05))
	}
	if s.withErrors {
		s.drawErrorModel()
	}
	x, y := 1000.0, 1000.0
	for i := range s.nodes {
		nudgeX, nudgeY := 0.0, float64(s.variant)*math.Mod(x, 1.3)
		if s.variant >= firstApart {
			nudgeX = 0.7 * float64(s.variant*i)
		}
		s.addf("set id %d\nset node(%[1]d) [$ns node]\n$node(%[1]d) set X_ %.2f\n$node(%[1]d) set Y_ %.2[3]f", i, x+nudgeX, y+nudgeY)
		s.nameParts(i, queue)
		if s.chance(0.05) {
			s.sharesSpot = s.sharesSpot || i+1 < s.nodes
		} else {
			x, y = x+s.mac.reach*s.between(20, 230), y+s.mac.reach*s.between(-90, 90)
		}
	}
}

func (s *drawnScript) nameParts(i int, queue string) {
	router := strings.Replace("Agent/"+s.protocol, "DSR", "DSRAgent", 1)
	s.objects = append(s.objects, scriptObject{"Node/MobileNode", fmt.Sprintf("$node(%d)", i)})
	for _, part := range []scriptObject{
		{s.mac.phy, "netif_(0)"}, {s.mac.class, "mac_(0)"}, {"LL", "ll_(0)"}, {"ARPTable", "arptable_"},
		{queue, "ifq_(0)"}, {router, "ragent_"},
	} {
		if part.class == "Agent/DSRAgent" {
			part.name = "dsr_agent_"
		}
		s.objects = append(s.objects, scriptObject{part.class, fmt.Sprintf("[$node(%d) set %s]", i, part.name)})
	}
}

// drawErrorModel gives each node's model a generator of its own, as the engine does.
func (s *drawnScript) drawErrorModel() {
	unit := pick(s, "packet", "pkt", "byte")
	rate := map[bool]float64{false: 0.1, true: 0.0002}[unit == "byte"]
	s.addf(`proc errors {} {
    set generator [new RNG]
    $generator seed [expr {%d * ($::id + 1)}]
    set draws [new RandomVariable/Uniform]
    $draws use-rng $generator
    set model [new ErrorModel]
    $model unit %s
    $model set rate_ %g
    $model ranvar $draws
    set ::errors($::id) $model
}
$ns node-config -%sErrProc errors`, errorSeed(0), unit, rate, pick(s, "Incoming", "Outgoing"))
	for i := range s.nodes {
		s.objects = append(s.objects, scriptObject{"ErrorModel", fmt.Sprintf("$errors(%d)", i)})
	}
}

func (s *drawnScript) drawFlow() {
	source, sink := "UDP", pick(s, "Null", "LossMonitor")
	application := pick(s, "Traffic/CBR", "Traffic/CBR", "Traffic/CBR", "Traffic/Exponential", "Traffic/Pareto")
	if s.chance(0.4) {
		source, sink = pick(s, "TCP", "TCP/Reno", "TCP/Newreno", "TCP/Vegas", "TCP/Sack1"), "TCPSink"
		if s.chance(0.1) != (source == "TCP/Sack1") {
			sink += "/Sack1"
		}
		sink += pick(s, "", "/DelAck")
		application = pick(s, "FTP", "FTP", "Traffic/CBR")
	}
	s.atf(s.between(0.1, 1.5), "$app(%d) start", len(s.flows))
	s.addFlow(source, sink, application)
}

func (s *drawnScript) addFlow(source, sink, application string) {
	i, from := len(s.flows), s.IntN(s.nodes)
	flow := drawnFlow{from, (from + 1 + s.IntN(s.nodes-1)) % s.nodes}
	s.flows = append(s.flows, flow)
	s.addf(`set source(%d) [new Agent/%s]
set sink(%[1]d) [new Agent/%[3]s]
$ns attach-agent $node(%[5]d) $source(%[1]d)
$ns attach-agent $node(%[6]d) $sink(%[1]d)
$ns connect $source(%[1]d) $sink(%[1]d)
set app(%[1]d) [new Application/%[4]s]
$app(%[1]d) attach-agent $source(%[1]d)`, i, source, sink, application, flow.from, flow.to)
	if application == "Traffic/CBR" {
		s.addf("$app(%d) set rate_ %s", i, pick(s, "17kb", "43kb", "101kb", "307kb"))
	}
	s.objects = append(s.objects, scriptObject{"Agent/" + source, fmt.Sprintf("$source(%d)", i)},
		scriptObject{"Agent/" + sink, fmt.Sprintf("$sink(%d)", i)}, scriptObject{"Application/" + application, fmt.Sprintf("$app(%d)", i)})
}

// objectsOf returns the script's objects that have the variables and methods of class.
func (s *drawnScript) objectsOf(class string) (objects []scriptObject) {
	for _, o := range s.objects {
		if o.class == class || strings.HasPrefix(o.class, class+"/") {
			objects = append(objects, o)
		}
	}
	return objects
}
