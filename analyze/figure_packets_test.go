package analyze

import "testing"

func TestACDFEndsOnceEveryCurveHasPassed99PerCent(t *testing.T) {
	curve := func(shares ...float64) (s Series) {
		for i, delay := range []float64{1, 12, 130, 4000} {
			s.Points = append(s.Points, Point{delay, Estimate{N: 1, Mean: shares[i]}})
		}
		return s
	}
	endOf := func(a, b Series) *float64 {
		return withoutFlatTail(Figure{Panels: []Panel{{Series: []Series{a}}, {Series: []Series{b}}}}).Panels[0].X.Max
	}
	quick := curve(0, 99.5, 100, 100)
	if end := endOf(quick, curve(0, 50, 99.1, 100)); end == nil || *end != 200 {
		t.Errorf("the axis ends at %v, want 200", end)
	}
	if end := endOf(quick, curve(0, 50, 98, 100)); end != nil {
		t.Errorf("the axis ends at %v, which cuts off 2%% of a curve", *end)
	}
}
