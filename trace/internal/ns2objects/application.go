package ns2objects

import (
	"math"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

var applicationKinds = map[string]trace.FlowKind{
	"Application/Traffic/CBR":         trace.CBR,
	"Application/FTP":                 trace.FTP,
	"Application/Traffic/Exponential": trace.Exponential,
	"Application/Traffic/Pareto":      trace.Pareto,
	telnetClass:                       trace.Exponential,
}

// noLimit is maxpkts_ as ns-2 leaves it.
const noLimit = 268435456

// application is a source of traffic.
type application struct {
	instance
	origin       trace.Origin
	agent        *agent
	size         int
	rate         trace.BitRate
	jitter       bool
	limit        int
	running      bool
	joined       bool // its steps are in the flow of another source on its TCP sender
	producesUpTo bool // it was told to supply segments up to a number
	supplied     int  // the segments that TCP has been given, with its SYN

	open    trace.Flow // what it has done on its agent's present route
	closed  []stint
	changes []trace.TimedChange
}

// stint is what an application did on one route.
type stint struct {
	flow  trace.Flow
	route route
}

func (b *Builder) newApplication(in instance) *application {
	app := &application{instance: in, origin: b.here(), size: int(in.number("packetSize_")), rate: trace.BitRate(in.number("rate_")),
		jitter: in.number("random_") != 0, limit: int(in.number("maxpkts_"))}
	b.applications = append(b.applications, app)
	return app
}

func (app *application) kind() trace.FlowKind { return applicationKinds[app.class] }

func (app *application) attach(a *agent) {
	if app.agent != a {
		app.agent, a.apps = a, append(a.apps, app)
	}
}

func (app *application) call(b *Builder, method string, args []string) (string, error) {
	switch {
	case method == "set":
		return app.set(b, args)
	case method == "attach-agent":
		if err := b.wantArgs(args, 1, "$application attach-agent AGENT"); err != nil {
			return "", err
		}
		a, err := find[*agent](b, args[0], "an agent")
		if err == nil && app.used() && app.agent != nil && app.agent != a {
			b.LeaveOut("a source's move to another agent during the run")
		} else if err == nil {
			app.attach(a)
		}
		return "", err
	case app.kind() == "":
		b.LeaveOut("the traffic of " + app.class)
	case method == "start":
		app.running = true
		app.step(b, trace.Step{Action: trace.Start})
	case method == "stop" && app.used():
		app.running = false
		app.step(b, trace.Step{Action: trace.Stop})
	case method == "stop":
		b.WarnOnce("early stop", "this flow is stopped before it starts, which does nothing, as in ns-2")
	case isOneOf(method, "send sendmsg advance-bytes produce producemore advance advanceby") && len(args) > 0:
		return "", app.offer(b, method, args[0])
	case method == "use-rng": // its draws follow the run's seed
	default:
		return "", b.unknownMethod("an application", method)
	}
	return "", nil
}

func (app *application) used() bool {
	return len(app.open.Steps)+len(app.open.Packets)+len(app.closed) > 0
}

func (app *application) step(b *Builder, step trace.Step) {
	if len(app.open.Steps) == 0 {
		if step.Action == trace.Stop || step.Action == trace.Change {
			return
		}
		app.open.PacketSize, app.open.Rate = app.size, app.rate
	}
	step.At = b.Now
	app.open.Steps = append(app.open.Steps, step)
}

// offer hands the agent a number of bytes or segments, once.
func (app *application) offer(b *Builder, method, text string) error {
	count, err := b.readBound(method, text, wholeValue)
	switch {
	case err != nil:
		return err
	case app.agent == nil:
		return b.Errorf("this application has no agent: add $application attach-agent $agent")
	case app.agent.is("Agent/RTP"):
		b.LeaveOut(method + " over Agent/RTP")
		return nil
	case app.agent.takenAsSent > 0 && app.kind() == trace.FTP && isOneOf(method, "produce advance"):
		b.LeaveOut(method + " on a TCP sender that was given a maxseq_")
		return nil
	case app.kind() != trace.FTP:
		return app.agent.directApplication(b).offerBytes(b, count)
	case count < 0:
		_, err = app.call(b, "start", nil)
		return err
	case slices.ContainsFunc(app.open.Steps, func(step trace.Step) bool { return step.Action == trace.Start }):
		b.LeaveOut(method + " on an FTP source that was started")
		return nil
	case method == "produce" || method == "advance": // up to a number
		app.producesUpTo = true
		if count -= float64(app.supplied); count < 0 {
			b.LeaveOut(method + " with a lower number than the segments that TCP already has")
			return nil
		}
		fallthrough
	case method == "producemore" || method == "advanceby":
		count *= app.agent.current("packetSize_")
	}
	return app.offerBytes(b, count)
}

func (app *application) offerBytes(b *Builder, bytes float64) error {
	segment := int(app.agent.current("packetSize_"))
	if app.agent.isTCP() {
		if bytes > 0 {
			if app.supplied == 0 && app.agent.number("syn_") != 0 && !app.agent.is("Agent/TCP/Vegas") {
				app.supplied++
			}
			app.supplied += int(min(math.Ceil(bytes/float64(max(1, segment))), math.MaxInt32))
			app.step(b, trace.Step{Action: trace.Offer, PacketSize: int(min(bytes, math.MaxInt32))})
		}
		return nil
	}
	if err := b.inRange("the message's size", bytes, 0, trace.MaxPacketSize); err != nil || segment < 1 || app.agent.detached {
		return err
	}
	packets := &app.open.Packets
	for left := int(bytes); left > 0; left -= segment {
		*packets = append(*packets, trace.RecordedPacket{At: b.Now, Size: int32(min(left, segment)), Seq: int32(len(*packets))})
	}
	return nil
}

func (app *application) set(b *Builder, args []string) (string, error) {
	isCBR := app.kind() == trace.CBR
	if isCBR && hasComment(args) && isOneOf(args[0], "interval_ packet_size_") {
		b.WarnOnce("lost "+args[0], "ns-2 ignores this %s, and so do we, because the comment after it does not start with ;#", args[0])
		return args[1], nil
	}
	if len(args) > 0 && args[0] == "packet_size_" && isCBR {
		args = append([]string{"packetSize_"}, args[1:]...)
	}
	switch {
	case isCBR && len(args) == 1 && args[0] == "interval_":
		return format(8 * float64(app.size) / float64(app.rate)), nil
	case isCBR && len(args) == 1 && args[0] == "rate_":
		return format(float64(app.rate)), nil
	case isCBR && len(args) == 2 && args[0] == "interval_": // ns-2 stores a rate, made with the size of this moment
		seconds, err := b.readBound(args[0], args[1], timeValue)
		if err == nil && (seconds <= 0 || math.IsInf(seconds, 0)) {
			err = b.Errorf("interval_ is %.40s; it must be above 0 and finite", args[1])
		}
		app.change(b, app.size, trace.BitRate(8*float64(app.size)/seconds))
		return args[1], err
	}
	result, change, err := app.accessInUse(b, args, app.used())
	if _, _, known := app.lookup(strings.Join(args[:min(1, len(args))], "")); err != nil || len(args) == 1 || !known {
		return result, err
	}
	switch number := app.current(args[0]); {
	case args[0] == "packetSize_":
		err = b.inRange(args[0], number, 1, trace.MaxPacketSize)
		app.change(b, int(number), app.rate)
	case args[0] == "rate_":
		err = b.inRange(args[0], number, 1e-9, 1e15)
		app.change(b, app.size, trace.BitRate(number))
	case change == trace.FlowMaxPackets:
		app.addChange(b, change, float64(packetLimit(number)))
	case change == trace.FlowJitter:
		app.addChange(b, change, min(1, math.Abs(number)))
	case args[0] == "maxpkts_":
		app.limit = int(min(number, noLimit))
	case args[0] == "random_":
		app.jitter = number != 0
	}
	return result, err
}

// packetLimit turns maxpkts_ into a flow's MaxPackets. Each start sends at least one.
func packetLimit(maxpkts float64) int {
	if maxpkts >= noLimit {
		return 0
	}
	return int(max(1, maxpkts))
}

func (app *application) addChange(b *Builder, what string, value float64) {
	app.changes = append(app.changes, trace.TimedChange{At: app.changeTime(b), What: what, Value: value, Origin: b.here()})
}

// changeTime returns the time for a change that is made now. A change comes before the steps
// of its own instant, so one that the script makes after such a step is put off by a nanosecond.
func (app *application) changeTime(b *Builder) trace.Time {
	if steps := app.open.Steps; len(steps) > 0 && steps[len(steps)-1].At == b.Now {
		return b.Now + 1
	}
	return b.Now
}

func (app *application) change(b *Builder, size int, rate trace.BitRate) {
	app.size, app.rate = size, rate
	app.step(b, trace.Step{Action: trace.Change, PacketSize: size, Rate: rate})
}

// closeFlow ends what the application does on its agent's present route.
func (app *application) closeFlow(b *Builder) {
	if app.running {
		app.step(b, trace.Step{Action: trace.Stop})
	}
	if len(app.open.Steps)+len(app.open.Packets) > 0 {
		app.closed, app.open = append(app.closed, stint{app.open, app.agent.route}), trace.Flow{}
	}
}

func (app *application) resume(b *Builder) {
	if app.running {
		b.WarnOnce("rerouted", "an agent gets another node or peer while its source runs, so that source starts afresh here")
		app.step(b, trace.Step{Action: trace.Start})
	}
}
