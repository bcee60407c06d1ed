package replay

import (
	"fmt"
	"slices"
	"strings"
)

// oddities are what a drawn script may do beyond the plain. One that is listed twice is twice as likely.
// A new variable needs only trial values in variables.tsv. A new command needs a function here.
var oddities = []func(*drawnScript){
	setOnClass, setOnClass, setOnClass, setOnObject, setOnObject, setDuringRun, setDuringRun, setDuringRun, setDuringRun,
	move, move, changeSpeed, raiseNodes, resetNode, switchOff, changeBattery, detachAgent, restartSource,
	setBetweenNodes, sendDirectly, jump, addRareFlow,
}

// drawVariable returns a variable of one of the script's objects, and a value for it. Most are modelled ones.
func (s *drawnScript) drawVariable() (v stockVariable, object scriptObject, value string) {
	onlyModelled := s.chance(0.85)
	for {
		v = pick(s, s.variables...)
		objects := s.objectsOf(v.class)
		isModelled := v.onClass == "modelled" || v.onObject == "modelled"
		if len(objects) > 0 && v.trials != nil && (isModelled || !onlyModelled) {
			return v, pick(s, objects...), pick(s, v.trials...)
		}
	}
}

func setOnClass(s *drawnScript) {
	v, object, value := s.drawVariable()
	class := v.class
	if s.chance(0.3) {
		class = object.class
	}
	s.defaults = append(s.defaults, fmt.Sprintf("%s set %s %s", class, v.name, value))
}

func setOnObject(s *drawnScript) {
	if v, object, value := s.drawVariable(); object.name != "" {
		s.later = append(s.later, fmt.Sprintf("%s set %s %s", object.name, v.name, value))
	}
}

func setDuringRun(s *drawnScript) {
	v, object, value := s.drawVariable()
	if v.change == "-" && s.chance(0.7) { // most such are gaps, which leave nothing to compare
		setDuringRun(s)
	} else if object.name != "" {
		s.atf(s.moment(), "%s set %s %s", object.name, v.name, value)
	}
}

func (s *drawnScript) setdest(node string, at float64) {
	s.atf(at, "%s setdest %.1f %.1f %g", node, s.between(500, 2200), s.between(500, 1500), pick(s, 0.0, 5, 30, 90, 250))
}

func move(s *drawnScript) {
	for range 1 + s.IntN(3) {
		s.setdest(s.node(), s.between(0, s.seconds/2))
	}
}

func changeSpeed(s *drawnScript) {
	node := s.node()
	s.setdest(node, s.between(0, 1))
	if s.chance(0.3) {
		s.atf(s.moment(), "%s log-movement", node)
	}
	s.atf(s.moment(), "%s set speed_ %g", node, pick(s, 0.0, 10, 150))
}

func raiseNodes(s *drawnScript) {
	height := pick(s, 1, 10)
	for i := range s.nodes {
		s.later = append(s.later, fmt.Sprintf("$node(%d) set Z_ %d", i, height))
	}
}

func resetNode(s *drawnScript) { s.atf(s.moment(), "$node(%d) reset", pick(s, s.flows...).from) }

// twoMoments returns two times in the run, in order.
func (s *drawnScript) twoMoments() (first, second float64) {
	first, second = s.moment(), s.moment()
	return min(first, second), max(first, second)
}

func switchOff(s *drawnScript) {
	node, off, on := s.node(), "NodeOff", "NodeOn"
	if s.batteries && s.chance(0.6) {
		off, on = "off", "on"
		if define := "Agent instproc reset-state {} {return}"; !slices.Contains(s.defaults, define) {
			s.defaults = append(s.defaults, define)
		}
	} else {
		node = "[" + node + " set netif_(0)]"
	}
	from, until := s.twoMoments()
	s.atf(from, "%s %s", node, off)
	s.atf(until, "%s %s", node, on)
}

func changeBattery(s *drawnScript) {
	if !s.batteries {
		return
	}
	node := s.node()
	from, until := s.twoMoments()
	s.atf(from, "%s %s", node, pick(s, "setenergy 0", "setenergy 0.05", "setPt 2", "setPr 0.01", "setPidle 0.3", "shutdown"))
	if s.chance(0.5) {
		s.atf(until, "%s setenergy 5", node)
	}
}

func detachAgent(s *drawnScript) {
	i := s.IntN(len(s.flows))
	both := pick(s, fmt.Sprintf("$node(%d) $source(%d)", s.flows[i].from, i), fmt.Sprintf("$node(%d) $sink(%d)", s.flows[i].to, i))
	from, until := s.twoMoments()
	s.atf(from, "$ns detach-agent %s", both)
	if s.chance(0.7) {
		s.atf(until, "$ns attach-agent %s", both)
	}
}

func restartSource(s *drawnScript) {
	i := s.IntN(len(s.flows))
	from, until := s.twoMoments()
	s.atf(from, "$app(%d) stop", i)
	s.atf(until, "$app(%d) start", i)
}

