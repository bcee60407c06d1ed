package ns2objects

import (
	"errors"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

type simulator struct{ instance }

func (s *simulator) call(b *Builder, method string, args []string) (string, error) {
	switch method {
	case "node":
		return b.createNode()
	case "node-config":
		return "", b.configureNodes(args)
	case "attach-agent":
		return "", b.attach(args)
	case "detach-agent":
		return "", b.detach(args)
	case "connect", "simplex-connect":
		return "", b.connect(args, method == "connect")
	case "create-connection", "create-connection-list":
		source, sink, err := b.createConnection(args)
		if method == "create-connection-list" {
			source += " " + sink
		}
		return source, err
	case "now":
		return format(b.Now.Seconds()), nil
	case "cancel":
		if id, err := strconv.Atoi(strings.Join(args, " ")); err == nil {
			if b.queue.cancelled == nil {
				b.queue.cancelled = map[int]bool{}
			}
			b.queue.cancelled[id] = true
		}
	case "get-node-by-id", "get-node-by-addr":
		id, err := strconv.Atoi(strings.Join(args, " "))
		if err != nil || id < 0 || id >= int(b.createdNodes) {
			return "", b.Errorf("there is no node %.40s", strings.Join(args, " "))
		}
		return b.nodes[trace.NodeID(id)].handle, nil
	case "bw_parse", "delay_parse":
		number, err := b.readBound(method, strings.Join(args, " "), map[string]valueKind{"bw_parse": rateValue, "delay_parse": timeValue}[method])
		return formatReal(number), err
	case "use-newtrace", "use-taggedtrace":
		if strings.Join(args, "") != "OFF" {
			b.tracePositions()
		}
	case "halt":
		b.Halt()
	case "run": // whoever reads the script calls Builder.Run
	case "set":
		return s.access(b, args)
	case "duplex-link", "simplex-link", "make-lan", "newLan", "lossmodel", "link-lossmodel", "rtmodel-at", "rtmodel", "link",
		"duplex-link-op", "simplex-link-op", "queue-limit", "trace-queue", "namtrace-queue", "cost":
		b.LeaveOut("a wired link")
		return b.add(inert{&instance{class: "SimpleLink"}}), nil
	case "monitor-queue":
		return b.Create("QueueMonitor")
	default:
		if isOneOf(method, nodeOptions) {
			return "", b.configureNodes(append([]string{"-" + method}, args...))
		}
		return "", b.otherMethod(&s.instance, "the simulator", method)
	}
	return "", nil
}

// tracePositions notes a trace format that prints positions, and so moves ns-2's cut-off square.
func (b *Builder) tracePositions() {
	b.scenario.Settings["radio.cutoff"] = trace.Setting{Value: "new-trace", Origin: b.here()}
}

func (b *Builder) nodeAndAgent(args []string, usage string) (*node, *agent, error) {
	if err := b.wantArgs(args, 2, usage); err != nil {
		return nil, nil, err
	}
	n, errNode := find[*node](b, args[0], "a node")
	a, errAgent := find[*agent](b, args[1], "an agent")
	return n, a, errors.Join(errNode, errAgent)
}

func (b *Builder) attach(args []string) error {
	n, a, err := b.nodeAndAgent(args, "$ns attach-agent NODE AGENT")
	if err == nil {
		a.attach(b, n, -1)
	}
	return err
}

func (b *Builder) detach(args []string) error {
	_, a, err := b.nodeAndAgent(args, "$ns detach-agent NODE AGENT")
	if err == nil {
		a.detach(b)
	}
	return err
}

func (b *Builder) connect(args []string, both bool) error {
	if err := b.wantArgs(args, 2, "$ns connect AGENT AGENT"); err != nil {
		return err
	}
	from, errFrom := find[*agent](b, args[0], "an agent")
	to, errTo := find[*agent](b, args[1], "an agent")
	if err := errors.Join(errFrom, errTo); err != nil {
		return err
	}
	if from.connect(b, to); both {
		to.connect(b, from)
	}
	return nil
}

func (b *Builder) createConnection(args []string) (source, sink string, err error) {
	if err := b.wantArgs(args, 5, "$ns create-connection CLASS NODE CLASS NODE ID"); err != nil {
		return "", "", err
	}
	source, errSource := b.Create("Agent/" + args[0])
	sink, errSink := b.Create("Agent/" + args[2])
	if err := errors.Join(errSource, errSink); err != nil {
		return "", "", err
	}
	return source, sink, errors.Join(b.attach([]string{args[1], source}), b.attach([]string{args[3], sink}), b.connect([]string{source, sink}, true))
}

// topography only says how large the grid is.
type topography struct{ instance }

func (t *topography) call(b *Builder, method string, args []string) (_ string, err error) {
	switch {
	case method == "load_flatgrid" && len(args) >= 2:
		var errY error
		b.grid.X, err = b.coordinate(args[0], "the grid's width")
		b.grid.Y, errY = b.coordinate(args[1], "the grid's height")
		return "", errors.Join(err, errY)
	case method == "load_demfile":
		b.LeaveOut("terrain from a DEM file")
	case method == "set":
		return t.access(b, args)
	default:
		return "", b.otherMethod(&t.instance, "a topography", method)
	}
	return "", nil
}
