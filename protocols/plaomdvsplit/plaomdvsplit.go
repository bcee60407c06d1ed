// Package plaomdvsplit is AOMDV that splits a flow over its paths by their free bandwidth and energy, and
// sends data no more strongly than it must. It is PL_AOMDV from De-jin Kong and Xiao-ling Yao,
// "An Ad Hoc Network Load Balancing Energy-Efficient Multipath Routing Protocol".
//
// The rule numbers are those of docs/papers.md, which also says what had to be assumed.
// It always learns of breaks from the MAC, and sends no Hellos.
package plaomdvsplit

import (
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ns2aomdv"
	"github.com/nsreplay/nsreplay/protocols/internal/ondemand"
	"github.com/nsreplay/nsreplay/protocols/internal/pairpaths"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

const name = "pl-aomdv-split"

// The mechanisms.
const (
	splitting    = name + ".splitting"
	weighting    = name + ".weighting"
	refresh      = name + ".refresh"
	powerControl = name + ".power_control"
)

type params struct {
	core         pairpaths.Params
	maxPaths     int
	maxExtraHops int32

	splitting, weighting, refresh, powerControl bool

	topLevel         int32
	window           trace.Time
	alpha            float64
	endpoints        bool
	refreshInterval  trace.Time
	powerMargin      float64
	proportionalDraw bool
	fieldBytes       int32
}

// Protocol returns Kong and Yao's PL_AOMDV.
func Protocol() protocols.Protocol {
	return protocols.Protocol{
		Name:            name,
		Summary:         "AOMDV that splits flows by free bandwidth and energy, with power control",
		PacketType:      "AOMDV",
		BroadcastJitter: ns2aomdv.BroadcastJitter,
		ReadsBattery:    true,
		Mechanisms:      []string{splitting, weighting, refresh, powerControl},
		Configure: func(r *setting.Reader) protocols.Factory {
			p := readParams(r)
			return func(node protocols.Node) protocols.Router { return newRouter(node, p) }
		},
	}
}

func readParams(r *setting.Reader) *params {
	s := ondemand.Section{Reader: r, Name: name, Source: setting.Assumed}
	p := &params{
		splitting:    s.Mechanism(splitting, "UDP is shared among the paths, and does not take the best"),
		weighting:    s.Mechanism(weighting, "a path's share follows its R, and is not equal"),
		refresh:      s.Mechanism(refresh, "the destination of an active flow sends new levels"),
		powerControl: s.Mechanism(powerControl, "DATA is sent with the power that the CTS calls for"),

		topLevel:        int32(r.Int(s.From(setting.Paper).Spec("levels", "8", "", "level of an idle channel or a full battery"), 1, 1e6)),
		window:          s.Span("bandwidth_window", "1", "time over which the channel's idle share is measured"),
		alpha:           s.Number("alpha", "0.5", "", "weight of the newest idle share", 0, 1),
		endpoints:       s.Switch("endpoints", "false", "the source's and destination's levels count too"),
		refreshInterval: s.Span("refresh_interval", "5", "time between refreshes"),
		powerMargin:     s.Number("power_margin", "1.5", "", "c, DATA's power over the least that would do (or 1.1, 3)", 1, 1e6),
		proportionalDraw: r.Choice(s.Spec("power_draw", "difference", "", "how the power drawn follows the power radiated"),
			"difference", "proportional") == "proportional",
		fieldBytes: s.FieldBytes(),
	}
	base := ns2aomdv.ReadPathParams(r)
	p.maxPaths, p.maxExtraHops = base.MaxPaths, base.MaxExtraHops
	p.core = pairpaths.Params{Params: base.Params, RequestSize: ns2aomdv.RequestSize + 2*p.fieldBytes, // the two levels
		AddedErrorBytes: p.fieldBytes} // the path's source
	return p
}
