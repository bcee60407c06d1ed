package radio

import (
	"math"

	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay/internal/simulator"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// nakagami is ns-2's Propagation/Nakagami. The mean power falls from its free-space value at 1 m, with one exponent
// in each of three zones. Fading gives each frame at each node a gamma-distributed power with that mean, and with the
// shape m of one of three other zones.
type nakagami struct {
	chosen, fades bool

	exponents    [3]float64
	laws         [3]*powerLaw // of the distance²
	exponentEnds [2]float64   // distance² at which a zone ends
	scales       [3]float64   // so that the zones meet with no jump
	shapes       [3]gamma
	shapeEnds    [2]float64 // distance² too
}

// readNakagami declares the model's settings, and reads them if it is the one chosen.
func readNakagami(r *setting.Reader, chosen bool) nakagami {
	number := func(key, value, unit, help string, low, high float64) float64 {
		if key = "radio.nakagami_" + key; !chosen {
			r.Pass(key)
			return 0
		}
		return r.Float(simulator.NS2.Spec(key, value, unit, help), low, high)
	}
	exponent := func(key, value, help string) float64 { return number(key, value, "", help, 0.1, 20) }
	shape := func(key, value, help string) float64 { return number(key, value, "", help, 0.1, 1e4) }
	end := func(key, value, help string) float64 { return math.Pow(number(key, value, "m", help, 0, 1e9), 2) }
	n := nakagami{chosen: chosen}
	n.exponents = [3]float64{
		exponent("gamma0", "1.9", "path loss exponent in the near zone (gamma0_)"),
		exponent("gamma1", "3.8", "in the middle zone (gamma1_)"),
		exponent("gamma2", "3.8", "in the far zone (gamma2_)"),
	}
	n.exponentEnds = [2]float64{
		end("d0_gamma", "200", "where the exponent's near zone ends (d0_gamma_)"),
		end("d1_gamma", "500", "where its middle zone ends (d1_gamma_)"),
	}
	shapes := [3]float64{
		shape("m0", "1.5", "shape of the fading in the near zone; 1 is Rayleigh's (m0_)"),
		shape("m1", "0.75", "in the middle zone (m1_)"),
		shape("m2", "0.75", "in the far zone (m2_)"),
	}
	n.shapeEnds = [2]float64{
		end("d0_m", "80", "where the shape's near zone ends (d0_m_)"),
		end("d1_m", "200", "where its middle zone ends (d1_m_)"),
	}
	const fading = "radio.nakagami_fading"
	if !chosen {
		r.Pass(fading)
		return n
	}
	n.fades = r.Bool(setting.Spec{Key: fading, Default: "true", Source: setting.Assumed,
		Help: "draw each signal's power; ns-2's default is false (use_nakagami_dist_)"})
	if n.exponentEnds[1] < n.exponentEnds[0] {
		r.Refuse("radio.nakagami_d1_gamma", "it is below radio.nakagami_d0_gamma, so the zones overlap")
	}
	n.scales[0] = 1
	for zone, end := range n.exponentEnds {
		n.exponentEnds[zone] = max(end, 1)
		n.scales[zone+1] = n.scales[zone] * math.Pow(max(end, 1), (n.exponents[zone+1]-n.exponents[zone])/2)
	}
	for zone, m := range shapes {
		n.shapes[zone], n.laws[zone] = newGamma(m), newPowerLaw(-n.exponents[zone]/2)
	}
	return n
}

// zoneOf returns which of three zones holds a distance. A zone includes its end.
func zoneOf(distanceSquared float64, ends [2]float64) int {
	switch {
	case distanceSquared <= ends[0]:
		return 0
	case distanceSquared <= ends[1]:
		return 1
	}
	return 2
}

// decay returns the mean power at a distance, over that at 1 m. On one spot, ns-2 takes that.
func (n *nakagami) decay(distanceSquared float64) float64 {
	if distanceSquared == 0 {
		return 1
	}
	zone := zoneOf(distanceSquared, n.exponentEnds)
	return n.scales[zone] * n.laws[zone].of(distanceSquared)
}

// distanceOf is the inverse of decay.
func (n *nakagami) distanceOf(decay float64) float64 {
	zone := 0
	for zone < len(n.exponentEnds) && decay < n.decay(n.exponentEnds[zone]) {
		zone++
	}
	return math.Pow(n.scales[zone]/decay, 1/n.exponents[zone])
}

// highestGain returns a factor on the mean power that fading exceeds less than once in 10^12 draws.
func (n *nakagami) highestGain() float64 {
	highest := 1.0
	if n.fades {
		for _, shape := range n.shapes {
			highest = max(highest, shape.highest)
		}
	}
	return highest
}

// meanPath is the way from a sender to one node, before fading.
type meanPath struct {
	node  protocols.Address
	zone  int32 // of the shape
	delay trace.Time
	gain  float64
}

// stillPaths are a sender's paths, good while no node moves.
type stillPaths struct {
	edition int // of the field's index; 0 if nothing is kept
	since   trace.Time
	paths   []meanPath
}

// fade is Signals under Nakagami's model.
func (m *Medium) fade(sender protocols.Address, now trace.Time, power trace.Watts) []Signal {
	n, weakest := &m.config.nakagami, m.config.weakest
	signals := m.scratch[:0]
	for _, path := range m.pathsFrom(sender, now) {
		received := power * trace.Watts(path.gain)
		if m.losses != nil {
			received *= trace.Watts(m.config.systemLoss / m.losses[path.node])
		}
		if shape := &n.shapes[path.zone]; n.fades && received*trace.Watts(shape.highest) >= weakest {
			received *= trace.Watts(shape.draw(m.noise, float64(weakest/received)))
		}
		if received >= weakest {
			signals = append(signals, Signal{Node: path.node, Delay: path.delay, Power: received})
		}
	}
	m.scratch = signals
	return signals
}

func (m *Medium) pathsFrom(sender protocols.Address, now trace.Time) []meanPath {
	if m.paths == nil {
		m.paths = make([]stillPaths, len(m.still)+1) // the last is for lists that are not kept
	}
	stillFrom, kept := m.field.StillFrom(), &m.paths[sender]
	if kept.edition == m.field.Edition(now) && kept.since >= stillFrom {
		return kept.paths
	}
	near := m.field.Near(sender, now)
	if now < stillFrom || len(near) > longestKeptList {
		kept = &m.paths[len(m.still)]
	}
	n, from := &m.config.nakagami, m.field.Position(sender, now)
	*kept = stillPaths{edition: m.field.Edition(now), since: now, paths: kept.paths[:0]}
	for _, node := range near {
		distanceSquared := from.DistanceSquared(m.field.Position(node, now))
		kept.paths = append(kept.paths, meanPath{
			node: node, zone: int32(zoneOf(distanceSquared, n.shapeEnds)),
			delay: m.rounding.Delay(distanceSquared), gain: m.loss.freeSpace * n.decay(distanceSquared),
		})
	}
	return kept.paths
}
