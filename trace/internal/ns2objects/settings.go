package ns2objects

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// nodeSettings are what one node asks for, under our keys. Two more keys stand for its protocol and its channel.
type nodeSettings map[string]value

const protocolKey, channelKey = "protocol", "channel"

// put writes a number as the script did, if that reads the same here.
func (s nodeSettings) put(key string, v value) {
	if written, err := strconv.ParseFloat(v.text, 64); err != nil || written != v.number {
		v.text = strconv.FormatFloat(v.number, 'g', -1, 64)
	}
	if v.given {
		s[key] = v
	}
}

func (s nodeSettings) putVariables(in *instance) {
	for _, class := range Lineage(in.class) {
		for name, spec := range classVariables()[class] {
			if v, _, _ := in.lookup(name); spec.setting != "" && (spec.onClass == modelled || in.own[name].given) {
				s.put(spec.setting, v)
			}
		}
	}
}

// number returns a setting's value, or ns-2's if the script gives none.
func (s nodeSettings) number(key string) float64 {
	if v := s[key]; v.given {
		return v.number
	}
	return stockSetting(key)
}

func (s nodeSettings) putWord(key, word string, origin trace.Origin) {
	s[key] = value{text: word, origin: origin, given: true}
}

// settingsOf turns a node's parts into settings, and names those that the engine lacks.
func (b *Builder) settingsOf(n *node) nodeSettings {
	s, config := nodeSettings{}, n.config
	phy, mac, propagation := n.part(b, "netif_(0)"), n.part(b, "mac_(0)"), n.part(b, "propagation")
	router := n.part(b, "ragent_")
	for _, class := range []string{"Agent/DSDV", "Agent/AOMDV", OLSRClass} { // for a replay under another protocol than the script's
		s.putVariables(&instance{class: class, inherited: phy.inherited})
	}
	for _, part := range []*instance{phy, mac, propagation, n.part(b, "antenna"), router} {
		s.putVariables(part)
		b.nameClassGaps(part)
	}
	for _, part := range []*instance{&n.instance, n.part(b, "ll_(0)"), n.part(b, "arptable_"), n.part(b, "ifq_(0)")} {
		b.nameClassGaps(part)
	}
	b.nameClassGaps(&instance{class: "Simulator", inherited: phy.inherited})
	b.putMAC(s, n, mac, phy)
	origin := cmp.Or(config["propInstance"].origin, config["propType"].origin)
	switch model := map[string]string{"TwoRayGround": "two-ray", "FreeSpace": "free-space", "Shadowing": "shadowing"}[strings.TrimPrefix(propagation.class, "Propagation/")]; {
	case propagation.class == nakagamiClass:
		b.putNakagami(s, propagation, origin)
	case model == "":
		b.addGap(origin, "the model "+propagation.class, "radio.propagation", "two-ray")
	case origin.File != "":
		s.putWord("radio.propagation", model, origin)
	}
	if routing := config["adhocRouting"]; routing.given {
		s.putWord(protocolKey, strings.Replace(strings.ToLower(routing.text), "dumbagent", "direct", 1), routing.origin)
	}
	if channel := config["channel"]; channel.given {
		s[channelKey] = channel
	}
	b.putQueue(s, n)
	b.putEnergy(s, n)
	for _, direction := range []string{"in", "out"} {
		if model := n.errors[direction]; model != nil {
			model.putSettings(b, s, direction)
		}
	}
	return s
}

// putMAC gives a node the settings of its MAC, or names that as a gap.
func (b *Builder) putMAC(s nodeSettings, n *node, mac, phy *instance) {
	switch mac.class {
	case extMAC:
		b.putExt(s, n, mac, phy)
	case wpanMAC:
		b.putWPAN(s, n, mac, phy)
	case "Mac/802_11":
		b.putFallbackRates(s, mac)
		s.putPreamble(mac)
		b.warnOfOtherClass(mac, extMAC)
		b.warnOfOtherClass(phy, extPHY)
		if origin := n.config["phyType"].origin; phy.class == wpanPHY {
			b.warnOnceAt(origin, "802.11's radio", "ns-2 crashes with Mac/802_11 over %s, so it gets Phy/WirelessPhy", wpanPHY)
		} else if phy.class != "Phy/WirelessPhy" {
			b.addGap(origin, "the radio "+phy.class, "radio.model", "ns2")
		}
	default:
		b.addGap(n.config["macType"].origin, "the MAC "+mac.class, "mac.type", "802.11")
	}
}

