// Package flattcl reads movement and traffic files, as setdest and cbrgen write
// them and as people edit them. They are Tcl, but only a flat list of commands,
// so this knows words, variables and "at", and leaves loops, procs and expr to package otcl.
package flattcl

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/input"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
	"github.com/nsreplay/nsreplay/trace/internal/ns2objects"
)

// onlyFlat ends the message about anything else that a file does.
const onlyFlat = "This is read as a plain movement or traffic file, since its start has no loop, proc or new Simulator: source it from its script"

// Reader makes one scenario of any number of files, which share their variables.
type Reader struct {
	// Strict refuses a variable that is not set, where otherwise its use would tell what it holds.
	Strict bool

	builder   *ns2objects.Builder
	variables map[string]assignment
	lookup    func(name string) (string, bool)
	placers   map[string]placer // by the node's handle
	handles   map[string]string // of the words in plain legs, until a variable changes
}

// NewReader returns a Reader that drives b. If there is a main script, lookup gives its variables.
func NewReader(b *ns2objects.Builder, lookup func(name string) (value string, set bool)) *Reader {
	return &Reader{builder: b, lookup: lookup, variables: map[string]assignment{}, placers: map[string]placer{}, handles: map[string]string{}}
}

var scriptLine = lazy.Pattern(`(?m)(^|\r)[\s\x{FEFF}]*(\$\S+\s+(at|set|setdest|set-dist|attach-agent)\s|set\s+\S+\s+\S|[A-Z]\w+/\S+\s+set\s)`)

// Recognize reports whether the start of a file has a command of an ns-2 script.
func Recognize(head []byte) bool { return scriptLine().Match(head) }

// Read runs the commands of one file, and queues its scheduled ones in the builder.
func (r *Reader) Read(text io.Reader, name string) error {
	lines := input.NewLines(text, name)
	defer func() { r.builder.Origin = trace.Origin{} }()
	var strays Strays
	for lines.Scan() {
		r.builder.Origin = lines.Origin()
		if line := lines.Bytes(); r.schedulePlainLeg(line) || lines.Ended() && isForGod(line) {
			continue
		}
		command := string(lines.Bytes())
		for strings.HasSuffix(command, `\`) && len(command) < input.MaxLine && lines.Scan() {
			command = command[:len(command)-1] + " " + string(lines.Bytes())
		}
		switch {
		case lines.Cut() && !lines.Ended(): // even if it can be read, its last number may lack digits
		case strings.Contains(command, "\x1b["):
			return r.builder.Origin.Errorf("the line holds a terminal's colour codes: save the file as plain text")
		case IsStray(command):
			strays.Skip(r.builder, command)
		default:
			r.noteVehicle(command)
			if err := r.run(command); err != nil {
				return err
			}
		}
	}
	if lines.Cut() {
		WarnOfCut(r.builder)
		return nil
	}
	return lines.Err()
}

func (r *Reader) run(text string) error {
	s := scanner{reader: r, text: text}
	_, err := s.run(false)
	if _, placed := errors.AsType[*trace.InputError](err); err != nil && !placed {
		return r.builder.Origin.Errorf("%v", err)
	}
	return err
}

// variable returns a variable's value. One that the missing main script would have set stands for itself.
func (r *Reader) variable(name string) string {
	if own, set := r.variables[name]; set {
		return own.value
	}
	if r.lookup != nil {
		if value, set := r.lookup(name); set {
			r.nameAfter(value, name)
			return value
		}
	}
	return "$" + name
}

func (r *Reader) assign(name, value string) string {
	r.variables[name] = assignment{value, r.builder.Origin}
	if len(r.handles) > 0 {
		r.handles = map[string]string{}
	}
	return value
}

func isControlFlow(name string) bool {
	return slices.Contains([]string{"for", "foreach", "while", "if", "switch", "proc", "expr", "source"}, name)
}

func (r *Reader) command(words []string) (string, error) {
	name, args := words[0], words[1:]
	switch {
	case (r.builder.Has(name) || strings.HasPrefix(name, "$")) && len(args) > 0:
		return r.method(name, args[0], args[1:])
	case name == "set" && len(args) == 2:
		return r.assign(args[0], args[1]), nil
	case name == "append" && len(args) > 0:
		value := r.variables[args[0]].value + strings.Join(args[1:], "")
		if len(value) > input.MaxLine {
			return "", errTooLong
		}
		return r.assign(args[0], value), nil
	case name == "new" && len(args) > 0:
		return r.builder.Create(args[0], args[1:]...)
	case name == "God" || name == "create-god":
		return ns2objects.God, nil
	case name == "Simulator" && slices.Equal(args, []string{"instance"}):
		return ns2objects.Simulator, nil
	case strings.Contains(name, "/") && len(args) == 3 && args[0] == "set":
		return r.builder.AccessDefault(name, args[1:])
	case r.builder.Running() && (name == "stop" || name == "finish" || name == "exit"):
		r.builder.Halt()
	case name == "puts" || name == "global":
	case strings.HasPrefix(name, "$") || name == "set" || name == "new":
		return "", r.builder.Origin.Errorf("the command %.60q is incomplete or has words left over", strings.Join(words, " "))
	default:
		return "", r.builder.Origin.Errorf("the command %.40q is not read. %s", name, onlyFlat)
	}
	return "", nil
}

func (r *Reader) method(receiver, method string, args []string) (string, error) {
	if r.passOverActivity(receiver, method) {
		return "", nil
	}
	handle, err := r.resolveReceiver(receiver, method, args)
	if err != nil {
		return "", err
	}
	if handle == ns2objects.Simulator && method == "at" {
		return "", r.schedule(args)
	}
	if handle == ns2objects.Simulator {
		if err := r.resolveNodeArguments(method, args); err != nil {
			return "", err
		}
	}
	return r.builder.Call(handle, method, args...)
}

func (r *Reader) schedule(args []string) error {
	switch {
	case r.builder.Running():
		return r.builder.Origin.Errorf("a scheduled command schedules another. %s", onlyFlat)
	case len(args) < 2:
		return r.builder.Origin.Errorf(`expected $ns at TIME "COMMAND": the file may be cut short`)
	}
	at, err := r.builder.Time(args[0])
	if text := strings.Join(args[1:], " "); err == nil {
		_, err = r.builder.Schedule(ns2objects.Command{At: at, Origin: r.builder.Origin, Run: func() error { return r.run(text) }})
	}
	return err
}
