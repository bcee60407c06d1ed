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

// agent is a transport agent.
type agent struct {
	instance
	origin trace.Origin
	handle string
	route
	attachedAt  trace.Origin
	apps        []*application
	direct      *application // for what the script sends on the agent itself
	beacons     *beacons     // for Agent/PBC, once it has had an order
	senders     int          // agents that were connected to this one
	lastJoined  trace.Time   // when it was last connected to a peer
	detached    bool
	threshold   int                 // the ssthresh_ that a TCP sender was given before it began, or 0
	takenAsSent int                 // likewise its maxseq_, plus 1
	changes     []trace.TimedChange // to the flows that it is the source of
}

// route is where an agent's packets go from and to.
type route struct {
	host *node
	port int32
	peer *agent
	// Where the peer was when the two were connected. Packets go there even if the peer has left.
	peerHost *node
	peerPort int32
	// For an agent that the script has addressed by hand.
	broadcast bool
	portGiven trace.Origin
}

func (b *Builder) newAgent(in instance) *agent {
	return &agent{instance: in, origin: b.here()}
}

func (a *agent) isTCP() bool { return a.is("Agent/TCP") }

var tcpVariants = map[string]trace.TCPVariant{
	"Agent/TCP": trace.Tahoe, "Agent/TCP/Reno": trace.Reno, "Agent/TCP/Newreno": trace.NewReno,
	"Agent/TCP/Vegas": trace.Vegas, "Agent/TCP/Sack1": trace.Sack,
}

const tcpSinks = "Agent/TCPSink Agent/TCPSink/DelAck Agent/TCPSink/Sack1 Agent/TCPSink/Sack1/DelAck"

// otherTCPMethods belong to variants of TCP that are gaps as a whole.
const otherTCPMethods = "listen close select_ca set_ca_param set_ca_default_param"

func (a *agent) isOtherTCP() bool { return a.isTCP() && tcpVariants[a.class] == "" }

func (a *agent) isModelled() bool {
	return a.isTCP() || a.is("Agent/TCPSink") || isOneOf(a.class, "Agent/UDP Agent/Null Agent/LossMonitor Agent/CBR Agent/CBR/UDP Agent/PBC Agent/RTP")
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

// attach takes the node's lowest free port, if port is negative.
func (a *agent) attach(b *Builder, n *node, port int32) {
	if port < 0 || port == trace.RoutingPort {
		port = n.ports.lowestFree()
	}
	n.ports.assign(port, a, b.Now)
	if !n.defined {
		a.attachedAt = b.here()
	}
	if a.detached {
		a.detached = false
		a.change(b, trace.AttachSource, 0)
	}
	a.reroute(b, func(r *route) { r.host, r.port = n, port })
}

func (a *agent) detach(b *Builder) {
	if a.host != nil && !a.detached {
		a.host.ports.assign(a.port, nil, b.Now)
		a.detached = true
		a.change(b, trace.DetachSource, 0)
	}
}

func (a *agent) connect(b *Builder, peer *agent) {
	if a.peer != peer {
		peer.senders++
		a.lastJoined = b.Now
	}
	a.reroute(b, func(r *route) {
		*r = route{host: r.host, port: r.port, peer: peer, peerHost: peer.host, peerPort: peer.port}
	})
}

// answersOnly returns the one agent that a sink's acks go to for the whole run, or nil.
func (a *agent) answersOnly() *agent {
	if a.lastJoined > 0 || !a.is("Agent/TCPSink") {
		return nil
	}
	return a.peer
}

// inUse reports whether a flow from or to the agent has begun.
func (a *agent) inUse() bool {
	return slices.ContainsFunc(a.apps, (*application).used) ||
		a.peer != nil && slices.ContainsFunc(a.peer.apps, (*application).used)
}

func (a *agent) change(b *Builder, what string, value float64) {
	at := b.Now
	for _, app := range a.apps {
		at = max(at, app.changeTime(b))
	}
	a.changes = append(a.changes, trace.TimedChange{At: at, What: what, Value: value, Origin: b.here()})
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
		a.address(b, args[0], args[1])
		return args[1], nil
	case method == "set":
		return a.set(b, args)
	case method == "port":
		return strconv.Itoa(int(a.port)), nil
	case method == "attach-source", method == "attach-app":
		return a.attachApplication(b, args)
	case IsIdleMethod(a.class, method), a.isOtherTCP() && isOneOf(method, otherTCPMethods):
		return "", nil
	case a.class == pingClass && isOneOf(method, pingMethods):
		return "", a.callPing(b, method, args)
	case a.class == pbcClass && isOneOf(method, pbcMethods):
		return "", a.callPBC(b, method, args)
	case !a.isModelled():
		b.LeaveOut("the traffic of " + a.class)
		return "", nil
	case method == "reset":
		a.reset(b)
		return "", nil
	case a.class == "Agent/RTP":
		b.LeaveOut("the method " + method + " of Agent/RTP")
		return "", nil
	case isOneOf(method, "close listen target"):
		b.LeaveOut("the method " + method + " of an agent")
		return "", nil
	case a.is("Agent/CBR") && isOneOf(method, "start stop"), isOneOf(method, "send sendmsg advance advanceby advance-bytes"):
		return a.directApplication(b).call(b, method, args)
	}
	return "", b.unknownMethod("an agent", method)
}

