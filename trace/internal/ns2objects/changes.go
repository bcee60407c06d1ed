package ns2objects

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// nodeChange keeps the node itself, which may get its id only once all files are read.
type nodeChange struct {
	node *node
	trace.TimedChange
}

func (n *node) change(b *Builder, what string, value float64) {
	change := trace.TimedChange{At: b.Now, What: what, Value: value, Origin: b.here()}
	b.nodeChanges = append(b.nodeChanges, nodeChange{n, change})
}

// addNodeChanges must follow addSettings, whose changes are all at time 0.
func (b *Builder) addNodeChanges() {
	slices.SortStableFunc(b.nodeChanges, func(x, y nodeChange) int { return cmp.Compare(x.At, y.At) })
	for _, c := range b.nodeChanges {
		if c.node.defined && !c.node.wired() {
			b.scenario.Changes = append(b.scenario.Changes, trace.NodeChange{Node: c.node.id, TimedChange: c.TimedChange})
		} else if !c.node.defined && c.What != trace.Reset && !c.IsPresence() {
			b.warnOnceAt(c.Origin, "changed stranger", "%v is changed here, but no script places it, so the change is left out", c.node)
		}
	}
}

// hasBattery is true also of a node whose script is missing, since nothing says otherwise.
func (n *node) hasBattery() bool { return !n.created || n.config["energyModel"].given }

func (n *node) reset(b *Builder) {
	if (b.Now > 0 || n.part(b, "ifq_(0)").class == "Queue/RED") && !b.queue.ended { // a reset is what sets up RED
		n.change(b, trace.Reset, 0)
	}
}

// switchNode does what "$node off" and "$node on" are meant to, even where ns-2 would not get that far.
func (n *node) switchNode(b *Builder, order string) error {
	n.change(b, order, 0)
	if !n.hasBattery() {
		b.WarnOnce("switch", "ns-2 crashes at a node's %s without -energyModel EnergyModel; here its radio is switched %[1]s", order)
		return nil
	}
	if order == trace.SwitchOn || b.Host == nil {
		return nil
	}
	router := n.partHandle(b, "ragent_")
	if !b.Host.Defines(router, "reset-state") {
		b.WarnOnce("reset-state", "ns-2 stops at a node's off unless the script gives its routing agent a method reset-state; "+
			"here its radio is switched off, and its routes stay")
		return nil
	}
	_, err := b.Host.Eval(router + " reset-state")
	return err
}

func (n *node) setEnergy(b *Builder, args []string) error {
	joules, err := b.number(strings.Join(args, " "), "setenergy", 0, 1e9)
	switch {
	case err != nil:
		return err
	case n.hasBattery():
		n.change(b, trace.EnergyLeft, joules)
	default:
		b.LeaveOut("setenergy on a node without -energyModel")
	}
	return nil
}

// powerMethods gives the option of node-config, and our setting, that each of a node's methods replaces.
var powerMethods = map[string]struct{ option, key string }{
	"setPt": {"txPower", "energy.tx_power"}, "setPr": {"rxPower", "energy.rx_power"}, "setPidle": {"idlePower", "energy.idle_power"},
}

func (n *node) setPower(b *Builder, method string, args []string) (err error) {
	power := powerMethods[method]
	v := value{text: strings.Join(args, " "), origin: b.here(), given: true}
	v.number, err = b.number(v.text, power.option, 0, 1e6)
	if b.Now > 0 {
		n.change(b, power.key, v.number)
		return err
	}
	config := nodeConfig{}
	maps.Copy(config, n.config)
	config[power.option] = v
	n.config = config
	return err
}
