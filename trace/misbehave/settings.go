// Package misbehave reads the misbehave.* settings, and says which nodes misbehave in a run, how and when.
// That depends on the scenario and the seed, and never on the protocol.
package misbehave

import (
	"cmp"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/culprits"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// The keys of the settings.
const (
	KindKey    = "misbehave.kind"
	NodesKey   = "misbehave.nodes"
	CountKey   = "misbehave.count"
	ShareKey   = "misbehave.share"
	FromKey    = "misbehave.from"
	ForgeryKey = "misbehave.forgery"
)

// Kind is a way to misbehave. Under each, a node still sends its own data and takes what is addressed to it.
type Kind string

// The kinds.
const (
	Drop      Kind = culprits.Drop      // routes honestly, and discards the data that it should relay
	BlackHole Kind = culprits.BlackHole // also answers each request with a forged route, and passes none on
	Selfish   Kind = culprits.Selfish   // discards that data, and ignores the requests for other nodes
)

// Forgery says how black holes lie. The patches to ns-2 differ in that.
type Forgery string

// The forgeries. Each starts from the larger of the node's own sequence number and the requested one.
const (
	Plus100 Forgery = "plus-100" // adds 100
	Maximum Forgery = "maximum"  // gives the highest number that there is
	// Mild gives the next even number. It loses only the data for which it has no real route, and reports no error.
	Mild Forgery = "mild"
	// MildErrors is like Mild, but sends a route error for each such packet.
	MildErrors Forgery = "mild-errors"
)

// Config is the misbehave.* settings.
type Config struct {
	Forgery Forgery

	usual Span // what a node does unless its entry says otherwise
	named []culprits.Entry
	count int
}

// Read reads, and so declares and checks, the settings. [Config.Check] holds them against a scenario.
func Read(r *setting.Reader) *Config {
	spec := func(key, value, help string) setting.Spec {
		return setting.Spec{Key: key, Default: value, Source: setting.Assumed, Help: help}
	}
	c := &Config{usual: Span{Until: trace.Never}}
	// It has no default, or every honest scenario would list a kind.
	kind := r.Choice(spec(KindKey, "", "what misbehaving nodes do"), string(Drop), string(BlackHole), string(Selfish))
	c.usual.Kind = cmp.Or(Kind(kind), Drop)
	r.Text(spec(NodesKey, "", "the nodes that misbehave, such as 3,7"), func(text string) (_ string, err error) {
		c.named, err = culprits.Parse(text)
		return culprits.Format(c.named), err
	})
	c.count = r.Int(spec(CountKey, "", "or how many do, drawn by seed from those that are no flow's endpoint"),
		0, trace.MaxNodes)
	c.usual.Share = r.Float(spec(ShareKey, "1", "of the data that they should relay, the share that they drop"), 0, 1)
	c.usual.From = r.Time(spec(FromKey, "0", "when they begin"), 0, trace.MaxDuration)
	c.Forgery = Forgery(r.Choice(spec(ForgeryKey, string(Plus100), "how a black hole makes its route look fresh"),
		string(Plus100), string(Maximum), string(Mild), string(MildErrors)))
	return c
}
