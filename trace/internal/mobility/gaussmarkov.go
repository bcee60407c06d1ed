package mobility

import (
	"iter"
	"math"
	"math/rand/v2"

	"github.com/nsreplay/nsreplay/trace"
)

// GaussMarkov is movement whose speed and heading drift about their means. The border reflects it like a mirror.
type GaussMarkov struct {
	MinSpeed, MaxSpeed float64    // m/s; three standard deviations either side of the mean, where the speed is clipped
	Memory             float64    // the correlation between one step's speed, or heading, and the next's
	Swerve             float64    // the heading's standard deviation, in degrees
	Step               trace.Time // between changes
}

// Moves yields one node's moves before until, without its id.
func (g GaussMarkov) Moves(area Area, here trace.Position, until trace.Time, random *rand.Rand) iter.Seq[trace.Move] {
	drift := func(z float64) float64 {
		return float64(g.Memory*z) + float64(math.Sqrt(1-float64(g.Memory*g.Memory))*random.NormFloat64())
	}
	return func(yield func(trace.Move) bool) {
		// haste and swerve are standard normal from the start, so there is no warm-up.
		course, haste, swerve := 2*math.Pi*random.Float64(), random.NormFloat64(), random.NormFloat64()
		for step := trace.Time(0); step < until && g.MaxSpeed > 0; step += g.Step {
			speed := g.MinSpeed + float64((g.MaxSpeed-g.MinSpeed)*max(0, min(1, 0.5+haste/6)))
			for at, left := step, speed*g.Step.Seconds(); left > 0 && at < until; {
				heading := course + float64(swerve*g.Swerve*(math.Pi/180))
				to, distance := area.ahead(here, heading, left)
				if !yield(trace.Move{At: at, Target: to, Speed: speed}) {
					return
				}
				here, left, at = to, left-distance, min(at+trace.Seconds(distance/speed), step+g.Step)
				dy, dx := math.Sincos(heading)
				if untilBorder(here.X, dx, area.Width) == 0 {
					course, swerve = math.Pi-course, -swerve
				}
				if untilBorder(here.Y, dy, area.Height) == 0 {
					course, swerve = -course, -swerve
				}
			}
			haste, swerve = drift(haste), drift(swerve)
		}
	}
}
