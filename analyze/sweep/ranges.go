package sweep

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/samplemv"

	"github.com/nsreplay/nsreplay/trace"
)

// Range is the values from which a setting is drawn: some that are equally likely, or else the numbers between two.
type Range struct {
	Key      string
	Values   []string
	From, To float64
	Log      bool // each factor is equally likely, and not each step
	Whole    bool
	// With, if set, is the key of the range that this one is tied to. Both then take the same place in their ranges.
	With   string
	Origin trace.Origin
}

// Name is what tables and figures call the setting.
func (r Range) Name() string { return Varied{Key: r.Key}.Name() }

// IsDrawn reports whether r has a draw of its own: it is not tied, and has more than one value.
func (r Range) IsDrawn() bool { return r.With == "" && len(r.Values) != 1 }

// at returns the value below which the given share of draws falls.
func (r Range) at(share float64) string {
	if r.Values != nil {
		return r.Values[min(int(share*float64(len(r.Values))), len(r.Values)-1)]
	}
	to := r.To
	if r.Whole { // so that the last number has a stretch of its own
		to++
	}
	value := r.From + share*(to-r.From)
	if r.Log {
		value = r.From * math.Pow(to/r.From, share)
	}
	if r.Whole {
		value = math.Floor(value)
	} else { // four digits of the width, or of the value on a log scale, so that it can be read and typed
		size := r.To - r.From
		if r.Log {
			size = min(size, value)
		}
		decimals := max(0, 3-int(math.Floor(math.Log10(size))))
		value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'f', decimals, 64), 64)
	}
	return strconv.FormatFloat(min(max(value, r.From), r.To), 'f', -1, 64)
}

// Sample returns e.Draws values of all its ranges, as a Latin hypercube: each range is cut into that many equally
// likely parts, and each part is used once. Another batch gives other draws.
func (e *Experiment) Sample(batch int) []trace.Settings {
	shares := mat.NewDense(e.Draws, len(e.Ranges), nil)
	source := rand.NewPCG(uint64(e.FirstSeed), uint64(batch))
	samplemv.LatinHypercube{Q: distmv.NewUnitUniform(len(e.Ranges), source), Src: source}.Sample(shares)
	draws := make([]trace.Settings, e.Draws)
	for i := range draws {
		draws[i] = trace.Settings{}
		for _, r := range e.Ranges {
			column := slices.IndexFunc(e.Ranges, func(other Range) bool { return other.Key == r.leader() })
			draws[i][r.Key] = trace.Setting{Value: r.at(shares.At(i, column)), Origin: r.Origin}
		}
	}
	return draws
}

// CheckRanges refuses a range of an unknown setting, or one that has a value which its setting cannot take.
func (p *Plan) CheckRanges() error {
	usual := p.settingsAt(p.Centre())
	for _, r := range p.Ranges {
		usual[r.Key] = trace.Setting{Value: r.at(0.5), Origin: r.Origin}
	}
	read := p.read(usual, p.chosen...).Keys()
	for _, r := range p.Ranges {
		for _, share := range r.extremes() {
			settings := maps.Clone(usual)
			for _, other := range p.Ranges {
				if other.leader() == r.leader() {
					settings[other.Key] = trace.Setting{Value: other.at(share), Origin: other.Origin}
				}
			}
			reader := p.read(settings, p.Known.All()...)
			if err := errors.Join(reader.Err(), reader.Unknown()); err != nil {
				return err
			}
		}
		if !slices.Contains(read, r.Key) {
			p.warn(r.Origin.Sprintf("%s has no effect on the chosen protocols", r.Key))
		}
	}
	return nil
}

func (r Range) leader() string { return cmp.Or(r.With, r.Key) }

// extremes returns the shares at which r has its two ends, or each value of its list.
func (r Range) extremes() (shares []float64) {
	if r.Values == nil {
		return []float64{0, 1}
	}
	for i := range r.Values {
		shares = append(shares, (float64(i)+0.5)/float64(len(r.Values)))
	}
	return shares
}
