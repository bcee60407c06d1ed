package script

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/builder"
)

// Movement and traffic files use variables that their main script sets, under
// any name. What such a variable holds is told by what is done with it.

var (
	simulatorMethods = []string{"at", "connect", "create-connection", "halt", "run", "node", "node-config",
		"initial_node_pos", "trace-annotate", "nam-end-wireless", "flush-trace"}
	nodeNumber = regexp.MustCompile(`^\$[^(]*?(?:\((\d+)\)|(\d+)_?)$`)
)

// nodeName is the first variable that placed a node.
type nodeName struct {
	variable string
	origin   trace.Origin
}

func (r *Reader) resolveReceiver(receiver, method string, args []string) (string, error) {
	places := method == "set" && len(args) > 0 && slices.Contains([]string{"X_", "Y_", "Z_"}, strings.ToUpper(args[0]))
	switch {
	case r.builder.Has(receiver):
		return receiver, nil
	case r.Strict:
		return "", r.builder.Origin.Errorf("%s is not an object of the script: this file may be meant for more nodes, or other names", receiver)
	case slices.Contains(simulatorMethods, method), method == "attach-agent" && len(args) == 2:
		return builder.Simulator, nil
	case method == "set-dist":
		return builder.God, nil
	case method == "start", method == "stop", method == "attach-agent", method == "set" && !places && len(args) == 2:
		return "", r.builder.Origin.Errorf("%s is used, but has not been created with new", receiver)
	case !places && method != "setdest" && !nodeNumber.MatchString(receiver):
		return builder.Simulator, nil // which passes over nam's commands, and names any other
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

// resolveNode takes a node's id from its variable: $node_(3), $n(3) and $n3 are all node 3.
func (r *Reader) resolveNode(variable string, places bool) (string, error) {
	here := r.builder.Origin
	match := nodeNumber.FindStringSubmatch(variable)
	if match == nil {
		return "", here.Errorf("%s has no node number in it: name nodes like $node_(3) or $n3", variable)
	}
	number, err := strconv.ParseInt(match[1]+match[2], 10, 32)
	if err != nil {
		return "", here.Errorf("the node number in %s is too large", variable)
	}
	id := trace.NodeID(number)
	if first, named := r.nodeNames[id]; places && !named {
		r.nodeNames[id] = nodeName{variable, here}
	} else if places && first.variable != variable {
		return "", here.Errorf("%s and %s (%s) would both be node %d: give each node a number of its own", variable, first.variable, first.origin, id)
	}
	return r.builder.Node(id)
}
