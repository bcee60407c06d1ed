package load_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/trace/load"
)

// The scripts hold the positions that ns-2 ran with.
func TestPositionsAreEstimatedUnderOtherMACs(t *testing.T) {
	for _, run := range []struct {
		trace, script string
		radioRange    float64
	}{
		{"wpan-grid-aodv.tr.zst", "wpan-grid.tcl", 40},
		{"wpan-pan-dsr.tr.zst", "wpan-pan.tcl", 40},
		{"ext-line-aomdv.tr.zst", "line.tcl", 204},
	} {
		t.Run(run.trace, func(t *testing.T) {
			got, truth := loadRecorded(t, run.trace), loadRecorded(t, run.script)
			gotRange, err := strconv.ParseFloat(got.Settings["radio.range"].Value, 64)
			if err != nil || len(got.Nodes) != len(truth.Nodes) || !got.Nodes[0].Estimated {
				t.Fatalf("got nodes %v and range %v", got.Nodes, got.Settings["radio.range"])
			}
			for a := range got.Nodes {
				for b := range a {
					length := got.Nodes[a].Start.Distance(got.Nodes[b].Start)
					want := truth.Nodes[a].Start.Distance(truth.Nodes[b].Start)
					isLink := want <= run.radioRange
					if isLink != (length <= gotRange) || isLink && math.Abs(length-want) > 0.5 {
						t.Errorf("nodes %d and %d are %.2f m apart with a range of %g m, want %.2f m",
							a, b, length, gotRange, want)
					}
				}
			}
		})
	}
}

func TestNoPositionIsEstimatedUnderAnUnknownMAC(t *testing.T) {
	unplaced := withoutLines(ns2Run(t, "../macs/simple-old"), func(line string) bool { return line[0] == 'M' })
	_, err := loadTexts(t, load.Options{}, unplaced)
	if err == nil || !strings.Contains(err.Error(), "802.11Ext or 802.15.4, and this run used") {
		t.Errorf("got %v", err)
	}
}
