package ns2aomdv

import (
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Settings that decide which variants AOMDV is a fair baseline for.
const (
	LinkFeedbackKey = "aomdv.link_feedback"
	SplitKey        = "aomdv.split"
)

// Params are AOMDV's settings.
type Params struct {
	PathParams
	HelloInterval trace.Time
	Split         bool
	// OnlyTargetAnswers names the mechanism that is counted when the hook of that name keeps a relay from answering.
	OnlyTargetAnswers string
	// AnyLength names a mechanism that waives MaxExtraHops.
	AnyLength string

	maxSalvages  uint8
	helloLoss    trace.Time // a count of intervals
	linkFeedback bool
}

// PathParams are the part of Params that says how paths are found.
type PathParams struct {
	ondemand.Params
	MaxPaths     int
	MaxExtraHops int32
}

func section(r *setting.Reader) ondemand.Section {
	return ondemand.Section{Reader: r, Name: "aomdv", Source: setting.NS2}
}

// ReadParams reads the aomdv.* settings.
func ReadParams(r *setting.Reader) *Params {
	s := section(r)
	return &Params{
		linkFeedback:  s.Switch("link_feedback", "false", "learn of breaks from the MAC, and send no Hellos"),
		Split:         s.Switch("split", "false", "a source takes its paths in turn, and not only the first"),
		PathParams:    ReadPathParams(r),
		maxSalvages:   uint8(r.Int(s.Spec("max_salvages", "10", "", "times that a packet may be moved to another path"), 0, 255)),
		HelloInterval: s.Span("hello_interval", "1", "mean time between Hellos"),
		helloLoss:     trace.Time(r.Int(s.Spec("allowed_hello_loss", "3", "", "silent intervals before a neighbour is lost"), 1, 100)),
	}
}

// ReadPathParams reads only the PathParams, for a variant that replaces the rest.
func ReadPathParams(r *setting.Reader) PathParams {
	s := section(r)
	s.Pass("link_feedback", "split", "max_salvages", "hello_interval", "allowed_hello_loss")
	return PathParams{
		MaxPaths:     r.Int(s.Spec("max_paths", "3", "", "paths kept per destination"), 1, 64),
		MaxExtraHops: s.Hops("max_extra_hops", "1", "how much longer than the shortest a further path may be", 0),
		Params:       ondemand.ReadParams(s, "1"),
	}
}

// BroadcastJitter is the longest that a node holds back its own broadcast data. ns-2's AODV sends that at once.
const BroadcastJitter = 10 * trace.Millisecond
