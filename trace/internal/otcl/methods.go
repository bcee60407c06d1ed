package otcl

import (
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace/internal/ns2objects"
)

// callbacks are the methods that ns-2 calls as packets come and go.
var callbacks = []string{"recv", "done", "process_data", "resume"}

// variableMethods work on an object's variables as Tcl's own.
var variableMethods = []string{"set", "unset", "array", "instvar"}

// methodProc is global, so that a method sees the script's procs.
func methodProc(owner, method string) string { return "::" + owner + " " + method }

// addMethod does what instproc and proc do.
func (s *session) addMethod(owner string, args []string) (string, error) {
	if len(args) != 3 {
		return "", s.builder.Errorf("expected instproc NAME ARGUMENTS BODY")
	}
	method := args[0]
	if s.isStock(owner) && slices.Contains(callbacks, method) || method == "init" && s.classes[owner] == nil {
		s.builder.WarnOnce("callback", "ns-2 would call %s's %s by itself, but here it is never called", owner, method)
	}
	if s.replacesStock(owner, method) {
		s.builder.LeaveOut("the script's own " + method + ", which ns-2 would call in place of " + owner + "'s,")
	}
	if s.methods[method] == nil {
		s.methods[method] = map[string]bool{}
	}
	s.methods[method][owner] = true
	return s.placed(s.eval(list("proc", methodProc(owner, method), "self class proc "+args[1], args[2]), 0))
}

// replacesStock reports whether a script's method takes the place of one by which ns-2 builds its nodes.
func (s *session) replacesStock(class, method string) bool {
	buildsNodes := class == "Simulator" || class == "Node" || class == "Node/MobileNode" || class == "SRNodeNew"
	return buildsNodes && method != "init" && ns2objects.IsStockMethod(method) && !ns2objects.IsIdleMethod(class, method)
}

// isStock reports whether an object or class is one of ns-2's, or is built on one.
func (s *session) isStock(owner string) bool {
	if s.classes[owner] == nil {
		return s.builder.Has(owner) || ns2objects.IsStockClass(owner)
	}
	return slices.ContainsFunc(s.heritage(owner), func(class string) bool { return s.classes[class] == nil })
}

func (s *session) runMethod(owner, self, class, method string, args []string) (string, error) {
	return s.placed(s.eval(list(append([]string{methodProc(owner, method), self, class, method}, args...)...), 0))
}

func (s *session) call(handle string, words []string) (string, error) {
	b := s.builder
	if len(words) == 0 {
		return "", b.Errorf("an object is used as a command, with no method")
	}
	if s.finished && !b.Running() {
		return "", s.exitedEarly()
	}
	switch method, args := words[0], words[1:]; {
	case method == "next":
		return s.next(handle, args)
	case s.methods[method] == nil:
		return s.callBuiltIn(handle, method, args)
	case s.methods[method][handle]:
		return s.runMethod(handle, handle, "", method, args)
	default:
		return s.dispatch(handle, s.heritage(s.classOf(handle)), method, args)
	}
}

// dispatch runs the method of the first of the classes that has it.
func (s *session) dispatch(handle string, classes []string, method string, args []string) (string, error) {
	if i := slices.IndexFunc(classes, func(class string) bool { return s.methods[method][class] }); i >= 0 {
		return s.runMethod(classes[i], handle, classes[i], method, args)
	}
	return s.callBuiltIn(handle, method, args)
}

// next runs the method that the running one overrides, if there is one.
func (s *session) next(handle string, args []string) (string, error) {
	class, _ := s.variable("class")
	method, inMethod := s.variable("proc")
	if !inMethod {
		return "", s.builder.Errorf("next is used outside a method")
	}
	above := s.heritage(s.classOf(handle))
	above = above[slices.Index(above, class)+1:]
	if !s.builder.Has(handle) && method != "init" && !slices.ContainsFunc(above, func(c string) bool { return s.methods[method][c] }) {
		return "", nil
	}
	return s.dispatch(handle, above, method, args)
}

func (s *session) callBuiltIn(handle, method string, args []string) (string, error) {
	b := s.builder
	isStock := b.Has(handle)
	switch {
	case method == "set" && isStock && (len(args) == 0 || !s.isOwnElement(handle, args[0])):
	case slices.Contains(variableMethods, method):
		return s.useVariables(handle, method, args)
	case method == "proc":
		return s.addMethod(handle, args)
	case method == "info":
		return s.objectInfo(handle, args)
	case method == "destroy", method == "init" && isStock:
		return "", nil
	case method == "init":
		return "", s.configure(args, func(words []string) (string, error) { return s.call(handle, words) })
	case !isStock:
		return "", b.Errorf("%.60s has no method %.40q", s.classOf(handle), method)
	case handle == ns2objects.Simulator:
		return s.callSimulator(method, args)
	}
	return b.Call(handle, method, args...)
}

// isOwnElement reports whether a name is in an array that a method has made on a stock object.
func (s *session) isOwnElement(handle, name string) bool {
	array, _, isElement := strings.Cut(name, "(")
	if !isElement {
		return false
	}
	found, _ := s.eval(list("array", "exists", variableOf(handle, array)), 0)
	return found == "1"
}

func variableOf(owner, name string) string { return "::nsreplay::own::" + owner + " " + name }

func (s *session) useVariables(owner, method string, args []string) (string, error) {
	words := append([]string{"::" + method}, args...)
	switch {
	case method == "instvar":
		words = append([]string{"::nsreplay::instvar", owner, truth(s.builder.Has(owner))}, args...)
	case method == "array" && len(args) > 1:
		words[2] = variableOf(owner, args[1])
	case len(args) > 0:
		words[1] = variableOf(owner, args[0])
	}
	result, err := s.eval(list(words...), 0)
	if err != nil {
		return "", s.builder.Errorf("%.300s", strings.ReplaceAll(err.Error(), variableOf(owner, ""), ""))
	}
	return result, nil
}

func (s *session) objectInfo(handle string, args []string) (string, error) {
	switch {
	case len(args) == 1 && args[0] == "class":
		return s.classOf(handle), nil
	case len(args) == 2 && args[0] == "class":
		return truth(slices.Contains(s.heritage(s.classOf(handle)), args[1])), nil
	case len(args) > 0 && args[0] == "vars" && !s.builder.Has(handle):
		return s.placed(s.eval(list(append([]string{"::nsreplay::variables", handle}, args[1:]...)...), 0))
	}
	s.builder.WarnOnce("object info", "an object's info %.40s is not modelled, and gives nothing", strings.Join(args, " "))
	return "", nil
}
