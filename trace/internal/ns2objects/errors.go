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
	users  []errorUser
	draws  *randomVariable // nil for the default generator
	odd    string          // what the script has done to it that is not modelled
}

// errorUser is one direction of one node.
type errorUser struct {
	node      *node
	direction string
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
	switch {
	case method == "set":
		result, change, err := m.accessInUse(b, args, b.Now > 0 && m.users != nil)
		if change == changesErrors {
			m.changeRate(b)
		}
		return result, err
	case b.Now > 0 && m.users != nil:
		b.LeaveOut("the command " + method + " to an error model during the run")
	case method == "unit":
		m.unit = strings.Join(args, "")
	case method == "ranvar" && len(args) == 1:
		m.draws, _ = b.objects[args[0]].(*randomVariable)
	default:
		m.odd = "the command " + method + " to an error model"
	}
	return "", nil
}

func (m *errorModel) changeRate(b *Builder) {
	rate := min(1, max(0, m.current("rate_")))
	if m.current("enable_") == 0 {
		rate = 0
	}
	for _, user := range m.users {
		user.node.change(b, "radio.errors_"+user.direction, rate)
	}
}

// drawsEvenly reports whether the model's draws are uniform from 0 to 1, so that its rate is the chance of an error.
func (m *errorModel) drawsEvenly() bool {
	d := m.draws
	return d == nil || d.class == "RandomVariable/Uniform" && d.number("min_") == 0 && d.number("max_") == 1
}

func (m *errorModel) putSettings(b *Builder, s nodeSettings, direction string) {
	rate, _, _ := m.lookup("rate_")
	rate.origin = cmp.Or(rate.origin, m.origin)
	unit := "packet" // also for a word that ns-2 does not know
	if isOneOf(m.unit, "byte bit") {
		unit = m.unit
	}
	b.nameClassGaps(&m.instance)
	key := "radio.errors_" + direction
	switch {
	case m.class != "ErrorModel" && m.class != "ErrorModel/Uniform" || m.unit == "time":
		b.addGap(m.origin, "this use of "+m.class, key, "0")
		return
	case m.odd != "":
		b.addGap(m.origin, m.odd, leaveOutKey, leaveOutValue)
	case !m.drawsEvenly():
		b.addGap(m.origin, "an error model's ranvar that is not uniform from 0 to 1", leaveOutKey, leaveOutValue)
	}
	if m.number("enable_") != 0 {
		s.put(key, rate)
	}
	if rate.given || m.later != nil {
		s.putWord(key+"_unit", unit, rate.origin)
	}
	if unit == "bit" { // in which real ns-2 lost every frame at a rate of 0.0002
		b.addGap(m.origin, "ns-2's own handling of errors by the bit", key+"_unit", unit)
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
		model.users = append(model.users, errorUser{n, side[0]})
	}
	return nil
}
