package protocols

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Set is the protocols that a user may name. The zero value has none.
type Set struct{ all []Protocol }

// Everything is the name that chooses every protocol of a Set, but those marked OnlyByName.
const Everything = "all"

// A name goes into file names, and heads the keys of the protocol's settings.
var validName = regexp.MustCompile(`^[a-z][a-z0-9_-]{0,39}$`)

// reservedNames mean something else where a protocol is named, or head the keys of other settings.
var reservedNames = []string{
	Everything, "engine", "recorded", "unknown",
	"duration", "energy", "generate", "mac", "misbehave", "nodes", "ns2", "queue", "radio", "scenario", "seed", "tcp", "traffic",
}

// With returns a set that has the protocols of s, and then more. It refuses a name that is taken or invalid.
func (s Set) With(more ...Protocol) (Set, error) {
	larger := Set{slices.Clone(s.all)}
	for _, p := range more {
		if err := larger.CheckNewName(p.Name); err != nil {
			return s, err
		}
		if p.Configure == nil {
			return s, fmt.Errorf("the protocol %s has no Configure function", p.Name)
		}
		larger.all = append(larger.all, p)
	}
	return larger, nil
}

// CheckNewName returns an error if one more protocol could not have that name.
func (s Set) CheckNewName(name string) error {
	switch {
	case slices.Contains(s.Names(), strings.ToLower(name)):
		return fmt.Errorf("the protocol name %q is taken: choose another, such as my-%s", name, strings.ToLower(name))
	case !validName.MatchString(name):
		return fmt.Errorf("%q cannot name a protocol: start with a letter, and use up to 40 of a-z, 0-9, - and _", name)
	case slices.Contains(reservedNames, name):
		return fmt.Errorf("%q cannot name a protocol, since nsreplay uses that word for something else", name)
	}
	return nil
}

// All returns the protocols, in the order in which they were added.
func (s Set) All() []Protocol { return slices.Clone(s.all) }

// Names returns the names of the protocols, in the same order.
func (s Set) Names() []string {
	names := make([]string, len(s.all))
	for i, p := range s.all {
		names[i] = p.Name
	}
	return names
}

// Find returns the protocol with the given name, in any case.
func (s Set) Find(name string) (Protocol, error) {
	names := s.Names()
	if i := slices.Index(names, strings.ToLower(name)); i >= 0 {
		return s.all[i], nil
	}
	return Protocol{}, fmt.Errorf("unknown protocol %q; the nearest is %s (there are: %s)",
		name, setting.Nearest(name, names), strings.Join(names, ", "))
}

// Choose returns the named protocols, without repeats. A name may be [Everything].
func (s Set) Choose(names ...string) ([]Protocol, error) {
	var chosen []Protocol
	for _, name := range names {
		named := slices.DeleteFunc(s.All(), func(p Protocol) bool { return p.OnlyByName })
		if name = strings.TrimSpace(name); !strings.EqualFold(name, Everything) {
			p, err := s.Find(name)
			if err != nil {
				return nil, err
			}
			named = []Protocol{p}
		}
		for _, p := range named {
			if !slices.ContainsFunc(chosen, func(earlier Protocol) bool { return earlier.Name == p.Name }) {
				chosen = append(chosen, p)
			}
		}
	}
	return chosen, nil
}

// defaultName is the protocol of a scenario that names none.
const defaultName = "aodv"

// Own returns the protocol that a scenario names, or AODV if it names none.
func (s Set) Own(scenario *trace.Scenario) (Protocol, error) {
	if scenario.Protocol == "" {
		return s.Find(defaultName)
	}
	p, err := s.Find(scenario.Protocol)
	if err != nil {
		where := trace.Origin{File: scenario.ProtocolOrigin.File, Line: scenario.ProtocolOrigin.Line}
		err = where.Errorf("the run's own protocol, %s, cannot be replayed: "+
			"choose others with --protocol, such as --protocol all", scenario.Protocol)
	}
	return p, err
}