// putFallbackRates gives the MAC its bandwidth_ for each rate that the class has as 0.
func (b *Builder) putFallbackRates(s nodeSettings, mac *instance) {
	bandwidth, _, _ := mac.lookup("bandwidth_")
	used := false
	for _, name := range []string{"dataRate_", "basicRate_"} {
		if rate, spec, _ := mac.lookup(name); fallsBack(mac, name) {
			s.put(spec.setting, value{number: bandwidth.number, origin: cmp.Or(bandwidth.origin, rate.origin), given: true})
			used = true
		}
	}
	if !used && bandwidth.given && !sameValue(bandwidth.text, "2Mb", rateValue) {
		b.warnOnceAt(bandwidth.origin, "bandwidth", "the MAC's bandwidth_ has no effect, in ns-2 or here, "+
			"unless Mac/802_11's dataRate_ or basicRate_ is 0: those are the rates")
	}
}

// fallsBack reports whether a MAC has bandwidth_ in place of one of its rates, for good.
func fallsBack(mac *instance, name string) bool {
	return isOneOf(name, "dataRate_ basicRate_") && mac.inherited[[2]string{"Mac/802_11", name}].text == "0"
}

// plcpOf returns the bytes and the seconds of a MAC's preamble and header by now. ns-2 counts whole bytes.
func plcpOf(number func(name string) float64) (size, seconds float64) {
	size = math.Floor((number("PreambleLength_") + number("PLCPHeaderLength_")) / 8)
	return size, 8 * size / number("PLCPDataRate_")
}

func (s nodeSettings) putPreamble(mac *instance) {
	preamble, _, _ := mac.lookup("PreambleLength_")
	header, _, _ := mac.lookup("PLCPHeaderLength_")
	rate, _, _ := mac.lookup("PLCPDataRate_")
	origin, resized := cmp.Or(preamble.origin, header.origin, rate.origin), preamble.given || header.given
	size, seconds := plcpOf(mac.number)
	s.put("mac.plcp_size", value{number: size, origin: origin, given: resized})
	s.put("mac.plcp_time", value{number: seconds, origin: origin, given: resized || rate.given})
}

// putQueue leaves the usual queues to each protocol, since DSR needs another than the rest.
func (b *Builder) putQueue(s nodeSettings, n *node) {
	queue, origin, isDSR := n.part(b, "ifq_(0)"), n.config["ifqType"].origin, s[protocolKey].text == "dsr"
	s.put("queue.length", n.config["ifqLen"])
	s.putVariables(queue)
	switch {
	case queue.class == "Queue/DropTail":
		s.putWord("queue.type", "drop-tail", origin)
		if isDSR {
			b.warnOnceAt(origin, "DSR's queue", "ns-2's DSR crashes on this queue when a link breaks; here the run goes on")
		}
	case queue.class == "Queue/RED":
		s.putWord("queue.type", "red", origin)
	case queue.class == "Queue/DropTail/PriQueue" && queue.number("Prefer_Routing_Protocols") == 0:
		s.putWord("queue.type", "fifo", origin)
	case queue.class == "CMUPriQueue" && !isDSR:
		s.putWord("queue.type", "cmu", origin)
	case queue.class == "Queue/DropTail/PriQueue" && isDSR:
		b.warnOnceAt(origin, "DSR's queue", "ns-2's DSR crashes on this queue when a link breaks, so it gets CMUPriQueue")
	case queue.class != "CMUPriQueue" && queue.class != "Queue/DropTail/PriQueue":
		b.addGap(origin, "the queue "+queue.class, "queue.type", "priority")
	}
}

func (b *Builder) putEnergy(s nodeSettings, n *node) {
	initial := n.config["initialEnergy"]
	if !n.config["energyModel"].given {
		if initial.given {
			b.warnOnceAt(initial.origin, "no model", "-initialEnergy has no effect without -energyModel EnergyModel, in ns-2 or here")
		}
		return
	}
	if initial.number == 0 { // to us that would be no battery at all
		b.warnOnceAt(n.config["energyModel"].origin, "flat", "%v, and any like it, has no -initialEnergy, so its battery is as good as empty", n)
		initial = value{number: 1e-12, origin: n.config["energyModel"].origin, given: true}
	}
	s.put("energy.initial", initial)
	for option, key := range map[string]string{"txPower": "energy.tx_power", "rxPower": "energy.rx_power", "idlePower": "energy.idle_power"} {
		s.put(key, n.config[option])
	}
}

