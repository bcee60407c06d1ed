package analyze

import (
	"errors"
	"fmt"
)

// Row is one effect in a forest plot. Whatever is unknown is nil.
type Row struct {
	Group string `json:"group,omitempty"` // heads the rows that share it
	Label string `json:"label"`
	Note  string `json:"note,omitempty"` // a word or two, after the row

	Mean     *float64    `json:"mean"`
	Interval *[2]float64 `json:"ci95"`
	Spread   *[2]float64 `json:"spread,omitempty"`
	Claimed  *[2]float64 `json:"claimed,omitempty"`
	// Beside is the effect at the assumed values, if Mean is over ranges of them.
	Beside *float64 `json:"at_assumed,omitempty"`
}

// Values returns every value that r has.
func (r Row) Values() (values []float64) {
	for _, value := range []*float64{r.Mean, r.Beside} {
		if value != nil {
			values = append(values, *value)
		}
	}
	for _, span := range []*[2]float64{r.Interval, r.Spread, r.Claimed} {
		if span != nil {
			values = append(values, span[:]...)
		}
	}
	return values
}

func (p Panel) validateRows() error {
	if len(p.Rows) == 0 || len(p.Series) > 0 || len(p.References) > 0 || p.Y.Log {
		return errors.New("a forest plot needs rows, and takes no series, references or log axis")
	}
	for _, row := range p.Rows {
		if !drawable(row.Values()...) {
			return fmt.Errorf("the row %q has a value that cannot be drawn", row.Label)
		}
	}
	return nil
}
