package ns2objects

// inert is an object none of whose methods is modelled. Most only trace, or act through a command that is a gap.
type inert struct{ *instance }

// carriesFrames reports whether wireless nodes use the object with no further command.
func (o inert) carriesFrames() bool { return o.is("God") || o.is("Channel") || o.is("Propagation") }

func (o inert) call(b *Builder, method string, args []string) (string, error) {
	switch {
	case method == "set" && len(args) == 1 && o.is("QueueMonitor") && !o.own[args[0]].given:
		b.notLive(args[0])
		return "0", nil
	case method == "set":
		result, _, err := o.accessInUse(b, args, b.Now > 0)
		return result, err
	case o.class == "SimpleLink" && isOneOf(method, "queue link head"):
		return b.add(inert{&instance{class: "Connector"}}), nil
	case method == "seed" && o.is("Propagation/Shadowing"): // its draws follow the run's seed
	case method == "topography" && o.is("Propagation"):
	case o.carriesFrames() && !IsIdleMethod(o.class, method):
		b.LeaveOut("the command " + method + " to " + o.class)
	}
	return "", nil
}
