package replay

import (
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/mac"
	"github.com/nsreplay/nsreplay/replay/internal/mac/glomodcf"
	"github.com/nsreplay/nsreplay/replay/internal/mac/ns2dcf"
	"github.com/nsreplay/nsreplay/replay/internal/mac/ns2ext"
	"github.com/nsreplay/nsreplay/replay/internal/mac/wpan"
	"github.com/nsreplay/nsreplay/replay/internal/radio"
	"github.com/nsreplay/nsreplay/replay/internal/simulator"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// macModel is one value of the setting mac.type, with the reader of its settings and its radio's, as ns-2 has them.
type macModel struct {
	name string
	read func(*setting.Reader) (radio.Config, mac.Config)
}

// macModels lists the MACs, the default first.
var macModels = []macModel{
	{"802.11", func(r *setting.Reader) (radio.Config, mac.Config) {
		return radio.ReadConfig(r, simulator.NS2), ns2dcf.ReadConfig(r)
	}},
	{"802.11ext", func(r *setting.Reader) (radio.Config, mac.Config) { return ns2ext.ReadConfig(r) }},
	{"802.15.4", func(r *setting.Reader) (radio.Config, mac.Config) {
		return radio.ReadConfig(r, simulator.NS2), wpan.ReadConfig(r)
	}},
}

// readMAC chooses the MAC, and reads its settings and its radio's.
func readMAC(r *setting.Reader, m simulator.Model) (radio.Config, mac.Config) {
	var names []string
	for _, model := range macModels {
		names = append(names, model.name)
	}
	chosen := r.Choice(m.Spec("mac.type", names[0], "", "the MAC"), names...)
	if m != simulator.NS2 && chosen != names[0] {
		r.Refuse("mac.type", "GloMoSim has no %s: add --set radio.model=ns2", chosen)
		chosen = names[0]
	}
	defer passOtherMACs(r, chosen)
	if m == simulator.NS2 {
		return macModels[slices.Index(names, chosen)].read(r)
	}
	return radio.ReadConfig(r, m), glomodcf.ReadConfig(r)
}

// warnOfFragments says what becomes of packets that 802.15.4 cannot hold, where no counted bug says so.
func (p *Plan) warnOfFragments(r *setting.Reader) {
	if p.config.mac.Traits().Type != trace.IEEE802154 || p.config.quirks || !slices.ContainsFunc(p.scenario.Flows, mayNeedFragments) {
		return
	}
	r.Warnf("without ns-2's bugs, a packet of more than %d bytes with its IP header is split over several 802.15.4 frames, "+
		"with no header for that", wpan.LongestPayload)
}

func mayNeedFragments(flow trace.Flow) bool {
	longest := flow.PacketSize
	for _, step := range flow.Steps {
		longest = max(longest, step.PacketSize)
	}
	for _, packet := range flow.Packets {
		longest = max(longest, int(packet.Size))
	}
	if flow.TCP != nil {
		longest = flow.SegmentSize + trace.TCPHeaderSize
	}
	return longest+protocols.IPHeaderSize > wpan.LongestPayload
}

// passOtherMACs lets a scenario keep the settings of a MAC that it no longer has, and says that they are ignored.
func passOtherMACs(r *setting.Reader, chosen string) {
	others := setting.NewReader(nil)
	for _, model := range macModels {
		if model.name != chosen {
			model.read(others)
		}
	}
	var ignored []string
	known := r.Keys()
	for _, entry := range others.Entries() {
		if slices.Contains(known, entry.Key) {
			continue
		}
		r.Pass(entry.Key)
		if (strings.HasPrefix(entry.Key, "mac.") || strings.HasPrefix(entry.Key, "radio.")) && r.Given(entry.Key) {
			ignored = append(ignored, entry.Key)
		}
	}
	if ignored != nil {
		r.Warnf("mac.type=%s does not use %s", chosen, strings.Join(ignored, ", "))
	}
}
