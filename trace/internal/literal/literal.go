// Package literal writes numbers so that they read back unchanged, in TOML, Tcl and C++ alike.
package literal

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
)

// Seconds returns t, which must not be negative, to the nanosecond and with no unit.
func Seconds(t trace.Time) string {
	return strings.TrimSuffix(strings.TrimRight(fmt.Sprintf("%d.%09d", t/trace.Second, t%trace.Second), "0"), ".")
}

// Number returns the fewest digits that give x, with an exponent only if it is very small or large.
func Number[T ~float64](x T) string {
	if size := math.Abs(float64(x)); size != 0 && (size < 1e-6 || size >= 1e15) {
		return strconv.FormatFloat(float64(x), 'e', -1, 64)
	}
	return strconv.FormatFloat(float64(x), 'f', -1, 64)
}
