// Package inspect describes what was understood of a scenario's files, and what settings the protocols have.
package inspect

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/internal/words"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/misbehave"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Options say what is asked about a scenario.
type Options struct {
	Known  protocols.Set
	Chosen []protocols.Protocol // none leaves it to the scenario
	// Settings are the user's own, which the scenario has already.
	Settings trace.Settings
	// Seed decides which nodes misbehave, if they are drawn.
	Seed int64
	// At adds every node's position at each of these times.
	At []trace.Time
	// Unplaced and Estimated are those of the scenario's load.Inputs.
	Unplaced, Estimated []trace.NodeID
}

// View is what was understood of a scenario. It is written as JSON, CSV or tables.
type View struct {
	fields   viewFields
	scenario *trace.Scenario
	entries  []setting.Entry
	at       []trace.Time

	misbehaving []misbehave.Span
}

// viewFields are shaped as a View's JSON.
type viewFields struct {
	Version     int                     `json:"format_version"`
	Nodes       int                     `json:"nodes"`
	Moves       int                     `json:"moves"`
	Duration    float64                 `json:"duration_s"`
	Protocol    string                  `json:"protocol"`
	Origins     map[string]string       `json:"origins"`
	Flows       []flowEntry             `json:"flows"`
	Settings    map[string]settingValue `json:"settings"`
	Names       []nameEntry             `json:"names,omitempty"`
	Batteries   []batteryEntry          `json:"batteries,omitempty"`
	Radios      []radioEntry            `json:"radios,omitempty"`
	Changes     []changeEntry           `json:"changes,omitempty"`
	Absences    []absenceEntry          `json:"absences,omitempty"`
	Misbehaving []misbehaviourEntry     `json:"misbehaving,omitempty"`
	Positions   []positionEntry         `json:"positions,omitempty"`
	Warnings    []string                `json:"warnings"`
}

type settingValue struct {
	Value  any    `json:"value"`
	Unit   string `json:"unit"`
	Origin string `json:"origin"`
}

// nameEntry says which node an entry is about.
type nameEntry struct {
	Node trace.NodeID `json:"node"`
	Name string       `json:"name,omitempty"`
}

func (e nameEntry) label() string {
	if e.Name == "" {
		return fmt.Sprint(e.Node)
	}
	return fmt.Sprintf("%d (%s)", e.Node, e.Name)
}

type batteryEntry struct {
	nameEntry
	Initial trace.Joules `json:"initial_j"`
}

// radioEntry has null where the node's radio is like the others'.
type radioEntry struct {
	nameEntry
	Power          *trace.Watts `json:"tx_power_w"`
	RxThreshold    *trace.Watts `json:"rx_threshold_w"`
	SenseThreshold *trace.Watts `json:"sense_threshold_w"`
}

// Describe returns the view of s. What would keep it from being replayed is among the warnings.
func Describe(s *trace.Scenario, options Options) (*View, error) {
	v := newView(s, options.At)
	chosen := v.chooseProtocols(options)
	r := replay.Settings(s.Settings, chosen...)
	if err := r.Err(); err != nil {
		return nil, err
	}
	if err := v.addMisbehaviour(options.Seed); err != nil {
		return nil, err
	}
	v.addSettings(r.Entries())
	v.warn(r.Warnings()...)
	v.warn(replay.UnusedSettings(options.Settings, s, chosen)...)
	for _, gap := range s.Gaps {
		v.warn(gap.Error())
	}
	for _, protocol := range chosen {
		if len(options.Unplaced) > 0 { // what the engine says of the stand-in positions would be untrue
			break
		}
		if plan, err := replay.Prepare(s, protocol); err != nil {
			v.warn(strings.Split(err.Error(), "\n")...)
		} else {
			v.warn(plan.Warnings()...)
		}
	}
	v.addPositions(options)
	return v, nil
}

// SettingsTable lists what runs of s take under the chosen protocols, and where each value comes from.
func SettingsTable(s *trace.Scenario, chosen []protocols.Protocol) tables.Table {
	v := newView(s, nil)
	var names []string
	for _, protocol := range chosen {
		names = append(names, protocol.Name)
	}
	v.fields.Protocol = strings.Join(names, ", ")
	v.addSettings(replay.Settings(s.Settings, chosen...).Entries())
	return v.SettingsTable()
}

func newView(s *trace.Scenario, at []trace.Time) *View {
	v := &View{scenario: s, at: at, fields: viewFields{
		Version: tables.JSONVersion, Nodes: len(s.Nodes), Moves: len(s.Moves), Duration: s.Duration.Seconds(),
		Origins: map[string]string{"duration_s": s.DurationOrigin.String()}, Flows: describeFlows(s), Warnings: words.Distinct(s.Warnings),
		Changes: describeChanges(s), Absences: describeAbsences(s),
	}}
	for _, node := range s.Nodes {
		v.addNode(node)
	}
	return v
}

// Warnings returns what was assumed, and what would keep the scenario from being replayed.
func (v *View) Warnings() []string { return v.fields.Warnings }

func (v *View) warn(warnings ...string) {
	v.fields.Warnings = words.AppendNew(v.fields.Warnings, warnings...)
}

// chooseProtocols returns none if the scenario's own cannot be replayed.
func (v *View) chooseProtocols(options Options) []protocols.Protocol {
	s, f := v.scenario, &v.fields
	if options.Chosen != nil {
		f.Protocol, f.Origins["protocol"] = options.Chosen[0].Name, "--protocol"
		return options.Chosen
	}
	own, err := options.Known.Own(s)
	f.Protocol, f.Origins["protocol"] = cmp.Or(s.Protocol, own.Name), "default"
	if s.Protocol != "" {
		f.Origins["protocol"] = s.ProtocolOrigin.String()
	}
	if err != nil {
		v.warn(err.Error())
		return nil
	}
	return []protocols.Protocol{own}
}

func (v *View) addSettings(entries []setting.Entry) {
	v.entries, v.fields.Settings = entries, map[string]settingValue{}
	for _, e := range entries {
		v.fields.Settings[e.Key] = settingValue{e.Value, e.Unit, e.Origin.String()}
	}
}

func (v *View) addNode(node trace.Node) {
	f, who := &v.fields, nameEntry{node.ID, node.Name}
	if node.Name != "" {
		f.Names = append(f.Names, who)
	}
	if node.Battery > 0 {
		f.Batteries = append(f.Batteries, batteryEntry{who, node.Battery})
	}
	if r := node.Radio; r != (trace.NodeRadio{}) {
		f.Radios = append(f.Radios, radioEntry{who, positive(r.Power), positive(r.RxThreshold), positive(r.SenseThreshold)})
	}
}
