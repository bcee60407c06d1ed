package papers

import (
	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/papers/internal/standing"
)

// Standing is how a claim fares over the ranges of what its paper leaves out.
type Standing string

// The standings. The first that fits decides.
const (
	Negligible = Standing(standing.Negligible) // the interval lies within 1% of 0, and the spread within 2%
	Holds      = Standing(standing.Holds)      // the interval and the spread lie on the claimed side
	Fails      = Standing(standing.Fails)      // both lie on the other
	Depends    = Standing(standing.Depends)    // the draws differ by more than seed noise, and the spread includes 0
	Undecided  = Standing(standing.Undecided)
)

// OverRanges is a claim judged over draws from the ranges. Unlike a [Finding]'s, its effects count the claimed
// direction as positive.
type OverRanges struct {
	Standing Standing `json:"standing"`
	// Positive is the change that counts as positive: "higher" or "lower".
	Positive string      `json:"positive"`
	Mean     *float64    `json:"mean"`
	CI95     *[2]float64 `json:"ci95"`
	// Spread is the 10th and 90th percentiles of the draws' effects, with seed noise removed.
	Spread *[2]float64 `json:"spread"`
	// Draws have an effect. Under Undefined more, a run failed or lacks the metric, or the baseline's mean is 0.
	Draws     int `json:"draws"`
	Undefined int `json:"undefined_draws"`
	// Size is "smaller", "as claimed" or "larger", for a claim that holds and has one.
	Size string `json:"size,omitempty"`
	// Slight says that it holds or fails by a mean of under 1%.
	Slight bool `json:"slight,omitempty"`

	// Driver is the key of the setting that best explains how the draws differ.
	Driver        *string `json:"driver"`
	DriverIsClear bool    `json:"driver_is_clear"`
	// Turn says at which of its values the claimed direction mostly holds, if it depends on the driver.
	Turn string `json:"turn,omitempty"`
	// MoreDraws would probably decide an undecided claim. It is nil if even 10,000 would not.
	MoreDraws *int `json:"more_draws,omitempty"`

	BestCase *BestCase `json:"best_case"`
	// OneStudy is the share of studies of the paper's own size that would show the claimed effect or more.
	OneStudy *float64 `json:"one_study"`

	against *analyze.Panel // the driver, if the claim depends on it
}

// BestCase is the most favourable draw, run again on new seeds.
type BestCase struct {
	Settings map[string]string `json:"settings"`
	At       string            `json:"at"`
	Effect
	Verdict      Verdict `json:"verdict"`
	Delivered    Effect  `json:"delivered"`
	LosesTraffic bool    `json:"loses_traffic,omitempty"`
}

// Unstated is the ranges of what a paper leaves out, and how the draws from them were screened.
type Unstated struct {
	Ranges []Parameter   `json:"ranges"` // whose Origin says how each is drawn
	Facts  []FactFinding `json:"facts,omitempty"`
	Draws  int           `json:"draws"`
	Tried  int           `json:"tried"`
	Kept   float64       `json:"kept"` // the share of those tried that fit every fact
}

// FactFinding is something that a paper prints of its baseline, beside what the draws gave.
type FactFinding struct {
	Says    string      `json:"says"`
	Metric  string      `json:"metric"`
	Between *[2]float64 `json:"between"` // nil if it screens no draw
	Printed *float64    `json:"printed"`
	Fit     *float64    `json:"fit"`   // the share of the draws tried
	Found   *[3]float64 `json:"found"` // the lowest, the median and the highest
}
