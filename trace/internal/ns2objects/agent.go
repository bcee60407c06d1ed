package ns2objects

import (
	"cmp"
	"maps"
	"math"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// agent is a transport agent.
type agent struct {
	instance
	origin trace.Origin
	route
	attachedAt trace.Origin
	apps       []*application
	direct     *application // for what the script sends on the agent itself
	senders    int          // agents that were connected to this one
}

// route is where an agent's packets go from and to.
type route struct {
	host     *node
	port     int32
	peer     *agent
	detached bool
}

func (b *Builder) newAgent(in instance) *agent {
	return &agent{instance: in, origin: b.here()}
}

func (a *agent) isTCP() bool { return a.is("Agent/TCP") }

func (a *agent) isModelled() bool {
	return a.isTCP() || a.is("Agent/TCPSink") || isOneOf(a.class, "Agent/UDP Agent/Null Agent/LossMonitor Agent/CBR Agent/CBR/UDP")
}

// reroute changes the route. During the run, that ends the flows on the old one.
func (a *agent) reroute(b *Builder, change func(*route)) {
	next := a.route
	if change(&next); next != a.route && b.Now > 0 {
		for _, app := range a.apps {
			app.closeFlow(b)
		}
		defer func() {
			for _, app := range a.apps {
				app.resume(b)
			}
		}()
	}
	a.route = next
}

// attach takes the node's next port, if port is negative.
func (a *agent) attach(b *Builder, n *node, port int32) {
	if port < 0 || port == trace.RoutingPort {
		if n.ports == trace.RoutingPort {
			n.ports++
		}
		port = n.ports
		n.ports++
	}
	if !n.defined {
		a.attachedAt = b.here()
	}
	a.reroute(b, func(r *route) { r.host, r.port, r.detached = n, port, false })
}

func (a *agent) detach(b *Builder) { a.reroute(b, func(r *route) { r.detached = true }) }

func (a *agent) connect(b *Builder, peer *agent) {
	if a.peer != peer {
		peer.senders++
	}
	a.reroute(b, func(r *route) { r.peer = peer })
}

func (a *agent) call(b *Builder, method string, args []string) (string, error) {
	switch {
	case method == "set" && len(args) == 1 && a.host != nil && isOneOf(args[0], "node_ agent_addr_ agent_port_"):
		return map[string]string{"node_": a.host.handle, "agent_addr_": strconv.Itoa(int(a.host.id)), "agent_port_": strconv.Itoa(int(a.port))}[args[0]], nil
	case method == "set" && len(args) == 1 && isOneOf(args[0], "dst_addr_ dst_port_"):
		if a.peer == nil || a.peer.host == nil {
			return "-1", nil
		}
		return a.peer.call(b, method, []string{strings.Replace(args[0], "dst", "agent", 1)})
	case method == "set" && len(args) == 2 && isOneOf(args[0], "dst_addr_ dst_port_"):
		b.leaveOut("traffic that is addressed by hand, or broadcast,")
		return args[1], nil
	case method == "set":
		return a.set(b, args)
	case method == "port":
		return strconv.Itoa(int(a.port)), nil
	case method == "attach-source", method == "attach-app":
		return a.attachApplication(b, args)
	case isOneOf(method, "trace tracevar attach attach-trace listen clear reset close target select_ca set_ca_param set_ca_default_param log"):
		return "", nil
	case !a.isModelled():
		b.leaveOut("the traffic of " + a.class)
		return "", nil
	case a.is("Agent/CBR") && isOneOf(method, "start stop"), isOneOf(method, "send sendmsg advance advanceby advance-bytes"):
		return a.directApplication(b).call(b, method, args)
	}
	return "", b.unknownMethod("an agent", method)
}

func (a *agent) set(b *Builder, args []string) (string, error) {
	result, err := a.access(b, args)
	if err != nil || len(args) == 1 {
		return result, err
	}
	if args[0] == "packetSize_" && (a.isTCP() || a.is("Agent/UDP") || a.is("Agent/CBR")) {
		return result, b.inRange(args[0], a.number(args[0]), 1, trace.MaxPacketSize)
	}
	return result, nil
}

func (a *agent) attachApplication(b *Builder, args []string) (string, error) {
	if err := b.wantArgs(args, 1, "$agent attach-app CLASS"); err != nil {
		return "", err
	}
	handle, err := b.Create("Application/" + args[0])
	if err == nil {
		b.objects[handle].(*application).attach(a)
	}
	return handle, err
}

// directApplication stands for a script's own sends, or for the source that the old Agent/CBR has built in.
func (a *agent) directApplication(b *Builder) *application {
	if a.direct == nil {
		a.direct = b.newApplication(instance{class: "Application/FTP"})
		a.direct.attach(a)
	}
	if app := a.direct; a.is("Agent/CBR") {
		app.class, app.size, app.jitter, app.limit = "Application/Traffic/CBR", int(a.number("packetSize_")), a.number("random_") != 0, int(a.number("maxpkts_"))
		app.rate = trace.BitRate(8 * a.number("packetSize_") / a.number("interval_"))
	}
	return a.direct
}

// tcp describes a connection from a to sink.
func (a *agent) tcp(b *Builder, sink *agent) *trace.TCP {
	whole := func(name string, least float64) int { return int(min(max(a.number(name), least), math.MaxInt32)) }
	t := &trace.TCP{Window: whole("window_", 1), InitialWindow: whole("windowInit_", 1), MaxWindow: whole("maxcwnd_", 0)}
	t.Variant = map[string]trace.TCPVariant{"Agent/TCP": trace.Tahoe, "Agent/TCP/Reno": trace.Reno, "Agent/TCP/Newreno": trace.NewReno}[a.class]
	if t.Variant == "" {
		t.Variant = trace.NewReno
		b.addGap(a.origin, "the variant "+a.class, "tcp.variant", string(trace.NewReno))
	}
	if strings.HasSuffix(sink.class, "/DelAck") {
		t.DelayedAck = trace.Seconds(sink.number("interval_"))
	}
	if sink.senders > 1 {
		b.warnOnceAt(sink.origin, "shared sink", "this sink serves more than one TCP sender, of which ns-2 would answer only the last; here each has its own")
	}
	own := nodeSettings{}
	own.putVariables(&a.instance)
	// On wireless nodes the first slow start ends at the class's window, whatever the agent's own.
	window, _, _ := (&instance{class: a.class, inherited: a.inherited}).lookup("window_")
	window.origin, window.number = cmp.Or(window.origin, a.origin), max(1, math.Floor(window.number))
	own.put("tcp.first_threshold", window)
	for key, v := range own {
		if _, taken := b.scenario.Settings[key]; !taken {
			b.scenario.Settings[key] = trace.Setting{Value: v.text, Origin: v.origin}
		}
	}
	if b.firstTCP == nil {
		b.firstTCP = own
	} else if !maps.EqualFunc(own, b.firstTCP, func(x, y value) bool { return x.text == y.text }) {
		b.warnOnceAt(a.origin, "TCP differs", "this sender's timers differ from an earlier one's, but the tcp.* settings hold for all")
	}
	return t
}
