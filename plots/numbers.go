package plots

import (
	"math"
	"strconv"
	"strings"
)

// numberStyle is how all the numbers along one axis are written.
type numberStyle struct {
	decimals  int  // at least so many
	thousands bool // with commas between them
	exponent  bool
}

// styleOf returns the one style that suits all of values. On a linear axis they also get equal decimals.
func styleOf(values []float64, linear bool) (style numberStyle) {
	const (
		leastWithComma = 1e4
		mostDecimals   = 6
		largestInFull  = 5e7
	)
	for _, value := range values {
		_, fraction, _ := strings.Cut(plainText(value), ".")
		if linear {
			style.decimals = max(style.decimals, len(fraction))
		}
		style.thousands = style.thousands || math.Abs(value) >= leastWithComma
		tiny := len(fraction) > mostDecimals && math.Abs(value) < 1e-4
		style.exponent = style.exponent || tiny || math.Abs(value) > largestInFull
	}
	return style
}

// significant is enough digits for any tick, and too few for the error of its arithmetic.
const significant = 13

func plainText(value float64) string {
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', significant, 64), 64)
	return strconv.FormatFloat(value, 'f', -1, 64)
}

func (style numberStyle) text(value float64) string {
	switch {
	case value == 0:
		return "0"
	case value < 0:
		return "−" + style.text(-value)
	case style.exponent:
		digits, exponent, _ := strings.Cut(strconv.FormatFloat(value, 'e', significant-1, 64), "e")
		power, _ := strconv.Atoi(exponent)
		return strings.TrimSuffix(strings.TrimRight(digits, "0"), ".") + "e" + strings.Replace(strconv.Itoa(power), "-", "−", 1)
	}
	whole, fraction, _ := strings.Cut(plainText(value), ".")
	for at := len(whole) - 3; at > 0 && style.thousands; at -= 3 {
		whole = whole[:at] + "," + whole[at:]
	}
	fraction += strings.Repeat("0", max(0, style.decimals-len(fraction)))
	return strings.TrimSuffix(whole+"."+fraction, ".")
}

// number labels the major ticks, all in one style.
func (s *scale) number() {
	var values []float64
	for _, t := range s.ticks {
		if t.major {
			values = append(values, t.value)
		}
	}
	style := styleOf(values, !s.log)
	for i, t := range s.ticks {
		if t.major {
			s.ticks[i].label = style.text(t.value)
		}
	}
}