func (a *agent) set(b *Builder, args []string) (string, error) {
	if len(args) == 2 && a.isTCP() && !a.inUse() && a.takeOpeningState(args[0], args[1]) {
		return args[1], nil
	}
	result, change, err := a.accessInUse(b, args, a.inUse())
	if err != nil || len(args) == 1 {
		return result, err
	}
	if a.beacons != nil {
		return result, a.beacons.follow(b, args[0])
	}
	number := a.current(args[0])
	if args[0] == "packetSize_" && (a.isTCP() || a.is("Agent/UDP") || a.is("Agent/CBR") || a.is("Agent/RTP")) {
		err = b.inRange(args[0], number, 1, trace.MaxPacketSize)
	}
	if change == trace.TCPInitialWindow {
		number = max(1, number)
	}
	if change == trace.TCPOverhead {
		a.change(b, change, number)
	} else if change != "" {
		a.change(b, change, wholeSegments(number))
	}
	return result, err
}

// takeOpeningState reports whether a value for the state of a TCP sender that has not begun is modelled.
func (a *agent) takeOpeningState(name, text string) bool {
	number, isNumber := readAsNS2(text, realValue)
	switch {
	case !isNumber:
		return false
	case name == "ssthresh_" && number >= 1:
		a.threshold = int(wholeSegments(number))
		return true
	case name == "maxseq_" && number >= -1 && number < math.MaxInt32 && !a.is("Agent/TCP/Vegas"):
		a.takenAsSent = int(number) + 1
		return true
	}
	return name == "cwnd_" && number == 1 && a.number("syn_") != 0 // which is what it has
}

func wholeSegments(number float64) float64 { return math.Floor(min(max(number, 0), math.MaxInt32)) }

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
	t.Variant = tcpVariants[a.class]
	if t.Variant == "" {
		t.Variant = trace.NewReno
		b.addGap(a.origin, "the variant "+a.class, "tcp.variant", string(trace.NewReno))
	}
	if !a.isOtherTCP() && !isOneOf(sink.class, tcpSinks) {
		b.addGap(sink.origin, "the sink "+sink.class, leaveOutKey, leaveOutValue)
	}
	if strings.HasSuffix(sink.class, "/DelAck") {
		t.DelayedAck = trace.Seconds(sink.number("interval_"))
	}
	if sink.is("Agent/TCPSink/Sack1") && !a.isOtherTCP() {
		t.SackBlocks = int(min(max(0, sink.number("maxSackBlocks_")), trace.DefaultSackBlocks))
	}
	if t.Variant == trace.Vegas {
		own := trace.VegasThresholds{Alpha: whole("v_alpha_", 0), Beta: whole("v_beta_", 0), Gamma: whole("v_gamma_", 0)}
		if own != t.Thresholds() {
			t.Vegas = &own
		}
	}
	if sink.senders > 1 && sink.answersOnly() == nil {
		b.addGap(sink.origin, "a sink that serves more than one TCP sender in turn", leaveOutKey, leaveOutValue)
	}
	own := nodeSettings{}
	own.putVariables(&a.instance)
	// On wireless nodes the first slow start ends at the class's window, whatever the agent's own.
	window, _, _ := (&instance{class: a.class, inherited: a.inherited}).lookup("window_")
	window.origin, window.number = cmp.Or(window.origin, a.origin), max(1, math.Floor(window.number))
	const thresholdKey = "tcp.first_threshold"
	if b.firstTCP == nil {
		own.put(thresholdKey, window)
	} else {
		own.put(thresholdKey, b.firstTCP[thresholdKey])
		if window.number != own.number(thresholdKey) { // as when each variant's class has its own window
			t.FirstThreshold = int(min(window.number, math.MaxInt32))
		}
	}
	if a.threshold > 0 {
		t.FirstThreshold = a.threshold
	}
	// No other queue marks packets, so ECN changes nothing there.
	if a.number("ecn_") != 0 && b.scenario.Settings["queue.type"].Value == "red" {
		b.addGap(a.origin, "ECN with a RED queue", leaveOutKey, leaveOutValue)
	}
	for key, v := range own {
		if _, taken := b.scenario.Settings[key]; !taken {
			b.scenario.Settings[key] = trace.Setting{Value: v.text, Origin: v.origin}
		}
	}
	if b.firstTCP == nil {
		b.firstTCP = own
	}
	for _, key := range slices.Sorted(maps.Keys(b.scenario.Settings)) {
		if strings.HasPrefix(key, "tcp.") && own.number(key) != b.firstTCP.number(key) {
			b.addGap(a.origin, "a difference between TCP senders in "+key, leaveOutKey, leaveOutValue)
		}
	}
	return t
}
