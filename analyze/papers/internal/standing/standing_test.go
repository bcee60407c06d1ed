package standing

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// shape has a median of 0, and a 90th percentile of 1.
type shape func(share float64) float64

func scaled(quantile func(float64) float64) shape {
	median, top := quantile(0.5), quantile(0.9)
	return func(share float64) float64 { return (quantile(share) - median) / (top - median) }
}

var (
	normal = scaled(distuv.UnitNormal.Quantile)
	// Student's t with 2 degrees of freedom, whose variance is infinite.
	heavy  = scaled(func(p float64) float64 { return (2*p - 1) / math.Sqrt(2*p*(1-p)) })
	skewed = scaled(func(p float64) float64 { return math.Exp(distuv.UnitNormal.Quantile(p)) })
	shapes = map[string]shape{"normal": normal, "heavy": heavy, "skewed": skewed}
)

// world is true effects of median + spread * truth, each seen through two seeds' noise.
type world struct {
	median, spread, noise float64
	truth, seed           shape
	unevenNoise           bool
}

func (w world) draws(random *rand.Rand, count int) []Draw {
	draws := make([]Draw, count)
	for i := range draws {
		effect, noise := w.median+w.spread*w.truth(random.Float64()), w.noise
		if w.unevenNoise {
			noise *= math.Exp(random.NormFloat64())
		}
		first, second := noise*w.seed(random.Float64()), noise*w.seed(random.Float64())
		draws[i] = around(effect+(first+second)/2, (first-second)/2)
	}
	return draws
}

func around(effect, noise float64) Draw {
	return Draw{effect, [2]float64{effect - noise, effect + noise}}
}

const trials = 400

func (w world) shares() map[Standing]float64 {
	random, shares := rand.New(rand.NewPCG(1, 2)), map[Standing]float64{}
	for range trials {
		shares[Summarize(w.draws(random, 48)).Judge(Directional())] += 1.0 / trials
	}
	return shares
}

func eachShape(visit func(name string, w world)) {
	for truthName, truth := range shapes {
		for seedName, seed := range map[string]shape{"normal": normal, "heavy": heavy} {
			for _, uneven := range []bool{false, true} {
				visit(fmt.Sprintf("%s effects, %s noise (uneven: %v)", truthName, seedName, uneven), world{truth: truth, seed: seed, unevenNoise: uneven})
			}
		}
	}
}

func TestEachStandingIsReached(t *testing.T) {
	eachShape(func(name string, w world) {
		for want, sizes := range map[Standing][3]float64{
			Negligible: {0, 0.002, 0.002}, Holds: {0.3, 0.05, 0.05}, Fails: {-0.3, 0.05, 0.05}, Depends: {0, 0.2, 0.05}, Undecided: {0, 0, 0.2},
		} {
			w.median, w.spread, w.noise = sizes[0], sizes[1], sizes[2]
			if got := w.shares(); got[want] < 0.85 {
				t.Errorf("%s: got %v, want %s", name, got, want)
			}
		}
	})
}

// The claim is wrong in these worlds: it is false under a fifth of the draws, a third, or half.
func TestHoldsOrFailsIsSeldomWrong(t *testing.T) {
	worst := 0.0
	eachShape(func(name string, w world) {
		for _, against := range []float64{0.2, 1.0 / 3, 0.5} {
			for _, noise := range []float64{0, 0.05, 0.1, 0.2, 0.4} {
				w.spread, w.noise = 0.1, noise
				w.median = -w.spread * w.truth(against)
				holds := w.shares()[Holds]
				w.median = -w.spread * w.truth(1-against)
				fails := w.shares()[Fails]
				worst = max(worst, holds, fails)
				if holds > 0.05 || fails > 0.05 {
					t.Errorf("%s, %.2f against, noise %g: holds %.3f, fails %.3f", name, against, noise, holds, fails)
				}
			}
		}
	})
	t.Logf("at worst %.1f%%", 100*worst)
}

