package flattcl

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
	"github.com/nsreplay/nsreplay/trace/internal/ns2objects"
)

// Movement and traffic files use variables that their main script sets, under
// any name. What such a variable holds is told by what is done with it.

var (
	simulatorMethods = []string{"at", "connect", "create-connection", "halt", "run", "node", "node-config",
		"initial_node_pos", "trace-annotate", "nam-end-wireless", "flush-trace"}
	nodeMethods   = []string{"setdest", "random-motion", "reset", "label", "shape", "attach"}
	plainVariable = lazy.Pattern(`^\$\w+(\([\w.#-]+\))?$`)
)

// placer is the first variable that placed a node.
type placer struct {
	variable string
	origin   trace.Origin
}

func (r *Reader) resolveReceiver(receiver, method string, args []string) (string, error) {
	places := method == "set" && len(args) > 0 && slices.Contains([]string{"X_", "Y_", "Z_"}, strings.ToUpper(args[0]))
	if r.builder.Has(receiver) {
		return receiver, nil
	}
	_, numbered := numberIn(receiver)
	switch {
	case !strings.HasPrefix(receiver, "$"):
		return "", r.builder.Origin.Errorf("%.40q is not an object", receiver)
	case r.Strict:
		return "", r.builder.Origin.Errorf("%s is not an object of the script: this file may be meant for more nodes, or other names", receiver)
	case slices.Contains(simulatorMethods, method), method == "attach-agent" && len(args) == 2:
		return ns2objects.Simulator, nil
	case method == "set-dist":
		return ns2objects.God, nil
	case method == "start", method == "stop", method == "attach-agent", method == "set" && !places && len(args) == 2:
		return "", r.builder.Origin.Errorf("%s is used, but has not been created with new", receiver)
	case !places && !numbered && !slices.Contains(nodeMethods, method):
		return ns2objects.Simulator, nil // which passes over nam's commands, and names any other
	}
	return r.resolveNode(receiver, places)
}

func (r *Reader) resolveNodeArguments(method string, args []string) (err error) {
	for _, i := range map[string][]int{"attach-agent": {0}, "create-connection": {1, 3}}[method] {
		if i < len(args) && strings.HasPrefix(args[i], "$") {
			if args[i], err = r.resolveNode(args[i], false); err != nil {
				return err
			}
		}
	}
	return nil
}

// resolveNode takes a node's id or name from its variable.
func (r *Reader) resolveNode(variable string, places bool) (string, error) {
	here := r.builder.Origin
	if strings.Contains(variable[1:], "$") || nameIn(variable[1:]) == "" {
		return "", here.Errorf("%.60s has no node's number or name in it: write $node_(3), $n3, $node_(car) or $car", variable)
	}
	handle, err := Node(r.builder, variable[1:])
	if first, placed := r.placers[handle]; places && !placed {
		r.placers[handle] = placer{variable, here}
	} else if places && first.variable != variable {
		both := strconv.Quote(nameIn(variable[1:]))
		if id, numbered := numberIn(variable[1:]); numbered {
			both = strconv.Itoa(int(id))
		}
		return "", here.Errorf("%s and %s (%s) would both be node %s: give each node a number or name of its own", variable, first.variable, first.origin, both)
	}
	return handle, err
}

// Node returns the node that a variable stands for when no script has set it.
// node_(3), n(3) and n3 are all node 3; node_(car) and car are the node named car.
func Node(b *ns2objects.Builder, variable string) (handle string, err error) {
	if id, numbered := numberIn(variable); numbered {
		return b.Node(id)
	}
	return b.NamedNode(nameIn(variable))
}

// NameNodes takes only the names from a flat file that Tcl is about to run.
func (r *Reader) NameNodes(text string) {
	for line := range strings.SplitSeq(text, "\n") {
		r.noteVehicle(line)
		if words := strings.Fields(line); len(words) > 2 && words[2] == "X_" && plainVariable().MatchString(words[0]) {
			r.variable(words[0][1:]) // which names the node that it holds
		}
	}
}

// nameAfter names a script's node after the variable by which a movement file knows it, unless that has a number.
func (r *Reader) nameAfter(handle, variable string) {
	if _, numbered := numberIn(variable); !numbered {
		r.builder.NameNode(handle, nameIn(variable))
	}
}

// numberIn takes a number too large for an id as no number.
func numberIn(variable string) (id trace.NodeID, found bool) {
	_, digits, indexed := strings.Cut(strings.TrimSuffix(variable, ")"), "(")
	if !indexed {
		digits = strings.TrimSuffix(variable, "_")
		digits = digits[len(strings.TrimRight(digits, "0123456789")):]
	}
	number, err := strconv.ParseUint(digits, 10, 31)
	return trace.NodeID(number), err == nil
}

func nameIn(variable string) string {
	if _, index, indexed := strings.Cut(variable, "("); indexed {
		variable = strings.TrimSuffix(index, ")")
	}
	return asText(variable)
}

// asText takes what is not UTF-8 for Latin-1, as Windows extends it.
func asText(name string) string {
	if !utf8.ValidString(name) {
		name, _ = charmap.Windows1252.NewDecoder().String(name) // every byte has a reading
	}
	return name
}
