package papers

import "github.com/nsreplay/nsreplay/analyze"

// Outcome is all that was found of one paper, shaped as its JSON.
type Outcome struct {
	ID          string `json:"id"`
	Title       string `json:"title,omitempty"`
	Authors     string `json:"authors,omitempty"`
	Provisional bool   `json:"provisional"` // from fewer or shorter runs than the paper calls for
	FileDigest  string `json:"file_sha256"`

	Unstated   *Unstated        `json:"unstated,omitempty"` // nil if no ranges were drawn from
	Claims     []Finding        `json:"claims"`
	Runs       int              `json:"runs"`
	Failures   []Failure        `json:"failed_runs"`
	Parameters []Parameter      `json:"parameters"`
	Notes      []string         `json:"notes,omitempty"`
	Warnings   []string         `json:"warnings"`
	Figures    []analyze.Figure `json:"figures,omitempty"`
	// Names are the printed names of a user's own protocols.
	Names analyze.Names `json:"printed_names,omitempty"`
}

// AllClaims returns each claim, and after it its further readings.
func (o Outcome) AllClaims() (all []Finding) {
	for _, f := range o.Claims {
		all = append(append(all, f), f.FurtherReadings...)
	}
	return all
}

// Failure is a run that gave no result.
type Failure struct {
	Cause   string `json:"cause"`
	Command string `json:"command"` // repeats it
}

// Parameter is one setting of the experiment.
type Parameter struct {
	Key    string `json:"key"`
	Value  string `json:"value"`
	Unit   string `json:"unit,omitempty"`
	Origin string `json:"origin"` // "stated" by the paper, "assumed", or both where some values are each
}

// Finding is the judgement of one claim.
type Finding struct {
	ID           string      `json:"id"`
	Says         string      `json:"says"`
	Place        string      `json:"place,omitempty"` // in the paper
	Kind         Kind        `json:"kind"`
	Protocol     string      `json:"protocol"`
	Baseline     string      `json:"baseline"`
	Metric       string      `json:"metric"`
	RelativeTo   string      `json:"relative_to"` // "baseline", "nodes", "points" or "level"
	Direction    string      `json:"direction"`   // that is claimed: "higher", "lower" or "same"
	Claimed      string      `json:"claimed"`
	ClaimedRange *[2]float64 `json:"claimed_range"`
	Effect
	Verdict Verdict `json:"verdict"`
	Remark  string  `json:"remark,omitempty"`
	// OverRanges is nil unless the claim was judged over ranges of what the paper leaves out.
	OverRanges *OverRanges `json:"over_ranges"`

	// The two means, over the claim's points, are in the metric's own unit. For a level, the baseline's is that level.
	ProtocolMean *float64 `json:"protocol_mean"`
	BaselineMean *float64 `json:"baseline_mean"`
	Unit         Unit     `json:"shown_in"`

	SurvivesHolm *bool `json:"survives_holm"` // nil if the verdict rests on no effect
	// Delivered is the change in packets received, since dropping traffic also saves energy.
	Delivered Effect `json:"delivered"`
	// Also is the effect on other metrics, by name.
	Also map[string]Aside `json:"also,omitempty"`

	Runs      int `json:"runs"`           // one for each protocol, point and seed
	Undefined int `json:"undefined_runs"` // of those: they failed or lack the metric, and are left out with their pair
	// Outlived is the share of the lives that were cut at the end of a run.
	Outlived    *float64      `json:"outlived,omitempty"`
	Points      []PointEffect `json:"points"`
	Sensitivity *Sensitivity  `json:"sensitivity"` // nil for runs that were made elsewhere

	// Parts are those of a ranking or a crossover. The claim's own numbers are then those of its weakest.
	Parts           []Finding `json:"parts,omitempty"`
	FurtherReadings []Finding `json:"further_readings,omitempty"`
}

// Unit is how a metric's values are shown to people: times Scale, and then Name.
type Unit struct {
	Name  string  `json:"name"`
	Scale float64 `json:"scale"`
}

// Aside is the effect on a metric that a claim is not about. Its means are over all the claim's points.
type Aside struct {
	ProtocolMean *float64 `json:"protocol_mean"`
	BaselineMean *float64 `json:"baseline_mean"`
	Effect
}

// PointEffect is the effect at one of a claim's points.
type PointEffect struct {
	At string `json:"at"`
	// Subtracted marks the points against which the others are set.
	Subtracted   bool     `json:"subtracted,omitempty"`
	ProtocolMean *float64 `json:"protocol_mean"`
	BaselineMean *float64 `json:"baseline_mean"`
	Effect
}

// Sensitivity is how a claim fares at one of its points, when one thing is changed at a time.
type Sensitivity struct {
	At string `json:"at"`
	Trial
	Alts []Trial `json:"alts"`
	// AltsAgree counts those that give the claim's verdict, or that of the point, and AltsUnclear those that give none.
	AltsAgree   int `json:"alts_agree"`
	AltsUnclear int `json:"alts_unclear"`
	// SurvivesAlts is true if all agree, false if any differs, and otherwise nil.
	SurvivesAlts *bool    `json:"survives_alts"`
	Switches     []Switch `json:"switches"`
	// Carrier is the switch that adds most to the effect, of those whose part excludes 0. It is nil if the point shows no effect.
	Carrier *string `json:"carrier"`
	// Placebos have the paper's idea made idle. What is left of the effect comes from the rest of the protocol.
	Placebos []Trial `json:"placebos,omitempty"`
}

// Trial is a claim judged under one reading.
type Trial struct {
	Name string `json:"name,omitempty"`
	Effect
	Verdict Verdict `json:"verdict"`
	Differs bool    `json:"differs,omitempty"`
	// Delivered is the change in packets received, as in a Finding.
	Delivered Effect `json:"delivered"`
	// LosesTraffic says that over a tenth fewer packets are received than under the baseline.
	LosesTraffic bool `json:"loses_traffic,omitempty"`
}

// Switch is a claim judged with one mechanism off.
type Switch struct {
	Trial
	// Part is the effect with the mechanism less the effect without it, paired by seed.
	Part Effect `json:"part"`
	// Fired is how often the mechanism acts in a run, when it is on.
	Fired *float64 `json:"fired"`
}
