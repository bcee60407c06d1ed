package ns2objects

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// The classes of 802.15.4.
const wpanMAC, wpanPHY = "Mac/802_15_4", "Phy/WirelessPhy/802_15_4"

const (
	usualBeaconOrder = 3
	longestScan      = 14                   // ns-2 refuses a scan of a higher order, and so never starts the node
	usualSleepTime   = 10000 * trace.Second // of node-config
)

// wpanOptions are what a script has told Mac/802_15_4, for all nodes.
type wpanOptions struct {
	answers  map[string]string // to a command that is given no value
	settings nodeSettings
}

func (n *node) hasWPAN(b *Builder) bool { return n.part(b, "mac_(0)").class == wpanMAC }

// putWPAN gives a node the settings of 802.15.4.
func (b *Builder) putWPAN(s nodeSettings, n *node, mac, phy *instance) {
	origin := n.config["macType"].origin
	s.putWord("mac.type", string(trace.IEEE802154), origin)
	maps.Copy(s, b.wpan.settings)
	switch phyOrigin := cmp.Or(n.config["phyType"].origin, origin); phy.class {
	case wpanPHY:
	case "Phy/WirelessPhy":
		b.warnOnceAt(phyOrigin, "802.15.4's radio", "ns-2 crashes with %s over %s, so it gets %s", wpanMAC, phy.class, wpanPHY)
	default:
		b.addGap(phyOrigin, "the radio "+phy.class, "radio.model", "ns2")
	}
	if bandwidth, _, _ := mac.lookup("bandwidth_"); bandwidth.given && !sameValue(bandwidth.text, "250kb", rateValue) {
		b.warnOnceAt(bandwidth.origin, "bandwidth", "the MAC's bandwidth_ has no effect, in ns-2 or here: 802.15.4 always sends at 250 kb/s")
	}
	sleepsFrom := usualSleepTime
	if given := n.config["sleepTime"]; given.given {
		seconds, _ := readAsNS2(given.text, realValue)
		sleepsFrom, origin = trace.Seconds(seconds), given.origin
	}
	if n.config["energyModel"].given && sleepsFrom < cmp.Or(b.Until, b.scenario.Duration) {
		b.addGap(origin, "802.15.4's sleep, which begins at node-config's -sleepTime ("+sleepsFrom.String()+"),", leaveOutKey, leaveOutValue)
	}
}

// CallClass runs a command that a script gives to a class, such as Mac/802_15_4 wpanCmd ack4data off.
func (b *Builder) CallClass(class, method string, args []string) (string, error) {
	if class != wpanMAC || method != "wpanCmd" && method != "wpanNam" {
		b.LeaveOut(class + " " + method[:min(len(method), 40)])
		return "", nil
	}
	if b.wpan.answers == nil {
		b.wpan = wpanOptions{settings: nodeSettings{}, answers: map[string]string{
			"ack4data": "on", "verbose": "off", "callBack": "1", "txOption": "Direct", "namStatus": "off",
		}}
	}
	if len(args) < 2 {
		return b.wpan.answers[strings.Join(args, "")], nil
	}
	return "", b.setWPANOption(method, args[0], args[1:])
}

func (b *Builder) setWPANOption(method, option string, values []string) error {
	number, _ := readAsNS2(values[0], wholeValue)
	switch {
	case option == "verbose", option == "namStatus":
		b.wpan.answers[option] = values[0]
	case method == "wpanNam": // it only draws
	case option == "ack4data" && values[0] == "on":
		b.wpan.answers[option] = "on"
		b.setOnAllWPAN(trace.WPANAcks, "true", 1)
	case option == "ack4data": // any other word means off
		b.wpan.answers[option] = "off"
		b.setOnAllWPAN(trace.WPANAcks, "false", 0)
	case option == "callBack":
		b.wpan.answers[option] = values[0]
		if number != 0 && number != 2 { // any other value means failures only
			number = 1
		}
		b.setOnAllWPAN(trace.WPANCallback, strconv.Itoa(int(number)), number)
	case option == "txOption":
		if int(number)&(guaranteedSlots|indirect) != 0 {
			b.LeaveOut("802.15.4's guaranteed or indirect sending (wpanCmd txOption " + strconv.Itoa(int(number)) + ")")
		}
	case option == "link-down":
		return b.switchLink(trace.LinkDown, option, values)
	case option == "link-up":
		return b.switchLink(trace.LinkUp, option, values)
	default:
		b.WarnOnce("wpanCmd "+option, "wpanCmd has no command %.40s, so it is ignored, as in ns-2", option)
	}
	return nil
}

