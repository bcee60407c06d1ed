package ns3out

import (
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/literal"
)

// attribute is one of ns-3's defaults, with the value that the scenario calls for.
type attribute struct{ Name, Value string }

// counterpart is a setting of ours that an attribute of ns-3 has the same meaning as.
type counterpart struct{ attribute, key, unit string }

var routingClasses = map[string]string{
	"aodv": "ns3::aodv::RoutingProtocol::",
	"dsdv": "ns3::dsdv::RoutingProtocol::",
	"dsr":  "ns3::dsr::DsrRouting::",
	"olsr": "ns3::olsr::RoutingProtocol::",
}

var counterparts = map[string][]counterpart{
	"aodv": {
		{"ActiveRouteTimeout", "aodv.active_route_timeout", "s"},
		{"MyRouteTimeout", "aodv.my_route_timeout", "s"},
		{"PathDiscoveryTime", "aodv.request_memory", "s"},
		{"NetDiameter", "aodv.net_diameter", ""},
		{"TtlIncrement", "aodv.ttl_increment", ""},
		{"TtlThreshold", "aodv.ttl_threshold", ""},
		{"RreqRetries", "aodv.floods", ""},
		{"NodeTraversalTime", "aodv.node_traversal_time", "s"},
		{"MaxQueueLen", "aodv.buffer_length", ""},
		{"MaxQueueTime", "aodv.buffer_timeout", "s"},
	},
	"dsdv": {
		{"PeriodicUpdateInterval", "dsdv.update_period", "s"},
		{"Holdtimes", "dsdv.silent_periods", ""},
		{"SettlingTime", "dsdv.settling_time", "s"},
		{"WeightedFactor", "dsdv.settling_weight", ""},
		{"MaxQueuedPacketsPerDst", "dsdv.buffer_length", ""},
	},
	"dsr": {
		{"MaxSendBuffLen", "dsr.buffer_length", ""},
		{"MaxSendBuffTime", "dsr.buffer_timeout", "s"},
		{"DiscoveryHopLimit", "dsr.longest_route", ""},
		{"NonPropRequestTimeout", "dsr.neighbor_wait", "s"},
		{"RequestPeriod", "dsr.first_wait", "s"},
		{"MaxRequestPeriod", "dsr.longest_wait", "s"},
		{"MaxSalvageCount", "dsr.max_salvages", ""},
	},
	"olsr": {
		{"HelloInterval", "olsr.hello_interval", "s"},
		{"TcInterval", "olsr.tc_interval", "s"},
	},
}

// addDefaults replaces those of ns-3's defaults that differ from the scenario's simulator's.
func (p *program) addDefaults() {
	never := literal.Seconds(2*trace.MaxDuration) + "s"
	if p.UsesRED() {
		p.setDefault("ns3::WifiMacQueue::MaxSize", "2p") // so that packets wait in RED's queue
		p.addREDDefaults()
	} else {
		p.setDefault("ns3::WifiMacQueue::MaxSize", literal.Number(p.Number("queue.length"))+"p")
	}
	// MaxDelay stays: without it, frames for a neighbour that has left block the queue in 3.37, if RTS is on.
	p.Losef("ns-3 drops a packet that has waited 500 ms in the MAC's queue")
	// ns-2's ARP forgets no address, and asks again as soon as it has given up.
	p.setDefault("ns3::ArpCache::AliveTimeout", never)
	p.setDefault("ns3::ArpCache::DeadTimeout", "0s")

	class := routingClasses[p.Routing]
	for _, c := range counterparts[p.Routing] {
		if p.Has(c.key) {
			p.setDefault(class+c.attribute, literal.Number(p.Number(c.key))+c.unit)
		}
	}
	switch p.Routing {
	case "aodv":
		p.addAODVDefaults(class)
	case "dsr":
		p.Losef("ns-3's DSR keeps its own cache, of links, where ns-2's caches paths")
	case "olsr":
		p.addOLSRDefaults(class)
	}
}

// addOLSRDefaults leaves olsr.link_feedback uncarried if it is on, since ns-3's OLSR has nothing like it.
func (p *program) addOLSRDefaults(class string) {
	p.Losef("ns-3's OLSR keeps what a message says for three intervals, where UM-OLSR keeps it for a fixed time")
	p.CarriedIf("olsr.link_feedback", false)
	if !p.Has("olsr.willingness") {
		return
	}
	// ns-3 takes only the five levels that have names.
	willingness := int(p.Number("olsr.willingness"))
	level := []string{"never", "low", "default", "default", "default", "high", "high", "always"}[willingness]
	if willingness == 2 || willingness == 4 || willingness == 5 {
		p.Losef("ns-3 has no willingness of %d, so the level %q is written", willingness, level)
	}
	p.setDefault(class+"Willingness", level)
}

func (p *program) addAODVDefaults(class string) {
	p.setDefault(class+"EnableHello", "false") // the MAC reports broken links
	p.setDefault(class+"GratuitousReply", "false")
	if !p.Has("aodv.net_diameter") || !p.Has("aodv.node_traversal_time") {
		return
	}
	diameter := p.Number("aodv.net_diameter")
	p.setDefault(class+"NetTraversalTime", literal.Seconds(trace.Seconds(2*diameter*p.Number("aodv.node_traversal_time")))+"s")
	if p.Text("aodv.profile") != "glomosim" { // ns-2's first search for a destination has no rings
		p.setDefault(class+"TtlStart", literal.Number(diameter))
	}
}

func (p *program) setDefault(name, value string) {
	p.Defaults = append(p.Defaults, attribute{name, value})
}
