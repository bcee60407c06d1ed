package ns2objects

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/culprits"
	"github.com/nsreplay/nsreplay/trace/internal/literal"
	"github.com/nsreplay/nsreplay/trace/misbehave"
)

// blackHoleRouting is the protocol that one patch adds for its black holes. Their packets are AODV's.
const blackHoleRouting = "blackholeAODV"

// meaning is what a word of a patched ns-2 is taken for. The zero value is an honest node.
type meaning struct {
	kind    misbehave.Kind
	share   float64
	forgery misbehave.Forgery
}

// misdeed is a script's order to a node to misbehave from now on, or to stop.
type misdeed struct {
	meaning
	node   *node
	word   string
	at     trace.Time
	origin trace.Origin
}

// meaningOf returns what a word to a routing agent of the given class most often does.
func meaningOf(word, class string) (m meaning, known bool) {
	switch word = strings.ToLower(word); {
	case isOneOf(word, "malicious hacker egoista_on"):
		return meaning{kind: misbehave.Drop, share: 1}, true
	case isOneOf(word, "grayhole greyhole"):
		return meaning{kind: misbehave.Drop, share: 0.5}, true
	case word == "selfish":
		return meaning{kind: misbehave.Selfish, share: 1}, true
	case word == "egoista_off":
		return meaning{}, true
	case strings.TrimRight(word, "0123456789") != "blackhole":
		return meaning{}, false
	case !isOneOf(class, "Agent/AODV Agent/AOMDV Agent/DSRAgent Agent/"): // it has no request to answer
		return meaning{kind: misbehave.Drop, share: 1}, true
	case word == "blackhole":
		return meaning{misbehave.BlackHole, 1, misbehave.Plus100}, true
	}
	return meaning{misbehave.BlackHole, 1, misbehave.Mild}, true // blackhole1, blackhole2, ...
}

// misbehaves takes a command to a node's part, and reports whether it was one of the patches' words.
func (p part) misbehaves(b *Builder, word string, args []string) bool {
	m, known := meaningOf(word, p.class)
	if !known || p.instance != p.node.parts["ragent_"] {
		return false
	}
	argument := strings.Join(args, " ")
	isFlag := argument == "0" && p.node.id != 0 // and not the node's own number
	switch {
	case argument == "":
	case isOneOf(strings.ToLower(argument), "stop off false"), isFlag:
		m = meaning{}
		b.WarnOnce(word+" off", "%q is taken to make the node honest from then on", word+" "+argument)
	default:
		b.WarnOnce(word+" argument", "what a patch makes of %.40q after %s is not known, so that is ignored",
			argument, word)
	}
	if !b.queue.ended {
		b.misdeeds = append(b.misdeeds, misdeed{m, p.node, word, b.Now, b.here()})
	}
	return true
}

// noteBlackHoleRouting makes a new node of blackholeAODV one of AODV that misbehaves from the start.
func (n *node) noteBlackHoleRouting(b *Builder) {
	routing := n.config["adhocRouting"]
	if !strings.EqualFold(routing.text, blackHoleRouting) {
		return
	}
	m := meaning{misbehave.BlackHole, 1, misbehave.Maximum}
	b.misdeeds = append(b.misdeeds, misdeed{m, n, routing.text, b.Now, routing.origin})
	routing.text = "AODV"
	n.config = maps.Clone(n.config)
	n.config["adhocRouting"] = routing
}

// addMisbehaviour turns the script's orders into the misbehave.* settings.
func (b *Builder) addMisbehaviour() {
	entries := b.listCulprits()
	if len(entries) == 0 {
		return
	}
	var starts []misdeed
	var forgery misbehave.Forgery // all black holes of a run have the same
	for _, deed := range b.misdeeds {
		if deed.kind != "" {
			starts, forgery = append(starts, deed), cmp.Or(forgery, deed.forgery)
		}
	}
	for _, deed := range starts {
		deed.forgery = forgery
		b.warnOnceAt(deed.origin, "word "+deed.word, "%q%s%s", deed.word, culprits.TakenAs, deed.explain())
	}
	put := func(key, value string) {
		b.scenario.Settings[key] = trace.Setting{Value: value, Origin: starts[0].origin}
	}
	if forgery != "" {
		put(misbehave.ForgeryKey, string(forgery))
	}
	hoistShared(entries, put)
	put(misbehave.NodesKey, culprits.Format(entries))
}

// listCulprits returns an entry, with all its values, for each stretch in which a node misbehaves in one way.
func (b *Builder) listCulprits() []culprits.Entry {
	var entries []culprits.Entry
	present, place := map[*node]meaning{}, map[*node]int{}
	for _, deed := range b.misdeeds {
		before := present[deed.node]
		if before == deed.meaning {
			continue
		}
		if before.kind != "" {
			entries[place[deed.node]].Until = deed.at
		}
		present[deed.node], place[deed.node] = deed.meaning, len(entries)
		if deed.kind != "" {
			entries = append(entries, culprits.Entry{
				Node: deed.node.id, Kind: string(deed.kind), Share: &deed.share, From: &deed.at, Until: trace.Never,
			})
		}
	}
	slices.SortStableFunc(entries, func(x, y culprits.Entry) int { return cmp.Compare(x.Node, y.Node) })
	return slices.DeleteFunc(entries, func(e culprits.Entry) bool { return e.Until == *e.From })
}

// hoistShared moves what all entries have in common into settings, so that most lists hold only numbers.
func hoistShared(entries []culprits.Entry, put func(key, value string)) {
	first := entries[0]
	sameKind, sameShare, sameTimes := true, true, true
	for _, e := range entries {
		sameKind = sameKind && e.Kind == first.Kind
		sameShare = sameShare && *e.Share == *first.Share
		sameTimes = sameTimes && *e.From == *first.From && e.Until == trace.Never
	}
	if sameKind {
		put(misbehave.KindKey, first.Kind)
	}
	if sameShare && *first.Share != 1 {
		put(misbehave.ShareKey, literal.Number(*first.Share))
	}
	if sameTimes {
		put(misbehave.FromKey, literal.Seconds(*first.From))
	}
	for i := range entries {
		e := &entries[i]
		if sameShare || *e.Share == 1 {
			e.Share = nil
		}
		if sameKind && e.Share == nil {
			e.Kind = ""
		}
		if sameTimes {
			e.From = nil
		}
	}
}

// explain says what the node will do, and how to choose otherwise.
func (m meaning) explain() string {
	const choose = "To choose another meaning, add --set " + misbehave.KindKey + "="
	taken := fmt.Sprintf("%s=%s", misbehave.KindKey, m.kind)
	switch {
	case m.kind == misbehave.BlackHole:
		return fmt.Sprintf("%s with %s=%s: the node answers each request with a forged route, and swallows the data. "+
			"%sdrop or selfish, or set another forgery", taken, misbehave.ForgeryKey, m.forgery, choose)
	case m.kind == misbehave.Selfish:
		return taken + ": the node relays neither data nor requests. " + choose + "drop or black-hole"
	case m.share < 1:
		return fmt.Sprintf("%s with %s=%g: the node routes honestly, and drops that share of the data "+
			"that it should relay. %sblack-hole or selfish, or set another share", taken, misbehave.ShareKey, m.share, choose)
	}
	return taken + ": the node routes honestly, and drops the data that it should relay. " +
		choose + "black-hole or selfish"
}