// The bits of wpanCmd txOption.
const guaranteedSlots, indirect = 2, 4

// setOnAllWPAN makes a setting of what comes before the run, and a change to each node of what comes later.
func (b *Builder) setOnAllWPAN(key, word string, number float64) {
	if b.Now == 0 {
		b.wpan.settings.putWord(key, word, b.here())
		return
	}
	for _, id := range slices.Sorted(maps.Keys(b.nodes)) {
		if n := b.nodes[id]; n.hasWPAN(b) {
			n.change(b, key, number)
		}
	}
}

func (b *Builder) switchLink(what, command string, ends []string) error {
	if err := b.wantArgs(ends, 2, wpanMAC+" wpanCmd "+command+" FROM TO"); err != nil {
		return err
	}
	from, _ := readAsNS2(ends[0], wholeValue)
	to, _ := readAsNS2(ends[1], wholeValue)
	switch n := b.nodes[trace.NodeID(from)]; {
	case n == nil || b.nodes[trace.NodeID(to)] == nil:
		b.WarnOnce("no link", "wpanCmd %s %.20s %.20s names a node that does not exist, so it is ignored", command, ends[0], ends[1])
	case n.hasWPAN(b):
		n.change(b, what, to)
	}
	return nil
}

// callWPAN runs one of the methods that 802.15.4 gives a node.
func (n *node) callWPAN(b *Builder, method string, args []string) error {
	switch {
	case method == "NodeLabel", method == "NodeClr": // they only draw
	case n.created && !n.hasWPAN(b):
		b.LeaveOut("a node's " + method + " without 802.15.4")
	case method == "sscs":
		return n.startWPAN(b, args)
	default:
		n.change(b, method, 0)
	}
	return nil
}

// startWPAN reads "$node sscs COMMAND ...". The forms for a cluster tree differ only for a patched ns-2.
func (n *node) startWPAN(b *Builder, args []string) error {
	if len(args) == 0 {
		return b.Errorf(`expected "$node sscs COMMAND", such as startPANCoord 0 or startDevice`)
	}
	argument := func(i int, usual float64) float64 {
		if i < len(args) {
			usual, _ = readAsNS2(args[i], wholeValue)
		}
		return usual
	}
	var what string
	var order float64
	var sendsBeacons bool
	switch args[0] {
	case "startPANCoord", "startCTPANCoord":
		what, order = trace.StartCoordinator, argument(2, usualBeaconOrder)
		sendsBeacons = argument(1, 1) != 0 && order <= longestScan
	case "startDevice", "startCTDevice":
		isFull := argument(1, 1) != 0
		what, order = trace.StartDevice, argument(4, usualBeaconOrder)
		if isFull && argument(2, 1) != 0 {
			what = trace.StartRouter
		}
		sendsBeacons = isFull && argument(3, 0) != 0 && order < longestScan
	case "startBeacon":
		sendsBeacons = true
	case "stopBeacon":
	default:
		b.WarnOnce("sscs "+args[0], "sscs has no command %.40s, so it is ignored, as in ns-2", args[0])
	}
	if sendsBeacons {
		b.LeaveOut("802.15.4's beacon mode")
	}
	if what != "" {
		n.change(b, what, order)
	}
	return nil
}