// addSettings gives the scenario the settings of most nodes, and each node what it can have of its own.
func (b *Builder) addSettings(nodes []*node) {
	if len(nodes) == 0 { // a file of class variables alone, to go with a trace
		nodes = []*node{{}}
	}
	all, keys := make([]nodeSettings, len(nodes)), map[string]bool{}
	for i, n := range nodes {
		if i > 0 && n.builtLike(nodes[i-1]) {
			all[i] = all[i-1]
			continue
		}
		all[i] = b.settingsOf(n)
		for key := range all[i] {
			keys[key] = true
		}
	}
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		b.addSetting(key, all)
	}
	b.warnOfLateDefaults(nodes[len(nodes)-1])
}

func (b *Builder) addSetting(key string, all []nodeSettings) {
	s, counts := &b.scenario, map[string]int{}
	common := all[0][key]
	for _, own := range all {
		if counts[own[key].text]++; counts[own[key].text] > counts[common.text] {
			common = own[key]
		}
	}
	if key == "energy.initial" && len(counts) > 1 {
		common = value{} // so that a node can also have none
	}
	switch {
	case key == protocolKey:
		s.Protocol, s.ProtocolOrigin = common.text, common.origin
	case key != channelKey && common.given:
		s.Settings[key] = trace.Setting{Value: common.text, Origin: common.origin}
	}
	for i, own := range all {
		if v := own[key]; v.text != common.text {
			b.addDifference(&s.Nodes[i], key, v, common)
		}
	}
}

func (b *Builder) addDifference(node *trace.Node, key string, own, common value) {
	radio := map[string]*trace.Watts{
		"radio.tx_power": &node.Radio.Power, "radio.rx_threshold": &node.Radio.RxThreshold,
		"radio.sense_threshold": &node.Radio.SenseThreshold,
	}[key]
	if !own.given {
		own.number = b.stockOf(key)
	}
	if !common.given {
		common.number = b.stockOf(key)
	}
	origin := cmp.Or(own.origin, common.origin)
	_, notNumber := strconv.ParseFloat(cmp.Or(own.text, common.text), 64)
	switch {
	case notNumber == nil && own.number == common.number && key != "energy.initial": // written in two ways
	case key == "energy.initial":
		node.Battery = trace.Joules(own.number)
	case radio != nil:
		*radio = trace.Watts(max(own.number, 1e-30))
	case slices.Contains(trace.NodeVariables(), key):
		change := trace.TimedChange{What: key, Value: own.number, Origin: origin}
		b.scenario.Changes = append(b.scenario.Changes, trace.NodeChange{Node: node.ID, TimedChange: change})
	case strings.HasPrefix(key, "radio.errors_") && (!own.given || !common.given): // the unit of a node with no errors
		if own.given {
			b.addErrorUnit(key, own)
		}
	case key == channelKey:
		b.addGap(origin, "more than one channel", leaveOutKey, leaveOutValue)
	case key == protocolKey:
		b.addGap(origin, "a second routing protocol, "+own.text+", on some nodes", leaveOutKey, leaveOutValue)
	default:
		b.addGap(origin, "a difference between nodes in "+key, leaveOutKey, leaveOutValue)
	}
}

// addErrorUnit makes the unit of a few nodes' errors that of all.
func (b *Builder) addErrorUnit(key string, unit value) {
	if other, taken := b.scenario.Settings[key]; taken && other.Value != unit.text {
		b.addGap(unit.origin, "a difference between nodes in "+key, leaveOutKey, leaveOutValue)
	}
	b.scenario.Settings[key] = trace.Setting{Value: unit.text, Origin: unit.origin}
}

// warnOfLateDefaults catches a common slip: class variables that are set once the nodes exist.
func (b *Builder) warnOfLateDefaults(last *node) {
	if !last.created {
		return
	}
	for _, key := range b.classValues.sortedKeys() {
		v, spec := b.classValues[key], classVariables()[key[0]][key[1]]
		isOfNodes := spec.setting != "" && spec.onClass == modelled && !strings.HasPrefix(key[0], "Agent")
		taken, deadline := last.inherited, "the nodes were created"
		if b.propagation != nil && b.propagation.is(key[0]) {
			taken, deadline = b.propagation.inherited, "node-config made the model"
		}
		if isOfNodes && v.text != cmp.Or(taken[key].text, spec.stock) && !last.config["propInstance"].given {
			b.warnOnceAt(v.origin, "late "+key[1], "%s %s is set after %s, so it has no effect, as in ns-2", key[0], key[1], deadline)
		}
	}
}
