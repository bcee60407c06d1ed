package ns2objects

import (
	"math"
	"strconv"
	"strings"
)

// chance holds ns-2's random number generators, which give the same numbers here.
type chance struct {
	userSeed, heuristics int64
	common               *generator
	nextStream           state
	// followsUser says that nextStream comes from the user's seed, and not from one in the script.
	followsUser, used bool
	spareNormal       float64
	hasSpare          bool
}

func (c *chance) start(seed int64) *generator {
	c.userSeed, c.common = seed, &generator{instance: instance{class: "RNG"}, chance: c}
	c.common.seed(0)
	return c.common
}

// Random reports whether the script has drawn from a generator that follows the user's seed.
func (b *Builder) Random() bool { return b.chance.used }

// generator is an RNG object: a stream of MRG32k3a (L'Ecuyer, Operations Research 47, 1999).
type generator struct {
	instance
	chance         *chance
	now, substream state
	followsUser    bool
}

func (c *chance) newGenerator() *generator {
	g := &generator{instance: instance{class: "RNG"}, chance: c, now: c.nextStream, substream: c.nextStream, followsUser: c.followsUser}
	c.nextStream = c.nextStream.jump(streamJump)
	return g
}

// seed takes 0, for which ns-2 asks the clock, for the user's seed. The user's 1 is ns-2's own default.
func (g *generator) seed(seed int64) {
	if g.followsUser = seed == 0; g.followsUser {
		seed = g.chance.userSeed + g.chance.heuristics*1_000_003
		g.chance.heuristics++
	}
	word := uint64((seed-1)%(math.MaxInt32-1)+math.MaxInt32-1)%(math.MaxInt32-1) + 1
	g.now = state{{word, word, word}, {word, word, word}}
	g.substream, g.chance.nextStream, g.chance.followsUser = g.now, g.now.jump(streamJump), g.followsUser
}

func (g *generator) next() int64 {
	g.chance.used = g.chance.used || g.followsUser
	g.now = g.now.times(oneStep)
	difference := (g.now[0][2] + moduli[0] - g.now[1][2] - 1) % moduli[0]
	return int64(float64(difference+1) / float64(moduli[0]+1) * (1 << 31))
}

func (g *generator) uniform() float64 { return float64(g.next()) / math.MaxInt32 }

// normal is Marsaglia's polar method. Its second value serves the next call, on any generator.
func (g *generator) normal(mean, deviation float64) float64 {
	c := g.chance
	if c.hasSpare = !c.hasSpare; !c.hasSpare {
		return mean + deviation*c.spareNormal
	}
	for {
		x, y := 2*g.uniform()-1, 2*g.uniform()-1
		if square := x*x + y*y; square < 1 && square > 0 {
			scale := math.Sqrt(-2 * math.Log(square) / square)
			c.spareNormal = y * scale
			return mean + deviation*x*scale
		}
	}
}

func (g *generator) call(b *Builder, method string, args []string) (string, error) {
	numbers := []float64{0, 1}
	for i, arg := range args[:min(len(args), 2)] {
		numbers[i], _ = readAsNS2(arg, realValue)
	}
	if method == "seed" {
		return g.callSeed(b, args)
	}
	b.noteDraw(g)
	switch method {
	case "next-random":
		return strconv.FormatInt(g.next(), 10), nil
	case "uniform":
		return format(numbers[0] + float64((numbers[1]-numbers[0])*g.uniform())), nil
	case "integer", "testint":
		if numbers[0] < 1 {
			return "", b.Errorf("%s needs a bound of at least 1", method)
		}
		return strconv.FormatInt(g.next()%int64(min(numbers[0], math.MaxInt32)), 10), nil
	case "testdouble":
		return formatDrawn(numbers[0] * g.uniform()), nil
	case "exponential":
		if len(args) == 0 {
			numbers[0] = 1
		}
		return format(-numbers[0] * math.Log(g.uniform())), nil
	case "normal":
		return strconv.FormatFloat(g.normal(numbers[0], numbers[1]), 'g', 6, 64), nil
	case "lognormal":
		return strconv.FormatFloat(math.Exp(g.normal(numbers[0], numbers[1])), 'g', 6, 64), nil
	case "next-substream":
		g.substream = g.substream.jump(substreamJump)
		g.now = g.substream
	case "reset-start-substream":
		g.now = g.substream
	case "default":
		b.chance.common = g
	default:
		return "", b.unknownMethod("an RNG", method)
	}
	return "", nil
}

func (g *generator) callSeed(b *Builder, args []string) (string, error) {
	if len(args) == 0 {
		return strconv.FormatUint(g.now[0][0], 10), nil
	}
	number, _ := readAsNS2(args[len(args)-1], realValue)
	seed := int64(min(math.Abs(number), math.MaxInt32-1))
	switch args[0] {
	case "heuristic":
		seed = 0
	case "predef":
		b.WarnOnce("predef", "ns-2's table of predefined seeds is not here, so this generator gives other numbers from the same distribution")
		seed = 1 + (seed+1)*1_000_003
	}
	g.seed(seed)
	return "", nil
}

// noteDraw warns where ns-2's numbers cannot be repeated.
func (b *Builder) noteDraw(g *generator) {
	if g == b.chance.common && b.createdNodes > 0 && b.Running() {
		b.WarnOnce("shared", "ns-2's default generator also serves the MAC, so what the script draws from it during the run differs here")
	}
}

// NSRandom does what the command ns-random does.
func (b *Builder) NSRandom(args []string) (string, error) {
	g := b.chance.common
	if len(args) == 0 {
		return g.call(b, "next-random", nil)
	}
	if _, err := g.callSeed(b, args[:1]); err != nil {
		return "", err
	}
	return g.callSeed(b, nil)
}

func formatDrawn(number float64) string { return strconv.FormatFloat(number, 'e', 6, 64) }

// randomVariable is a RandomVariable object.
type randomVariable struct {
	instance
	source *generator
}

func (v *randomVariable) call(b *Builder, method string, args []string) (_ string, err error) {
	switch method {
	case "set":
		return v.access(b, args)
	case "use-rng":
		v.source, err = find[*generator](b, strings.Join(args, " "), "an RNG")
		if err != nil {
			v.source = b.chance.common
		}
		return "", err
	case "value":
		b.noteDraw(v.source)
		number, known := v.draw()
		if !known {
			return "", b.Errorf("%s is not modelled", v.class)
		}
		return formatDrawn(number), nil
	}
	return "", b.unknownMethod("a random variable", method)
}

func (v *randomVariable) draw() (number float64, known bool) {
	g, mean, shape := v.source, v.number("avg_"), v.number("shape_")
	switch strings.TrimPrefix(v.class, "RandomVariable/") {
	case "Uniform":
		return v.number("min_") + float64((v.number("max_")-v.number("min_"))*g.uniform()), true
	case "Constant":
		return v.number("val_"), true
	case "Exponential":
		return -mean * math.Log(g.uniform()), true
	case "Pareto":
		return mean * (shape - 1) / shape * math.Pow(g.uniform(), -1/shape), true
	case "ParetoII":
		return mean * (shape - 1) * (math.Pow(g.uniform(), -1/shape) - 1), true
	case "Normal":
		return g.normal(mean, v.number("std_")), true
	case "LogNormal":
		return math.Exp(g.normal(mean, v.number("std_"))), true
	}
	return 0, false
}
