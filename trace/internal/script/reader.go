// Package script reads movement and traffic files, as setdest and cbrgen write
// them and as people edit them. They are Tcl, but only a flat list of commands,
// so this knows words, variables and "at", and leaves loops, procs and expr to package otcl.
package script

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/builder"
	"github.com/nsreplay/nsreplay/trace/internal/input"
)

// onlyFlat ends the message about anything else that a file does.
const onlyFlat = "This is read as a plain movement or traffic file, since its start has no loop, proc or new Simulator: source it from its script"

// Reader makes one scenario of any number of files, which share their variables.
type Reader struct {
	// Strict refuses a variable that is not set, where otherwise its use would tell what it holds.
	Strict bool

	builder   *builder.Builder
	variables map[string]string
	lookup    func(name string) (string, bool)
	nodeNames map[trace.NodeID]nodeName
}

// NewReader returns a Reader that drives b. If there is a main script, lookup gives its variables.
func NewReader(b *builder.Builder, lookup func(name string) (value string, set bool)) *Reader {
	return &Reader{builder: b, lookup: lookup, variables: map[string]string{}, nodeNames: map[trace.NodeID]nodeName{}}
}

var scriptLine = regexp.MustCompile(`(?m)(^|\r)[\s\x{FEFF}]*(\$\S+\s+(at|set|setdest|set-dist|attach-agent)\s|set\s+\S+\s+\S|[A-Z]\w+/\S+\s+set\s)`)

// Recognize reports whether the start of a file has a command of an ns-2 script.
func Recognize(head []byte) bool { return scriptLine.Match(head) }

// Read runs the commands of one file, and queues its scheduled ones in the builder.
func (r *Reader) Read(text io.Reader, name string) error {
	lines := input.NewLines(text, name)
	defer func() { r.builder.Origin = trace.Origin{} }()
	for lines.Scan() {
		r.builder.Origin = lines.Origin()
		command := string(lines.Bytes())
		for strings.HasSuffix(command, `\`) && len(command) < input.MaxLine && lines.Scan() {
			command = command[:len(command)-1] + " " + string(lines.Bytes())
		}
		if strings.Contains(command, "\x1b[") {
			return r.builder.Origin.Errorf("the line holds a terminal's colour codes: save the file as plain text")
		}
		// God's lines can be most of a file, and mean nothing to a run.
		if strings.Contains(command, " set-dist ") && !strings.Contains(command, ";") && lines.Ended() {
			continue
		}
		if err := r.run(command); err != nil {
			if lines.Cut() && !lines.Ended() {
				break
			}
			return err
		}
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
	if value, set := r.variables[name]; set {
		return value
	}
	if r.lookup != nil {
		if value, set := r.lookup(name); set {
			return value
		}
	}
	return "$" + name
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
		r.variables[args[0]] = args[1]
		return args[1], nil
	case name == "new" && len(args) > 0:
		return r.builder.Create(args[0], args[1:]...)
	case name == "God" || name == "create-god":
		return builder.God, nil
	case name == "Simulator" && slices.Equal(args, []string{"instance"}):
		return builder.Simulator, nil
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
	handle, err := r.resolveReceiver(receiver, method, args)
	if err != nil {
		return "", err
	}
	if handle == builder.Simulator && method == "at" {
		return "", r.schedule(args)
	}
	if handle == builder.Simulator {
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
		_, err = r.builder.Schedule(builder.Command{At: at, Origin: r.builder.Origin, Run: func() error { return r.run(text) }})
	}
	return err
}
