package registry

import (
	"fmt"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/internal/ns2aodv"
	"github.com/nsreplay/nsreplay/protocols/internal/ns2aomdv"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Caveats warns where a variant and its baseline are both chosen, but differ in more than its paper changes.
func Caveats(chosen []protocols.Protocol, settings trace.Settings) []string {
	read := map[string]*setting.Reader{}
	for _, protocol := range chosen {
		read[protocol.Name] = setting.NewReader(settings)
		protocol.Configure(read[protocol.Name])
	}
	var caveats []string
	if base := read["aodv"]; base != nil {
		profile := base.Value(ns2aodv.ProfileKey)
		if variant := read["e2aodv"]; variant != nil && variant.Value(ns2aodv.ProfileKey) != profile {
			caveats = append(caveats, fmt.Sprintf("e2aodv builds on GloMoSim's AODV, but aodv here is ns-2's, so they differ in more than "+
				"the paper's change: compare them with --set %s=%s", ns2aodv.ProfileKey, ns2aodv.GloMoSim))
		}
		if read["ela-aodv"] != nil && profile != ns2aodv.NS2 {
			caveats = append(caveats, fmt.Sprintf("ela-aodv builds on ns-2's AODV, but aodv here is GloMoSim's, so they differ in more than "+
				"the paper's change: compare them with --set %s=%s", ns2aodv.ProfileKey, ns2aodv.NS2))
		}
	}
	if base := read["aomdv"]; base != nil && read["pl-aomdv-split"] != nil && base.Value(ns2aomdv.LinkFeedbackKey) != true {
		caveats = append(caveats, fmt.Sprintf("pl-aomdv-split learns of breaks from the MAC, but aomdv here waits for Hellos: "+
			"its paper's baseline is --set %s=true --set %s=true", ns2aomdv.LinkFeedbackKey, ns2aomdv.SplitKey))
	}
	return caveats
}
