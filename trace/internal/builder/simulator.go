package builder

import (
	"errors"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

type simulator struct{}

func (simulator) call(b *Builder, method string, args []string) (string, error) {
	switch method {
	case "node":
		handle, err := b.Node(b.createdNodes)
		if err == nil {
			b.nodes[b.createdNodes].defined = true
			b.createdNodes++
		}
		return handle, err
	case "attach-agent":
		return "", b.attach(args)
	case "connect":
		return "", b.connect(args)
	case "create-connection":
		return b.createConnection(args)
	case "halt":
		b.Halt()
	case "run", "initial_node_pos", "color", "trace-annotate", "nam-end-wireless", "flush-trace":
	default:
		return "", b.unknownMethod("the simulator", method)
	}
	return "", nil
}

func (b *Builder) attach(args []string) error {
	if err := b.wantArgs(args, 2, "$ns attach-agent NODE AGENT"); err != nil {
		return err
	}
	n, errNode := find[*node](b, args[0], "a node")
	a, errAgent := find[*agent](b, args[1], "an agent")
	if err := errors.Join(errNode, errAgent); err != nil {
		return err
	}
	if n.ports == trace.RoutingPort {
		n.ports++
	}
	a.endpoint, a.attachedAt = &trace.Endpoint{Node: n.id, Port: n.ports}, b.Origin
	n.ports++
	return nil
}

func (b *Builder) connect(args []string) error {
	if err := b.wantArgs(args, 2, "$ns connect AGENT AGENT"); err != nil {
		return err
	}
	from, errFrom := find[*agent](b, args[0], "an agent")
	to, errTo := find[*agent](b, args[1], "an agent")
	switch err := errors.Join(errFrom, errTo); {
	case err != nil:
		return err
	case from.peer != nil && from.peer != to && b.Now > 0:
		return b.Origin.Errorf("an agent is connected to another peer during the run, which is not modelled")
	}
	from.peer, to.peer = to, from
	return nil
}

func (b *Builder) createConnection(args []string) (string, error) {
	if err := b.wantArgs(args, 5, "$ns create-connection CLASS NODE CLASS NODE ID"); err != nil {
		return "", err
	}
	source, errSource := b.Create("Agent/" + args[0])
	sink, errSink := b.Create("Agent/" + args[2])
	if err := errors.Join(errSource, errSink); err != nil {
		return "", err
	}
	return source, errors.Join(b.attach([]string{args[1], source}), b.attach([]string{args[3], sink}), b.connect([]string{source, sink}))
}

// god knows shortest paths, which only decorate ns-2's traces.
type god struct{}

func (god) call(*Builder, string, []string) (string, error) { return "", nil }

// classSettings maps ns-2's class variables to our settings.
var classSettings = map[string]string{
	"Mac/802_11 dataRate_":        "mac.data_rate",
	"Mac/802_11 basicRate_":       "mac.basic_rate",
	"Mac/802_11 RTSThreshold_":    "mac.rts_threshold",
	"Mac/802_11 CWMin_":           "mac.cw_min",
	"Mac/802_11 CWMax_":           "mac.cw_max",
	"Mac/802_11 ShortRetryLimit_": "mac.short_retry_limit",
	"Mac/802_11 LongRetryLimit_":  "mac.long_retry_limit",
	"Mac/802_11 SlotTime_":        "mac.slot_time",
	"Mac/802_11 SIFS_":            "mac.sifs",
	"Phy/WirelessPhy Pt_":         "radio.tx_power",
	"Phy/WirelessPhy RXThresh_":   "radio.rx_threshold",
	"Phy/WirelessPhy CSThresh_":   "radio.sense_threshold",
	"Phy/WirelessPhy CPThresh_":   "radio.capture_ratio",
	"Phy/WirelessPhy freq_":       "radio.frequency",
	"Phy/WirelessPhy L_":          "radio.system_loss",
	"Antenna/OmniAntenna Z_":      "radio.antenna_height",
	"Antenna/OmniAntenna Gt_":     "radio.tx_gain",
	"Antenna/OmniAntenna Gr_":     "radio.rx_gain",
}

// SetDefault does what "CLASS set VARIABLE VALUE" does.
func (b *Builder) SetDefault(class, variable, value string) {
	switch name := class + " " + variable; {
	case classSettings[name] != "":
		b.scenario.Settings[classSettings[name]] = trace.Setting{Value: value, Origin: b.Origin}
	case strings.HasPrefix(class, "Agent/UDP"), strings.HasPrefix(class, "Agent/TCP"), applicationKinds[class] != "":
		b.defaults[class] = append(b.defaults[class], [2]string{variable, value})
	default:
		b.WarnOnce(name, "%s is not modelled, and is ignored", name)
	}
}
