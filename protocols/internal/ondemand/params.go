package ondemand

import (
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Params are the constants that AODV and AOMDV both have.
type Params struct {
	ActiveRouteTimeout  trace.Time
	MyRouteTimeout      trace.Time
	ReverseRouteTimeout trace.Time
	RequestMemory       trace.Time

	NetDiameter, TTLIncrement, TTLThreshold int32
	Floods                                  int
	NodeTraversalTime, LongestWait          trace.Time

	BufferLength  int
	BufferTimeout trace.Time
}

// Section reads the settings that begin with one protocol's name.
type Section struct {
	Reader *setting.Reader
	Name   string
	Source setting.Source
}

// Spec declares the setting NAME.key.
func (s Section) Spec(key, value, unit, help string) setting.Spec {
	return setting.Spec{Key: s.Name + "." + key, Default: value, Unit: unit, Source: s.Source, Help: help}
}

// Span reads a time of at least a millisecond.
func (s Section) Span(key, value, help string) trace.Time {
	return s.Reader.Time(s.Spec(key, value, "", help), trace.Millisecond, trace.MaxDuration)
}

// Hops reads a hop count of at least low.
func (s Section) Hops(key, value, help string, low int) int32 {
	return int32(s.Reader.Int(s.Spec(key, value, "hops", help), low, Infinity-1))
}

// Switch reads true or false.
func (s Section) Switch(key, value, help string) bool {
	return s.Reader.Bool(s.Spec(key, value, "", help))
}

// From returns the section for settings whose defaults have another source.
func (s Section) From(source setting.Source) Section {
	s.Source = source
	return s
}

// Number reads a value from low to high.
func (s Section) Number(key, value, unit, help string, low, high float64) float64 {
	return s.Reader.Float(s.Spec(key, value, unit, help), low, high)
}

// Mechanism reads the switch of a paper's mechanism, given by its full key.
func (s Section) Mechanism(key, help string) bool {
	return s.Reader.Bool(setting.Spec{Key: key, Default: "true", Source: setting.Paper, Help: help})
}

// FieldBytes reads the size of each field that a variant adds to a packet.
func (s Section) FieldBytes() int32 {
	return int32(s.Reader.Int(s.From(setting.Assumed).Spec("field_bytes", "4", "bytes", "size of each added packet field"), 0, 64))
}

// Pass declares keys of the section that have no effect as it is now set.
func (s Section) Pass(keys ...string) {
	for _, key := range keys {
		s.Reader.Pass(s.Name + "." + key)
	}
}

// ReadParams reads ns-2's constants, of which only longestWait differs between its two protocols.
func ReadParams(s Section, longestWait string) Params {
	return Params{
		ActiveRouteTimeout:  s.Span("active_route_timeout", "10", "life of a route after each use"),
		MyRouteTimeout:      s.Span("my_route_timeout", "10", "life that a destination gives a route to itself"),
		ReverseRouteTimeout: s.Span("reverse_route_timeout", "6", "life of a route learned from a request"),
		RequestMemory:       s.Span("request_memory", "6", "least time for which a request is remembered"),
		NetDiameter:         s.Hops("net_diameter", "30", "TTL of floods, replies and data", 1),
		TTLIncrement:        s.Hops("ttl_increment", "2", "growth from one ring of a search to the next", 1),
		TTLThreshold:        s.Hops("ttl_threshold", "7", "ring from which the next request is a flood", 0),
		Floods:              s.Reader.Int(s.Spec("floods", "4", "", "network-wide requests before a search is given up"), 1, 1000),
		NodeTraversalTime:   s.Span("node_traversal_time", "30ms", "time allowed per hop when waiting for a reply"),
		LongestWait:         s.Span("longest_wait", longestWait, "longest wait for a reply, and the pause after giving up"),
		BufferLength:        s.Reader.Int(s.Spec("buffer_length", "64", "packets", "data kept while waiting for routes"), 1, 1e5),
		BufferTimeout:       s.Span("buffer_timeout", "30", "how long data is kept for"),
	}
}
