package generate

import (
	"cmp"
	"fmt"

	"github.com/nsreplay/nsreplay/trace"
)

// Bounds beside those of package trace. They keep every draw short.
const (
	maxFlows  = 100_000
	maxSpeed  = 1e6 // m/s
	maxRate   = 1e9 // packets per second
	maxBlocks = 10_000
	maxSwerve = 360 // degrees
	maxAspect = 100
	minStep   = trace.Millisecond
)

// fault is a value that cannot be used, under its name in [Read].
type fault struct{ name, cause string }

func (f *fault) Error() string { return Section + f.name + ": " + f.cause }

func faultIf(bad bool, name, format string, args ...any) *fault {
	if !bad {
		return nil
	}
	return &fault{name, fmt.Sprintf(format, args...)}
}

func within[T int | float64](name string, value, low, high T) *fault {
	inside := value >= low && value <= high // which NaN is not
	return faultIf(!inside, name, "%v is out of range: it must be from %v to %v", value, low, high)
}

func (spec Spec) check() *fault {
	found := cmp.Or(
		within("nodes", spec.Nodes, 1, trace.MaxNodes),
		within("width", spec.Area.Width, 0, trace.MaxCoordinate),
		within("height", spec.Area.Height, 0, trace.MaxCoordinate),
		faultIf(spec.Area.Width+spec.Area.Height == 0, "width", "the area needs a width or a height"),
		faultIf(spec.Duration <= 0 || spec.Duration > trace.MaxDuration, "duration", "it must be above 0 and at most %v", trace.MaxDuration),
		faultIf(spec.Placement > Cells, "placement", "there is no such placement"),
		spec.Traffic.check(spec.Nodes))
	if found == nil && spec.Movement != nil {
		return spec.Movement.check(spec)
	}
	return found
}

// checkRoom is for movement that turns at the border, and so cannot keep to a line.
func (a Area) checkRoom() *fault {
	const cause = "this movement needs at least 1 m"
	return cmp.Or(faultIf(a.Width < 1, "width", cause), faultIf(a.Height < 1, "height", cause))
}

func checkSpeeds(low, high float64) *fault {
	return cmp.Or(within("min_speed", low, 0, maxSpeed), within("max_speed", high, 0, maxSpeed),
		faultIf(high > 0 && high < low, "max_speed", "%g m/s is below min_speed, which is %g m/s", high, low))
}