// setBetweenNodes changes a class once some nodes exist, so that the rest differ from them.
func setBetweenNodes(s *drawnScript) {
	v, _, value := s.drawVariable()
	created := fmt.Sprintf("set id %d\n", 1+s.IntN(s.nodes-1))
	i := slices.IndexFunc(s.network, func(command string) bool { return strings.HasPrefix(command, created) })
	s.network = slices.Insert(s.network, i, fmt.Sprintf("%s set %s %s", v.class, v.name, value))
}

// sendDirectly adds a flow that sends only what it is told to.
func sendDirectly(s *drawnScript) {
	i, commands := len(s.flows), []string{"$source(%d) send 700", "$source(%d) send 2500"}
	if s.chance(0.6) {
		s.addFlow("TCP/Newreno", "TCPSink", "FTP")
		commands = []string{"$app(%d) produce 12", "$app(%d) producemore 5", "$app(%d) send 2500"}
	} else {
		s.addFlow("UDP", "Null", "Traffic/CBR")
	}
	for range 1 + s.IntN(3) {
		s.atf(s.between(0.5, s.seconds), pick(s, commands...), i)
	}
}

// addRareFlow adds a flow whose agents do what few scripts ask of them.
func addRareFlow(s *drawnScript) {
	i, kind := len(s.flows), s.IntN(5)
	later := func(format string, args ...any) { s.later = append(s.later, fmt.Sprintf(format, args...)) }
	later("# a rare flow")
	start := s.between(0.1, 1.5)
	s.atf(start, "$app(%d) start", i)
	if kind == 0 {
		s.addFlow("RTP", "Null", "Traffic/CBR")
		later("$app(%d) set packetSize_ %d; $source(%[1]d) set ttl_ %[3]d", i, pick(s, 160, 500), pick(s, 1, 2, 64))
		return
	}
	s.addFlow(pick(s, "TCP", "TCP/Reno", "TCP/Newreno", "TCP/Sack1"), "TCPSink/Sack1", "FTP")
	switch kind {
	case 1:
		later("$source(%d) set %s", i, pick(s, "maxseq_ 30", "maxburst_ 1", "overhead_ 0.01", "timestamps_ true"))
	case 2:
		later("$%s(%d) set ttl_ %d", pick(s, "source", "sink"), i, pick(s, 1, 2, 64))
	case 3:
		s.atf(s.between(start, s.seconds), "$%s(%d) reset", pick(s, "source", "sink"), i)
	default:
		later("set second(%d) [$source(%[1]d) attach-app Traffic/CBR]; $second(%[1]d) set rate_ 17kb", i)
		s.atf(s.moment(), "$second(%d) start", i)
		s.atf(s.between(start, s.seconds), "$app(%d) stop", i)
	}
}

func jump(s *drawnScript) {
	s.atf(s.moment(), "%s set Y_ %.1f", s.node(), s.between(700, 1300))
}

// drawRED gives most queues a weight, without which ns-2 soon crashes, and sets many up by a reset at the start.
func (s *drawnScript) drawRED() {
	s.usesRED = true
	s.protocol = pick(s, "DSDV", "DumbAgent", "DumbAgent", s.protocol) // the others crash when a link breaks
	s.defaults = append(s.defaults, "Queue/RED set thresh_ 2", "Queue/RED set q_weight_ "+pick(s, "0.02", "0.02", "0.3", "-1"))
	for _, v := range s.variables {
		if v.class == "Queue/RED" && v.onClass == "modelled" && s.chance(0.3) {
			s.defaults = append(s.defaults, fmt.Sprintf("Queue/RED set %s %s", v.name, pick(s, v.trials...)))
		}
	}
	if s.chance(0.6) {
		for i := range s.nodes {
			s.later = append(s.later, fmt.Sprintf(pick(s, "$node(%d) reset", "[$node(%d) set ifq_(0)] reset"), i))
		}
	}
}

// drawPings adds an agent to each node. Some are connected twice, and so answer another than the one that asks.
func (s *drawnScript) drawPings() {
	const port = 77
	s.defaults = append(s.defaults, pingMethod)
	for i := range s.nodes {
		s.addf("set ping(%d) [new Agent/Ping]\n$node(%[1]d) attach $ping(%[1]d) %d", i, port)
		s.objects = append(s.objects, scriptObject{"Agent/Ping", fmt.Sprintf("$ping(%d)", i)})
	}
	for i := range s.nodes {
		s.addf("$ns connect $ping(%d) $ping(%d)", i, (i+1+s.IntN(s.nodes-1))%s.nodes)
	}
	for range 1 + s.IntN(12) {
		s.atf(s.between(0.5, s.seconds), "$ping(%d) send", s.IntN(s.nodes))
	}
	if s.protocol != "DSR" && s.chance(0.3) { // which crashes on a broadcast
		s.atf(s.between(0.5, s.seconds), "$ping(%d) start-WL-brdcast", s.IntN(s.nodes))
	}
}

const pingMethod = `Agent/Ping instproc recv {from ms} {
    $self instvar node_
    puts "node [$node_ id] at [[Simulator instance] now]: an answer from $from after $ms ms"
}`
