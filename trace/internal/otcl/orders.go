package otcl

import (
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace/internal/ns2objects"
)

// reportingMethods change nothing in a run.
var reportingMethods = []string{"id", "node-addr", "now", "port", "energy", "instance", "instvar"}

// GivesOrders implements [ns2objects.Host]. It reads the method's text, and that of the procs that it calls.
func (s *session) GivesOrders(handle, method string) bool {
	owners := append([]string{handle}, s.heritage(s.classOf(handle))...)
	seen := map[string]bool{}
	return slices.ContainsFunc(owners, func(owner string) bool {
		return s.methods[method][owner] && s.procGivesOrders(methodProc(owner, method), seen)
	})
}

func (s *session) procGivesOrders(name string, seen map[string]bool) bool {
	if seen[name] {
		return false
	}
	seen[name] = true
	body, err := s.eval(list("info", "body", name), 0)
	if err != nil { // it is one of Tcl's own commands
		return false
	}
	for command := range strings.Lines(commandsOf(body)) {
		switch words := strings.Fields(command); {
		case len(words) == 0:
		case words[0] == "exit":
			return true
		case strings.HasPrefix(words[0], "$"):
			if len(words) > 1 && s.isOrder(words[1], words[2:]) {
				return true
			}
		case s.procGivesOrders(words[0], seen):
			return true
		}
	}
	return false
}

// commandsOf puts each command of a script on a line of its own, roughly. A "$" stands for an object that a [command] returns.
func commandsOf(script string) string {
	var commands strings.Builder
	for line := range strings.Lines(strings.NewReplacer(";", "\n", "{", "\n", "}", "\n").Replace(script)) {
		if strings.HasPrefix(strings.TrimSpace(line), "[") {
			line = strings.Replace(line, "] ", "\n$ ", 1)
		}
		commands.WriteString(strings.NewReplacer("[", "\n", "]", "\n#").Replace(line))
	}
	return commands.String()
}

// isOrder reports whether a call of an object's method may change the run.
func (s *session) isOrder(method string, args []string) bool {
	switch {
	case method == "set":
		return len(args) > 1
	case s.methods[method] != nil: // the script's own
		return true
	}
	isIdle := ns2objects.IsIdleMethod("Simulator", method) || ns2objects.IsIdleMethod("Node/MobileNode", method)
	return ns2objects.IsOrder(method) && !isIdle && !slices.Contains(reportingMethods, method)
}
