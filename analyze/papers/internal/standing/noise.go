package standing

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Effects such as those on delay have heavy tails, and some draws are far noisier than others. One wild draw would
// rule any variance, so all here goes by percentiles and ranks.

// percentile interpolates between the two nearest values.
func percentile(values []float64, share float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	place := min(max(share*float64(len(sorted)+1)-1, 0), float64(len(sorted)-1))
	below, above := sorted[int(place)], sorted[int(math.Ceil(place))]
	return below + float64((above-below)*(place-math.Floor(place)))
}

// farthestMove is how many times its own noise a draw may be moved. So one whose seeds agree stays where it is.
const farthestMove = 2.5

// withoutNoise moves each draw's effect toward the median, by the share of its distance that is seed noise.
// The two sides are treated apart, since one is often far longer and noisier.
func withoutNoise(draws []Draw) []float64 {
	effects := effectsOf(draws)
	median := percentile(effects, 0.5)
	denoised := slices.Clone(effects)
	for _, side := range []struct{ sign, edge float64 }{{-1, 0.1}, {+1, 0.9}} {
		var members []int
		var noises []float64
		for i, d := range draws {
			if side.sign*(d.Effect-median) > 0 {
				members = append(members, i)
				noises = append(noises, d.noise())
			}
		}
		reach := math.Abs(percentile(effects, side.edge) - median)
		if members == nil || reach == 0 {
			continue
		}
		kept := math.Sqrt(max(0, 1-math.Pow(sureNoise(noises)/reach, 2)))
		for k, i := range members {
			move := min((1-kept)*math.Abs(effects[i]-median), farthestMove*noises[k])
			denoised[i] -= side.sign * move
		}
	}
	return denoised
}

// sureNoise returns how far noise alone surely reaches, from the median to the 10th or 90th percentile. Half the
// difference of two seeds varies as their mean does, so that is the 80th percentile of their sizes. Its lower
// confidence bound is taken: to remove noise that is not there would make a claim hold that does not.
func sureNoise(sizes []float64) float64 {
	const share, standardErrors = 0.8, 2.33 // for 99%
	return percentile(sizes, share-standardErrors*math.Sqrt(share*(1-share)/float64(len(sizes))))
}

// likeness tests whether the two seeds of one draw are more alike than seeds of different draws. It is the t
// statistic of the products of their ranks, which holds even if some draws are noisier than others.
func likeness(draws []Draw) float64 {
	seeds := make([]float64, 0, 2*len(draws))
	for _, d := range draws {
		seeds = append(seeds, d.Seeds[:]...)
	}
	ranked := centredRanks(seeds)
	products := make([]float64, len(draws))
	for i := range products {
		products[i] = ranked[2*i] * ranked[2*i+1]
	}
	mean, deviation := stat.MeanStdDev(products, nil)
	if mean == 0 {
		return 0
	}
	return mean / max(deviation, 1e-6*math.Abs(mean)) * math.Sqrt(float64(len(draws)))
}

// centredRanks returns each value's rank less the mean rank. Equal values share one.
func centredRanks(values []float64) []float64 {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	ranks := make([]float64, len(values))
	for first := 0; first < len(order); {
		last := first
		for last+1 < len(order) && values[order[last+1]] == values[order[first]] {
			last++
		}
		for _, i := range order[first : last+1] {
			ranks[i] = float64(first+last-len(order)+1) / 2
		}
		first = last + 1
	}
	return ranks
}
