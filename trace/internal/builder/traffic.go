package builder

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// ns-2's defaults.
const (
	defaultSegmentSize = 1000
	defaultMessageSize = 210
	defaultRate        = 448e3
)

var applicationKinds = map[string]trace.FlowKind{
	"Application/Traffic/CBR":         trace.CBR,
	"Application/FTP":                 trace.FTP,
	"Application/Telnet":              "telnet",
	"Application/Traffic/Exponential": "exponential",
	"Application/Traffic/Pareto":      "pareto",
}

type agent struct {
	class               string
	endpoint            *trace.Endpoint
	attachedAt          trace.Origin
	peer                *agent
	segmentSize, window int
}

func (a *agent) isTCP() bool { return strings.HasPrefix(a.class, "Agent/TCP") }

func (a *agent) call(b *Builder, method string, args []string) (string, error) {
	switch method {
	case "set":
		return "", a.set(b, args)
	case "attach-source", "attach-app":
		if err := b.wantArgs(args, 1, "$agent "+method+" CLASS"); err != nil {
			return "", err
		}
		handle, err := b.Create("Application/" + args[0])
		if err == nil {
			b.applications[len(b.applications)-1].agent = a
		}
		return handle, err
	}
	return "", b.unknownMethod("an agent", method)
}

func (a *agent) set(b *Builder, args []string) (err error) {
	if err := b.wantArgs(args, 2, "$agent set VARIABLE VALUE"); err != nil {
		return err
	}
	switch {
	case args[0] == "packetSize_":
		a.segmentSize, err = b.integer(args[1], args[0], 1, trace.MaxPacketSize)
	case args[0] == "window_":
		a.window, err = b.integer(args[1], args[0], 1, 1e6)
	case !a.isTCP() && !slices.Contains([]string{"fid_", "class_", "prio_"}, args[0]):
		b.WarnOnce("agent "+args[0], "%s of %s is not modelled, and is ignored", args[0], a.class)
	}
	return err
}

type application struct {
	flow  trace.Flow
	agent *agent
	size  int
	rate  trace.BitRate
}

func (b *Builder) newApplication(class string) *application {
	app := &application{flow: trace.Flow{Kind: applicationKinds[class], Origin: b.Origin}, size: defaultMessageSize, rate: defaultRate}
	b.applications = append(b.applications, app)
	return app
}

func (app *application) call(b *Builder, method string, args []string) (_ string, err error) {
	switch method {
	case "set":
		if err = b.wantArgs(args, 2, "$application set VARIABLE VALUE"); err == nil && app.flow.Kind == trace.CBR {
			err = app.set(b, args[0], args[1])
		}
	case "attach-agent":
		if err = b.wantArgs(args, 1, "$application attach-agent AGENT"); err == nil {
			app.agent, err = find[*agent](b, args[0], "an agent")
		}
	case "start":
		if !app.started() {
			app.flow.PacketSize, app.flow.Rate = app.size, app.rate
		}
		app.flow.Steps = append(app.flow.Steps, trace.Step{At: b.Now, Action: trace.Start})
	case "stop":
		if app.started() {
			app.flow.Steps = append(app.flow.Steps, trace.Step{At: b.Now, Action: trace.Stop})
		} else {
			b.WarnOnce("early stop", "this flow is stopped before it starts, which does nothing, as in ns-2")
		}
	default:
		err = b.unknownMethod("an application", method)
	}
	return "", err
}

func (app *application) started() bool { return len(app.flow.Steps) > 0 }

func (app *application) set(b *Builder, variable, value string) (err error) {
	switch variable {
	case "packetSize_", "packet_size_":
		app.size, err = b.integer(value, variable, 1, trace.MaxPacketSize)
	case "rate_":
		if app.rate, err = setting.ParseRate(value); err != nil || app.rate <= 0 {
			err = b.badValue(variable, value, "a rate above 0, such as 64Kb")
		}
	case "interval_": // ns-2 stores a rate, made with the size of this moment
		var seconds float64
		seconds, err = b.interval(value)
		app.rate = trace.BitRate(float64(8*app.size) / seconds)
	case "random_":
		return app.setJitter(b, value)
	case "maxpkts_":
		app.flow.MaxPackets, err = b.integer(value, variable, 0, math.MaxInt32)
		app.flow.MaxPackets = max(1, app.flow.MaxPackets) // each start sends at least one
		return err
	case "type_":
		return nil
	default:
		b.WarnOnce("cbr "+variable, "CBR has no variable %s, so it is ignored, as in ns-2; the nearest is %s", variable,
			setting.Nearest(variable, []string{"packetSize_", "rate_", "interval_", "random_", "maxpkts_"}))
		return nil
	}
	if app.started() {
		app.flow.Steps = append(app.flow.Steps, trace.Step{At: b.Now, Action: trace.Change, PacketSize: app.size, Rate: app.rate})
	}
	return err
}

func (app *application) setJitter(b *Builder, value string) error {
	number, _ := strconv.Atoi(leadingDigits.FindString(value))
	if number == 0 && !slices.Contains([]string{"0", "false", "null"}, value) {
		b.WarnOnce("random_", "random_ %s means 0, as in ns-2; write 1 for jitter", value)
	}
	if app.started() && app.flow.Jitter != (number != 0) {
		return b.Origin.Errorf("random_ is changed while the flow runs, which is not modelled")
	}
	app.flow.Jitter = number != 0
	return nil
}

func (app *application) addFlow(b *Builder) error {
	flow, source := app.flow, app.agent
	b.Origin = flow.Origin
	switch {
	case !app.started():
		b.scenario.Warnings = append(b.scenario.Warnings, b.Origin.Sprintf("this application is never started, so it is left out"))
		return nil
	case source == nil:
		return b.Origin.Errorf("this application is started but has no agent: add $application attach-agent $agent")
	case source.peer == nil:
		return b.Origin.Errorf("this application's agent is not connected: add $ns connect $agent $sink")
	case source.endpoint == nil || source.peer.endpoint == nil:
		return b.Origin.Errorf("an agent of this application is on no node: add $ns attach-agent $node $agent")
	}
	flow.Source, flow.Destination = *source.endpoint, *source.peer.endpoint
	flow.PacketType, flow.SegmentSize = "cbr", source.segmentSize
	// If an end is a node that this script does not define, the line that names it is the one to point at.
	for _, end := range []*agent{source.peer, source} {
		if !b.nodes[end.endpoint.Node].defined {
			flow.Origin = end.attachedAt
		}
	}
	if source.isTCP() {
		flow.PacketType, flow.TCP = "tcp", trace.DefaultTCP()
		flow.TCP.Window = cmp.Or(source.window, flow.TCP.Window)
		if flow.Kind == trace.FTP {
			flow.PacketSize, flow.Rate = source.segmentSize, 0
		}
	}
	b.scenario.Flows = append(b.scenario.Flows, flow)
	return nil
}
