package ns2objects

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

const (
	nodeOptions = `adhocRouting llType macType ifqType ifqLen antType propType propInstance phyType channel channelType topoInstance
		energyModel initialEnergy txPower rxPower idlePower sleepPower sleepTime transitionPower transitionTime
		IncomingErrProc OutgoingErrProc FECProc wiredRouting mobileIP addressType satNodeType rtAgentFunction
		agentTrace routerTrace macTrace movementTrace phyTrace eotTrace toraDebug diffusionFilter stopTime`
	classOptions = "llType macType ifqType antType propType phyType channelType energyModel"
)

// nodeConfig holds the options of node-config. Nodes keep those of their time of creation, so the map is replaced and never changed.
type nodeConfig map[string]value

func (b *Builder) configureNodes(args []string) error {
	config, origin := nodeConfig{}, b.here()
	maps.Copy(config, b.config)
	for values := range slices.Chunk(args, 2) { // ns-2 takes them in pairs, even after a stray word
		name, isOption := strings.CutPrefix(values[0], "-")
		switch values = values[1:]; {
		case strings.HasPrefix(name, "#"), strings.TrimSpace(name) == "" && len(values) == 0:
		case !isOption:
			b.WarnOnce("stray option", "%.40q stands where an option of node-config should, so it and any like it are ignored with the word after, as in ns-2", name)
		case !isOneOf(name, nodeOptions):
			b.WarnOnce("option "+name, "node-config has no option -%.40s, so it is ignored, as in ns-2%s", name, likelyOption(name))
		case len(values) == 0:
			b.WarnOnce("option "+name, "-%s has no value, so it is ignored, as in ns-2", name)
		default:
			v := value{text: values[0], origin: origin, given: true}
			var err error
			if v.number, err = b.readOption(name, v.text); err != nil {
				return err
			}
			if config[name] = v; v.text == "" {
				delete(config, name)
			}
		}
	}
	b.fixPropagation(config)
	b.config = config
	return nil
}

// fixPropagation follows ns-2, which makes one model for all nodes at the first node-config that has a -propType.
func (b *Builder) fixPropagation(config nodeConfig) {
	switch asked := config["propType"]; {
	case !asked.given:
	case b.propagation == nil:
		b.propagation, b.propType = new(b.newInstance(asked.text)), asked
	case asked.text != b.propType.text:
		b.WarnOnce("second propType", "only the first -propType counts, so the nodes keep %s, as in ns-2", b.propType.text)
		config["propType"] = b.propType
	}
}

func likelyOption(name string) string {
	for option := range strings.FieldsSeq(nodeOptions) {
		if lower := strings.ToLower(option); len(name) > 2 && len(name) < 40 &&
			(strings.HasPrefix(lower, strings.ToLower(name)) || levenshtein.ComputeDistance(lower, strings.ToLower(name)) <= 2) {
			return "; the nearest is -" + option
		}
	}
	return ""
}

func (b *Builder) readOption(name, text string) (float64, error) {
	switch {
	case text == "":
	case isOneOf(name, "initialEnergy txPower rxPower idlePower"):
		return b.number(text, "-"+name, 0, 1e9)
	case name == "ifqLen":
		return b.readBound("-ifqLen", text, wholeValue)
	case isOneOf(name, classOptions) && !IsStockClass(text):
		if name != "macType" { // a MAC that we lack is a gap, which the user can fill
			return 0, b.notStock(text)
		}
	case name == "satNodeType":
		return 0, b.Errorf("satellite networks are not modelled")
	case name == "llType" && text != "LL", name == "antType" && text != "Antenna/OmniAntenna",
		name == "channelType" && text != "Channel/WirelessChannel", name == "energyModel" && text != "EnergyModel":
		b.LeaveOut("node-config's -" + name + " " + text)
	case name == "FECProc", name == "rtAgentFunction", name == "mobileIP" && text == "ON", name == "wiredRouting" && text == "ON":
		b.LeaveOut("node-config's -" + name)
	}
	return 0, nil
}

// partClasses says which option gives the class of each part of a node, and what a node gets without one.
var partClasses = []struct{ part, option, usual string }{
	{"netif_(0)", "phyType", "Phy/WirelessPhy"}, {"mac_(0)", "macType", "Mac/802_11"}, {"ifq_(0)", "ifqType", "Queue/DropTail/PriQueue"},
	{"ll_(0)", "llType", "LL"}, {"antenna", "antType", "Antenna/OmniAntenna"}, {"propagation", "propType", "Propagation/TwoRayGround"},
	{"arptable_", "", "ARPTable"},
}

// part returns one of the objects that make up a node.
func (n *node) part(b *Builder, name string) *instance {
	if in := n.parts[name]; in != nil {
		return in
	}
	config, inherited := n.config, n.inherited
	if !n.created { // the script that would have made the node is missing, so whatever is set holds
		config, inherited = b.impliedConfig(), b.classValues
	}
	if shared, given := b.objects[config["propInstance"].text].(inert); given && name == "propagation" {
		return shared.instance
	}
	if name == "propagation" && config["propType"].given {
		return b.propagation
	}
	for _, p := range partClasses {
		if p.part == name {
			return &instance{class: cmp.Or(config[p.option].text, p.usual), inherited: inherited}
		}
	}
	class := "Agent/" + config["adhocRouting"].text
	if class == "Agent/DSR" {
		class = "Agent/DSRAgent"
	}
	return &instance{class: class, inherited: inherited}
}
