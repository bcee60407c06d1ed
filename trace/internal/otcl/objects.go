package otcl

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/flattcl"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
	"github.com/nsreplay/nsreplay/trace/internal/ns2objects"
)

// errEnded leaves the script once the run is over. Whatever it would do next is about results.
var errEnded = errors.New("the run has ended")

func (s *session) defineObjects() {
	for _, handle := range []string{ns2objects.Simulator, ns2objects.God, ns2objects.DefaultRNG} {
		s.Created(handle)
	}
	s.define("new", func(args []string) (string, error) {
		if len(args) == 0 {
			return "", s.builder.Errorf("new needs a class")
		}
		return s.create(args[0], "", args[1:])
	})
	s.define("Class", s.defineClass)
	s.classes[rootClass] = &ownClass{}
	s.define(rootClass, func(words []string) (string, error) { return s.callClass(rootClass, words) })
	s.define("create-god", func([]string) (string, error) { return ns2objects.God, nil })
	s.define("ns-random", s.builder.NSRandom)
	s.define("unknown", s.unknown)
	s.define("exit", s.exit)
	s.define("::nsreplay::node", func(args []string) (string, error) {
		return flattcl.Node(s.builder, "node_("+strings.Join(args, "")+")")
	})
}

// Created implements [ns2objects.Host].
func (s *session) Created(handle string) {
	s.handles = append(s.handles, handle)
	s.define(handle, func(args []string) (string, error) { return s.call(handle, args) })
}

// Defines implements [ns2objects.Host].
func (s *session) Defines(handle, method string) bool {
	owners := s.methods[method]
	return owners[handle] || slices.ContainsFunc(s.heritage(s.classOf(handle)), func(class string) bool { return owners[class] })
}

// Eval implements [ns2objects.Host].
func (s *session) Eval(script string) (string, error) {
	result, err := s.evalGlobal(script)
	return result, s.place(err)
}

func (s *session) callSimulator(method string, args []string) (string, error) {
	switch {
	case method == "at", method == "after", method == "at-now":
		return s.schedule(method, args)
	case method == "run":
		return "", s.runQueue()
	case method == "trace-all" && len(args) == 1:
		s.files.traceChannel = args[0]
	case method == "get-ns-traceall":
		return s.files.traceChannel, nil
	case strings.HasPrefix(method, "namtrace-all") && len(args) > 0:
		s.files.namChannel = args[0]
	case method == "get-nam-traceall":
		return s.files.namChannel, nil
	}
	return s.builder.Call(ns2objects.Simulator, method, args...)
}

// unknown gets every command that does not exist, and so the classes.
func (s *session) unknown(words []string) (string, error) {
	b := s.builder
	if len(words) == 0 {
		return "", errArguments
	}
	class, args := words[0], words[1:]
	switch {
	case strings.HasSuffix(class, "-mobile-node"), strings.HasSuffix(class, "-station-node"):
		return "", b.Errorf("%.60s makes nodes in the way that came before node-config, which is not read: use $ns node-config and $ns node", class)
	case len(args) == 0 || !ns2objects.IsStockClass(class) && (!strings.Contains(class, "/") || class[0] < 'A' || class[0] > 'Z'):
		return "", b.Errorf("%.60q is not a command of Tcl, or one of ns-2 that is read here", class)
	case class == "Node" && slices.Equal(args, []string{"set", "nn_"}):
		return strconv.Itoa(len(s.instances("Node/MobileNode"))), nil
	case args[0] == "set":
		return b.AccessDefault(class, args[1:])
	case args[0] == "instproc":
		return s.addMethod(class, args[1:])
	case args[0] == "instance" && (class == "Simulator" || class == "God"):
		return b.Create(class)
	case !ns2objects.IsStockClass(class):
		return b.Create(class) // which names it
	case args[0] == "info":
		return s.classInfo(class, args[1:])
	}
	return b.CallClass(class, args[0], args[1:])
}

func (s *session) schedule(method string, args []string) (string, error) {
	b := s.builder
	if method == "at-now" {
		args = append([]string{"0"}, args...)
	}
	if len(args) != 2 {
		return "", b.Errorf(`expected $ns %s TIME "COMMAND", found %d values (a comment after a command must start with ;#)`, method, len(args))
	}
	at, err := b.Time(args[0])
	if err != nil {
		return "", err
	}
	if method != "at" {
		at = b.Now + min(at, trace.Never-b.Now)
	}
	origin, script := s.Here(), args[1]
	id, err := b.Schedule(ns2objects.Command{At: at, Origin: origin, Run: func() error { return s.runScheduled(script, origin) }})
	return strconv.Itoa(id), err
}

func (s *session) runScheduled(script string, origin trace.Origin) (err error) {
	s.fallback = origin
	if words := plainWords(script); len(words) > 0 && s.builder.Has(words[0]) { // nearly all are, and need no Tcl
		_, err = s.call(words[0], words[1:])
	} else {
		s.builder.Origin = trace.Origin{}
		_, err = s.Eval(script)
	}
	switch {
	case s.outOfTime():
		return fmt.Errorf("%w%w", ns2objects.ErrFatal, cmp.Or(err, origin.Errorf("")))
	case errors.Is(err, errEnded):
		return nil
	case err != nil && s.wouldEnd(script):
		return fmt.Errorf("%w%w", ns2objects.ErrWouldEnd, err)
	}
	return err
}

var (
	endingWord = lazy.Pattern(`\b(exit|halt)\b`)
	scheduling = lazy.Pattern(`\sat\s`)
)

// wouldEnd looks for an exit in a command and the procs that it names, two deep, unless they schedule more.
func (s *session) wouldEnd(script string) bool {
	for range 2 {
		bodies, _ := s.eval(list("::nsreplay::bodies", script), 0)
		script += bodies
	}
	return endingWord().MatchString(script) && !scheduling().MatchString(script)
}

// plainWords returns the words of a command that Tcl would only split, or else nil.
func plainWords(script string) []string {
	if strings.ContainsAny(script, "$[]{}\";\\\n#") {
		return nil
	}
	return strings.Fields(script)
}

func (s *session) runQueue() error {
	if s.builder.Running() {
		return nil
	}
	for len(s.pending) > 0 {
		if err := s.sourceGiven(s.pending[0]); err != nil {
			return err
		}
	}
	if _, err := s.eval("set ::nsreplay::floor [expr {[info frame] - 1}]", 0); err != nil {
		return err
	}
	s.finished, s.runError = true, s.builder.Run()
	if s.runError != nil {
		return s.runError
	}
	return errEnded
}

func (s *session) exit([]string) (string, error) {
	if s.builder.Running() {
		s.builder.Halt()
		return "", errEnded
	}
	s.finished, s.fallback = true, s.Here()
	return "", s.exitedEarly()
}

func (s *session) exitedEarly() error {
	said := ""
	if output := strings.TrimSpace(string(s.files.output)); output != "" {
		said = fmt.Sprintf(", after printing %q", output)
	}
	return s.fallback.Errorf("the script exits before $ns run%s; if it needs arguments, give each with --arg", said)
}
