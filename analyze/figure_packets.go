package analyze

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// coarseBits joins a histogram's buckets in eights, each about 2% wide.
const coarseBits = 3

// coarseHistogram is small enough to keep for each of many runs.
type coarseHistogram struct {
	counts        []uint32
	lowest, count int
}

func (h *histogram) coarse() coarseHistogram {
	c := coarseHistogram{lowest: h.lowest >> coarseBits, count: h.count}
	c.counts = make([]uint32, (h.lowest+len(h.buckets)-1)>>coarseBits-c.lowest+1)
	for i, b := range h.buckets {
		c.counts[(h.lowest+i)>>coarseBits-c.lowest] += uint32(b.count)
	}
	return c
}

// delayCDF shows the share of received packets that took less than each delay. Its
// points lie on the edges of the histograms' buckets, where that share is exact.
func delayCDF(groups []Group) Panel {
	const mostPoints = 200
	panel := Panel{Kind: Lines, X: Axis{Label: "Delay (ms)", Log: true}, Y: Axis{Label: "Received packets (%)", Limit: 100}}
	first, last := math.MaxInt, 0
	for _, g := range groups {
		for _, r := range g.Results {
			if h := r.delays; h.count > 0 {
				first, last = min(first, h.lowest), max(last, h.lowest+len(h.counts))
			}
		}
	}
	if last == 0 {
		return panel
	}
	stride := (last-first)/mostPoints + 1
	for _, g := range groups {
		shares := make([][]float64, (last-first+stride-1)/stride+1)
		for _, r := range g.Results {
			h, next, below := r.delays, 0, 0
			for i := 0; i < len(shares) && h.count > 0; i++ {
				for ; next < len(h.counts) && h.lowest+next < first+i*stride; next++ {
					below += int(h.counts[next])
				}
				shares[i] = append(shares[i], 100*float64(below)/float64(h.count))
			}
		}
		series := g.series()
		for i, values := range shares {
			edge := math.Float64frombits(uint64(first+i*stride) << (52 - bucketBits + coarseBits))
			series.Points = append(series.Points, Point{edge / 1e6, EstimateOf(values)})
		}
		panel.Series = append(panel.Series, series)
	}
	return panel
}

// withoutFlatTail ends the X axis of a CDF where every curve has reached 99%. A few slow packets would
// otherwise take most of its width, with nothing to see there.
func withoutFlatTail(cdf Figure) Figure {
	const nearlyAll = 99
	first, end, last := math.Inf(1), 0.0, 0.0
	for _, panel := range cdf.Panels {
		for _, s := range panel.Series {
			if i := slices.IndexFunc(s.Points, func(p Point) bool { return p.Mean >= nearlyAll }); i >= 0 {
				first, end, last = min(first, s.Points[0].X), max(end, s.Points[i].X), max(last, s.Points[len(s.Points)-1].X)
			}
		}
	}
	decade := math.Pow10(int(math.Floor(math.Log10(max(end, 1e-9)))))
	for _, multiple := range []float64{2, 5, 10} {
		if end <= multiple*decade {
			end = multiple * decade
			break
		}
	}
	if end <= first || end >= last {
		return cdf
	}
	for i := range cdf.Panels {
		cdf.Panels[i].X.Max = &end
	}
	cdf.Caption += " The axis ends once every curve has passed 99%."
	return cdf
}

// lossLabels returns the ways in which packets failed to arrive, commonest first. The rare ones are left to a last label.
func lossLabels(groups []Group) []string {
	const most = 8
	counts := map[string]int{}
	for _, g := range groups {
		for _, r := range g.Results {
			for _, fate := range r.Fates {
				if fate.Class != Delivered && fate.Count > 0 {
					counts[fate.Label()] += fate.Count
				}
			}
		}
	}
	labels := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	if len(labels) > most {
		return append(labels[:most-1], "other")
	}
	return labels
}

// losses shows how the packets that did not arrive ended, as shares of those sent.
func losses(labels []string, groups []Group) Panel {
	panel := Panel{Kind: StackedBars, X: Axis{Categories: labels}, Y: Axis{Label: "Packets not delivered (%)", Limit: 100}}
	for _, g := range groups {
		shares := make([][]float64, len(labels))
		var totals []float64
		for _, r := range g.Results {
			counts, sent, lost := make([]int, len(labels)), 0, 0
			for _, fate := range r.Fates {
				if sent += fate.Count; fate.Class == Delivered || fate.Count == 0 {
					continue
				}
				place := slices.Index(labels, fate.Label())
				if lost += fate.Count; place < 0 {
					place = len(labels) - 1
				}
				counts[place] += fate.Count
			}
			if sent == 0 {
				continue
			}
			for i, count := range counts {
				shares[i] = append(shares[i], 100*float64(count)/float64(sent))
			}
			totals = append(totals, 100*float64(lost)/float64(sent))
		}
		series := g.series()
		for i, values := range shares {
			series.Points = append(series.Points, Point{float64(i), EstimateOf(values)})
		}
		series.Total = EstimateOf(totals)
		panel.Series = append(panel.Series, series)
	}
	return panel
}