func TestNoiseAloneIsAlmostNeverADependence(t *testing.T) {
	eachShape(func(name string, w world) {
		w.noise = 0.1
		if got := w.shares(); got[Depends]+got[Holds]+got[Fails] > 0.02 {
			t.Errorf("%s: got %v", name, got)
		}
	})
}

// True effects reach 0.1 from their median. Seen through noise of 0.2, they reach 0.173.
func TestSeedNoiseIsTakenOutOfTheSpread(t *testing.T) {
	for _, c := range []struct {
		noise     float64
		draws     int
		low, high float64
	}{{0, 48, 0.097, 0.107}, {0.2, 48, 0.1, 0.16}, {0.2, 4800, 0.095, 0.115}} {
		random, reach, repeats := rand.New(rand.NewPCG(3, 4)), 0.0, 20_000/c.draws
		for range repeats {
			s := Summarize(world{spread: 0.1, noise: c.noise, truth: normal, seed: normal}.draws(random, c.draws))
			reach += (s.Spread[1] - s.Spread[0]) / 2 / float64(repeats)
		}
		if reach < c.low || reach > c.high {
			t.Errorf("%d draws with noise %g reach %.3f", c.draws, c.noise, reach)
		}
	}
}

func TestTheIntervalCoversTheMean(t *testing.T) {
	random, misses := rand.New(rand.NewPCG(5, 6)), 0
	for range 2000 {
		if !Summarize(world{median: 0.2, spread: 0.1, noise: 0.1, truth: normal, seed: heavy}.draws(random, 48)).Interval.reaches(0.2) {
			misses++
		}
	}
	if misses < 60 || misses > 130 { // 100 are expected
		t.Errorf("%d of 2000 intervals miss the mean", misses)
	}
}

func TestTheDriverAndItsTurnAreFound(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	factors := []Factor{{}, {Unordered: true}, {}, {}}
	var byNumber, byChoice, byChance []Draw
	for i := range 48 {
		values := []float64{random.Float64(), float64(i % 3), float64(i), 5}
		for k, value := range values {
			factors[k].Values = append(factors[k].Values, value)
		}
		noise := 0.001 * random.NormFloat64()
		byNumber = append(byNumber, around(0.01*(29.5-values[2])+noise, noise))
		byChoice = append(byChoice, around([]float64{-0.1, 0.1, -0.1}[i%3]+noise, noise))
		byChance = append(byChance, around(noise, noise))
	}
	describe := func(draws []Draw) string {
		s := Summarize(draws)
		driver, isClear := s.Driver(factors)
		if !isClear {
			return "none"
		}
		turn, found := s.Turn(factors[driver], Directional())
		return fmt.Sprint(driver, turn, found)
	}
	for want, draws := range map[string][]Draw{"2 {29 30 false []} true": byNumber, "1 {0 0 false [1]} true": byChoice, "none": byChance} {
		if got := describe(draws); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// One run's effect is 0.1, give or take 0.1, so it is above 0 five times in six. The mean of nine nearly always is.
func TestALargerStudyIsSurer(t *testing.T) {
	s := Summarize(world{median: 0.1, noise: 0.128, truth: normal, seed: normal}.draws(rand.New(rand.NewPCG(9, 10)), 4800))
	positive := func(effect float64) bool { return effect > 0 }
	if one, nine := s.OneStudy(1, positive), s.OneStudy(9, positive); math.Abs(one-0.84) > 0.02 || nine < 0.96 {
		t.Errorf("%.3f of single runs show it, and %.3f of studies of nine", one, nine)
	}
}

func TestMoreDrawsWouldDecide(t *testing.T) {
	w, random := world{spread: 0.1, noise: 0.2, truth: normal, seed: normal}, rand.New(rand.NewPCG(11, 12))
	asked, decided := 0, 0
	for range 100 {
		s := Summarize(w.draws(random, 48))
		if more, would := s.MoreDraws(Directional()); would && s.Judge(Directional()) == Undecided {
			asked++
			if Summarize(w.draws(random, 48+more)).Judge(Directional()) == Depends {
				decided++
			}
		}
	}
	if asked < 30 || 2*decided < asked {
		t.Errorf("the draws asked for decided %d of %d", decided, asked)
	}
}
