package ns2objects

import (
	"cmp"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// errorModel corrupts frames at random.
type errorModel struct {
	instance
	unit   string
	origin trace.Origin // of the option that puts it on a node
}

func newErrorModel(in instance, args []string) *errorModel {
	m := &errorModel{instance: in}
	if in.class == "ErrorModel/Uniform" && len(args) > 0 {
		rate, _ := readAsNS2(args[0], realValue)
		m.own, m.unit = map[string]value{"rate_": {text: args[0], number: rate, given: true}}, strings.Join(args[1:], "")
	}
	return m
}

func (m *errorModel) call(b *Builder, method string, args []string) (string, error) {
	switch method {
	case "set":
		return m.access(b, args)
	case "unit":
		m.unit = strings.Join(args, "")
	}
	return "", nil
}

func (m *errorModel) putSettings(b *Builder, s nodeSettings, direction string) {
	rate, _, _ := m.lookup("rate_")
	rate.origin = cmp.Or(rate.origin, m.origin)
	unit := "packet" // also for a word that ns-2 does not know
	if isOneOf(m.unit, "byte bit") {
		unit = m.unit
	}
	switch key := "radio.errors_" + direction; {
	case m.class != "ErrorModel" && m.class != "ErrorModel/Uniform" || m.unit == "time":
		b.addGap(m.origin, "this use of "+m.class, key, "0")
	case m.number("enable_") != 0 && rate.given:
		s.put(key, rate)
		s.putWord(key+"_unit", unit, rate.origin)
		if unit == "bit" { // in which real ns-2 lost every frame at a rate of 0.0002
			b.addGap(m.origin, "ns-2's own handling of errors by the bit", key+"_unit", unit)
		}
	}
}

// fitErrorModels calls the procs that node-config names, as ns-2 does for each node.
func (n *node) fitErrorModels(b *Builder) error {
	for _, side := range [][2]string{{"in", "IncomingErrProc"}, {"out", "OutgoingErrProc"}} {
		proc := n.config[side[1]]
		if !proc.given || b.Host == nil {
			continue
		}
		handle, err := b.Host.Eval(proc.text)
		if err != nil {
			return err
		}
		model, err := find[*errorModel](b, handle, "an error model")
		if err != nil {
			return err
		}
		if n.errors == nil {
			n.errors = map[string]*errorModel{}
		}
		n.errors[side[0]], model.origin = model, proc.origin
	}
	return nil
}
