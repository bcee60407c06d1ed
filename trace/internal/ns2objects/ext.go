package ns2objects

import (
	"cmp"
	"maps"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// The classes of 802.11Ext, and the value of mac.type for them.
const (
	extMAC, extPHY = "Mac/802_11Ext", "Phy/WirelessPhyExt"
	extType        = "802.11ext"
	nakagamiClass  = "Propagation/Nakagami"
)

// mutedOption marks, among a node's options, one that ns-2 leaves mute.
const mutedOption = "muted"

// pairExt gives a node that has only 802.11Ext's MAC, or only its PHY, the other too.
func (b *Builder) pairExt(n *node) {
	mac, phy := n.config["macType"], n.config["phyType"]
	config := maps.Clone(n.config)
	switch {
	case mac.text == extMAC && phy.text == "Phy/WirelessPhy":
		b.warnOnceAt(phy.origin, "Ext's radio",
			"%s delivers nothing on Phy/WirelessPhy in ns-2, so here every frame is lost: "+
				"write -phyType %s, or add --set radio.errors_out=0", extMAC, extPHY)
		phy.text = extPHY
		config["phyType"], config[mutedOption] = phy, phy
	case mac.text == "Mac/802_11" && phy.text == extPHY:
		b.warnOnceAt(mac.origin, "Ext's MAC", "ns-2 crashes with Mac/802_11 on %s, so the nodes get %s", extPHY, extMAC)
		mac.text = extMAC
		config["macType"] = mac
	default:
		return
	}
	n.config = config
}

// putExt chooses 802.11Ext for a node that has its MAC.
func (b *Builder) putExt(s nodeSettings, n *node, mac, phy *instance) {
	if phy.class != extPHY {
		b.addGap(cmp.Or(n.config["phyType"].origin, n.config["macType"].origin), extMAC+" on "+phy.class, "mac.type",
			extType)
		return
	}
	if muted := n.config[mutedOption]; muted.given {
		s.put("radio.errors_out", value{number: 1, origin: muted.origin, given: true})
	}
	b.hasExt = true
	s.putWord("mac.type", extType, cmp.Or(n.config["macType"].origin, b.impliedConfig()["macType"].origin))
	for option := range strings.FieldsSeq("txPower rxPower idlePower") {
		if v := n.config[option]; v.given {
			b.warnOnceAt(v.origin, "Ext's powers", "ns-2 stops at -%s, which %s does not take; the replay carries on",
				option, extPHY)
		}
	}
	b.warnOfOtherClass(mac, "Mac/802_11")
	b.warnOfOtherClass(phy, "Phy/WirelessPhy")
}

// impliedConfig returns node-config's options for a node that no script creates. A file that sets
// 802.11Ext's variables and none of the plain MAC's or PHY's can only be meant for 802.11Ext.
func (b *Builder) impliedConfig() nodeConfig {
	var first value
	for _, key := range b.classValues.sortedKeys() {
		switch key[0] {
		case "Mac/802_11", "Phy/WirelessPhy":
			return b.config
		case extMAC, extPHY:
			first = cmp.Or(first, b.classValues[key])
		}
	}
	if !first.given || b.config != nil {
		return b.config
	}
	return nodeConfig{
		"macType": {text: extMAC, origin: first.origin, given: true},
		"phyType": {text: extPHY, origin: first.origin, given: true},
	}
}

// warnOfOtherClass catches values that a script gives to a class which its nodes do not have, and none
// to the one that they have.
func (b *Builder) warnOfOtherClass(part *instance, other string) {
	var misplaced [2]string
	for _, key := range part.inherited.sortedKeys() {
		if key[0] == part.class {
			return
		}
		if key[0] == other && misplaced[0] == "" {
			misplaced = key
		}
	}
	if misplaced[0] != "" {
		b.warnOnceAt(part.inherited[misplaced].origin, "other class "+other,
			"the nodes have %s, so %s %s and any like it have no effect, as in ns-2", part.class, other, misplaced[1])
	}
}

// putNakagami spells out that there is no fading, since the setting's default is not ns-2's.
func (b *Builder) putNakagami(s nodeSettings, model *instance, origin trace.Origin) {
	s.putWord("radio.propagation", "nakagami", origin)
	const key = "radio.nakagami_fading"
	if !s[key].given {
		s.putWord(key, "0", origin)
		b.warnOnceAt(origin, "no fading", "%s has no fading unless use_nakagami_dist_ is true, in ns-2 or here",
			model.class)
	}
}

// stockOf is stockSetting for the MAC that the nodes have.
func (b *Builder) stockOf(key string) float64 {
	for _, class := range []string{extMAC, extPHY} {
		for _, spec := range classVariables()[class] {
			if b.hasExt && spec.setting == key {
				number, _ := readAsNS2(spec.stock, spec.kind)
				return number
			}
		}
	}
	return stockSetting(key)
}
