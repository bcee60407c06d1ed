package variant

import (
	"slices"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Spec describes a variant.
type Spec struct {
	Name    string // lower case, as on the command line
	Summary string
	// PrintedName is what figures and tables call it, such as "EA-AODV". By default it is Name.
	PrintedName string
	// ReadsBattery says that the variant decides by the energy left, so that a run without batteries is warned of.
	ReadsBattery bool
	// Configure reads the variant's settings, and returns what makes the hooks of one node at time 0.
	// Runs share its result, in parallel: a node's state belongs in that node's hooks.
	Configure func(*Settings) func(protocols.Node) Hooks
}

// On returns the protocol that s makes of a base. Given a reader of the base's settings, configureBase returns
// what starts the base's router with a node's hooks. It is what aodv.Variant and aomdv.Variant call.
func (s Spec) On(base protocols.Protocol, configureBase func(*setting.Reader) func(protocols.Node, Hooks) protocols.Router) protocols.Protocol {
	p := base
	p.Name, p.PrintedName, p.Summary, p.ReadsBattery = s.Name, s.PrintedName, s.Summary, s.ReadsBattery
	if s.Configure == nil {
		p.Configure = nil // so that a set refuses it
		return p
	}
	declared := &Settings{reader: setting.NewReader(nil), name: s.Name}
	s.Configure(declared)
	p.Mechanisms = declared.mechanisms
	p.Configure = func(r *setting.Reader) protocols.Factory {
		newHooks := s.Configure(&Settings{reader: r, name: s.Name})
		newRouter := configureBase(r)
		return func(node protocols.Node) protocols.Router { return newRouter(node, newHooks(node)) }
	}
	return p
}

// Settings reads a variant's own settings, each of which is called NAME.key. Reading one declares it, so that
// "nsreplay protocols NAME" lists it and --set checks it. A default is written as a user would write the value.
type Settings struct {
	reader     *setting.Reader
	name       string
	mechanisms []string
}

func (s *Settings) spec(key, value, help string) setting.Spec {
	return setting.Spec{Key: s.name + "." + key, Default: value, Source: setting.Assumed, Help: help}
}

// Number reads a value from low to high.
func (s *Settings) Number(key, value, help string, low, high float64) float64 {
	return s.reader.Float(s.spec(key, value, help), low, high)
}

// Whole reads a whole number from low to high.
func (s *Settings) Whole(key, value, help string, low, high int) int {
	return s.reader.Int(s.spec(key, value, help), low, high)
}

// Time reads seconds, or a time such as 50ms.
func (s *Settings) Time(key, value, help string) trace.Time {
	return s.reader.Time(s.spec(key, value, help), 0, trace.MaxDuration)
}

// Power reads watts, or a power such as -80dBm.
func (s *Settings) Power(key, value, help string) trace.Watts {
	const megawatt = 1e6
	return s.reader.Power(s.spec(key, value, help), 0, megawatt)
}

// Choice reads one of choices, of which the first is the default.
func (s *Settings) Choice(key, help string, choices ...string) string {
	return s.reader.Choice(s.spec(key, choices[0], help), choices...)
}

// Mechanism is one of a variant's rules. Results count how often it acts, and verify turns it off to see what it adds.
type Mechanism struct {
	On  bool
	key string
}

// Mechanism reads the switch of a rule, which is on by default.
func (s *Settings) Mechanism(key, help string) Mechanism {
	spec := s.spec(key, "true", help)
	if !slices.Contains(s.mechanisms, spec.Key) {
		s.mechanisms = append(s.mechanisms, spec.Key)
	}
	return Mechanism{On: s.reader.Bool(spec), key: spec.Key}
}

// Fired counts one occasion on which the rule acted at a node.
func (m Mechanism) Fired(node protocols.Node) { node.Fired(m.key) }
