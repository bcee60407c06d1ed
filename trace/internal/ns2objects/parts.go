package ns2objects

import "github.com/nsreplay/nsreplay/trace"

// part is a node's radio, MAC, queue or routing agent, in a script's hands.
type part struct {
	*instance
	node *node
}

// partHandle lets a script reach into a node, as in [$node set netif_(0)] set Pt_ 0.1.
func (n *node) partHandle(b *Builder, name string) string {
	if n.handles[name] != "" {
		return n.handles[name]
	}
	if n.parts == nil {
		n.parts, n.handles = map[string]*instance{}, map[string]string{}
	}
	in := n.part(b, name)
	n.parts[name], n.handles[name] = in, b.add(part{in, n})
	return n.handles[name]
}

func (p part) call(b *Builder, method string, args []string) (string, error) {
	switch order, prints := p.isOLSRPrint(method); {
	case prints:
		p.node.change(b, order, 0)
	case method == "set":
		return p.set(b, args)
	case p.is("Phy/WirelessPhy") && (method == "NodeOff" || method == "NodeOn"):
		p.switchRadio(b, method)
	case p.misbehaves(b, method, args):
	case p.class == "Queue/RED" && method == "reset" && b.Now == 0: // the rest of the node is still empty
		p.node.reset(b)
	case method == "id":
		return p.node.address(b)
	case IsIdleMethod(p.class, method), method == "rt-dump", method == "print_rtable": // the last two print, in common patches
	default:
		b.LeaveOut("the command " + method + " to a node's " + p.class)
	}
	return "", nil
}

func (p part) set(b *Builder, args []string) (string, error) {
	if len(args) > 1 && fallsBack(p.instance, args[0]) {
		b.WarnOnce("fallback", "a MAC whose class has %s 0 keeps its bandwidth_, so this is ignored, as in ns-2", args[0])
		return args[1], nil
	}
	// A MAC has its first window from its class, so its own CWMin_ is a change even before the run.
	isWindow := len(args) > 1 && args[0] == "CWMin_"
	result, change, err := p.accessInUse(b, args, b.Now > 0 || isWindow)
	switch change {
	case "":
	case changesPLCP:
		size, seconds := plcpOf(p.current)
		p.node.change(b, "mac.plcp_size", size)
		p.node.change(b, "mac.plcp_time", seconds)
	default:
		p.node.change(b, change, p.current(args[0]))
		if isWindow && b.Now == 0 {
			b.nodeChanges[len(b.nodeChanges)-1].At = trace.Nanosecond
		}
	}
	return result, err
}

func (p part) switchRadio(b *Builder, method string) {
	switch {
	case !p.node.hasBattery():
		b.WarnOnce("no switch", "%s does nothing without -energyModel EnergyModel, in ns-2 or here", method)
	case method == "NodeOff":
		p.node.change(b, trace.SwitchOff, 0)
	default:
		p.node.change(b, trace.SwitchOn, 0)
	}
}
