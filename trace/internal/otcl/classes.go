package otcl

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace/internal/ns2objects"
)

// rootClass is above every other.
const rootClass = "Object"

// ownClass is one that the script defines. Under a stock class, its objects are the builder's, with more methods.
type ownClass struct {
	supers   []string
	defaults [][]string // the arguments of each set
}

// defineClass does what "Class NAME -superclass LIST" does.
func (s *session) defineClass(args []string) (string, error) {
	if len(args) > 1 && args[0] == "create" {
		args = args[1:]
	}
	if len(args) == 0 {
		return "", s.builder.Errorf("Class needs a name")
	}
	name := args[0]
	for _, owners := range s.methods { // a class that is defined anew starts empty
		delete(owners, name)
	}
	s.classes[name] = &ownClass{supers: []string{rootClass}}
	s.define(name, func(words []string) (string, error) { return s.callClass(name, words) })
	return name, s.configure(args[1:], func(words []string) (string, error) { return s.callClass(name, words) })
}

// configure treats each pair of "-METHOD VALUE" as a call.
func (s *session) configure(args []string, call command) error {
	for pair := range slices.Chunk(args, 2) {
		method, isOption := strings.CutPrefix(pair[0], "-")
		if !isOption || len(pair) != 2 {
			return s.builder.Errorf("expected -METHOD VALUE, found %.40q", strings.Join(pair, " "))
		}
		if _, err := call([]string{method, pair[1]}); err != nil {
			return err
		}
	}
	return nil
}

func (s *session) callClass(name string, words []string) (string, error) {
	if len(words) == 0 {
		return "", errArguments
	}
	method, args := words[0], words[1:]
	switch {
	case s.methods[method][classSide(name)]:
		return s.runMethod(classSide(name), name, "", method, args)
	case method == "proc":
		return s.addMethod(classSide(name), args)
	case method == "instproc":
		return s.addMethod(name, args)
	case method == "superclass":
		return "", s.setSupers(name, strings.Fields(strings.Join(args, " ")))
	case method == "info":
		return s.classInfo(name, args)
	case method == "create" && len(args) > 0:
		return s.create(name, args[0], args[1:])
	case slices.Contains(variableMethods, method):
		if class := s.classes[name]; method == "set" && len(args) == 2 {
			class.defaults = append(class.defaults, args)
		}
		return s.useVariables(name, method, args)
	}
	return s.create(name, method, args)
}

// classSide owns the methods of a class itself, as against those of its objects.
func classSide(class string) string { return "Class " + class }

func (s *session) setSupers(name string, supers []string) error {
	for _, super := range supers {
		if s.classes[super] == nil && !ns2objects.IsStockClass(super) {
			_, err := s.builder.Create(super) // which names it
			return err
		}
		if slices.Contains(s.heritage(super), name) {
			return s.builder.Errorf("%.60s cannot be above itself", name)
		}
	}
	s.classes[name].supers = supers
	return nil
}

// heritage returns a class and those above it, in the order in which methods are looked for: a shared one comes after all below it.
func (s *session) heritage(class string) []string {
	own := s.classes[class]
	if class == rootClass {
		return []string{rootClass}
	} else if own == nil {
		return append(ns2objects.Lineage(class), rootClass)
	}
	order := []string{class}
	for _, super := range own.supers {
		above := s.heritage(super)
		order = append(slices.DeleteFunc(order, func(c string) bool { return slices.Contains(above, c) }), above...)
	}
	return order
}

func (s *session) classInfo(class string, args []string) (string, error) {
	switch strings.Join(args, " ") {
	case "heritage":
		return strings.Join(s.heritage(class)[1:], " "), nil
	case "superclass":
		if own := s.classes[class]; own != nil {
			return strings.Join(own.supers, " "), nil
		}
		return strings.Join(s.heritage(class)[1:2], ""), nil
	case "instances":
		return strings.Join(s.instances(class), " "), nil
	}
	s.builder.WarnOnce("class info", "%.60s info %.40s is not modelled, and gives nothing", class, strings.Join(args, " "))
	return "", nil
}

func (s *session) instances(class string) []string {
	return slices.DeleteFunc(slices.Clone(s.handles), func(handle string) bool { return s.classOf(handle) != class })
}

func (s *session) classOf(handle string) string {
	if class, isOwn := s.ownObjects[handle]; isOwn {
		return class
	}
	return s.builder.Class(handle)
}

// create makes an object, whose name may be empty.
func (s *session) create(class, name string, args []string) (handle string, err error) {
	if s.classes[class] == nil {
		return s.builder.Create(class, args...)
	}
	heritage := s.heritage(class)
	if stock := slices.IndexFunc(heritage, func(c string) bool { return s.classes[c] == nil }); stock >= 0 {
		if handle, err = s.createOnStock(heritage[stock], heritage[:stock]); err != nil {
			return "", err
		}
		if name != "" {
			s.define(name, func(words []string) (string, error) { return s.call(handle, words) })
		}
	} else {
		if handle = name; name == "" {
			handle = "_own" + strconv.Itoa(len(s.handles))
		}
		s.Created(handle)
	}
	s.ownObjects[handle] = class
	_, err = s.dispatch(handle, heritage, "init", args)
	return handle, err
}

// createOnStock gives the object the defaults of the script's classes below the stock one.
func (s *session) createOnStock(stock string, below []string) (string, error) {
	handle, err := s.builder.Create(stock)
	if err != nil {
		return "", err
	}
	for _, class := range slices.Backward(below) {
		for _, args := range s.classes[class].defaults {
			if _, err := s.builder.Call(handle, "set", args...); err != nil {
				return "", err
			}
		}
	}
	return handle, nil
}
