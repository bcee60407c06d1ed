package replay

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

var (
	scriptCount = flag.Int("scripts", 12, "how many scripts the differential test draws")
	firstScript = flag.Int64("first-script", 1, "the seed of the first of them")
	keptScripts = flag.String("keep-scripts", "", "a folder in which to leave each, with ns-2's trace")
	wantedText  = flag.String("containing", "", "pass over the scripts that lack this text, such as Queue/RED")
)

// What can come of one script.
const (
	equal       = "equal, line by line"
	rounding    = "parted in the MAC's timing, but equal with the nodes nudged"
	oneSpot     = "parted, but equal with the nodes on one spot set apart"
	warned      = "parted, and warned that a node is placed after a setdest"
	flushed     = "parted where ns-2's AODV discards a broadcast at a broken link, a known departure"
	namedGap    = "named as a gap"
	refused     = "refused, with file and line"
	foreseen    = "ns-2 crashed, as the replay says that it would"
	ns2Failed   = "ns-2 crashed, aborted or hung"
	noPackets   = "ns-2 sent no packet"
	unexplained = "UNEXPLAINED"
)

// TestDrawnScriptsRunAsOnNS2 is the differential test. It runs each drawn script on real ns-2, replays it with
// ns-2's draws, and expects every packet line of the trace again. docs/differential.md has the method.
func TestDrawnScriptsRunAsOnNS2(t *testing.T) {
	needNS2(t)
	variables := readVariables(t)
	var mutex sync.Mutex
	outcomes := map[string]int{}
	t.Run("seed", func(t *testing.T) {
		const mostPassedOver = 1000 // for each script
		for seed, left := *firstScript, *scriptCount; left > 0; seed++ {
			if seed-*firstScript > mostPassedOver*int64(*scriptCount) {
				t.Fatalf("too few scripts contain %q", *wantedText)
			}
			if !strings.Contains(drawScript(seed, 0, variables).String(), *wantedText) {
				continue
			}
			left--
			t.Run(strconv.FormatInt(seed, 10), func(t *testing.T) {
				t.Parallel()
				outcome := judge(t, seed, variables)
				mutex.Lock()
				defer mutex.Unlock()
				outcomes[outcome]++
			})
		}
	})
	for _, outcome := range slices.Sorted(maps.Keys(outcomes)) {
		t.Logf("%4d %s", outcomes[outcome], outcome)
	}
	if *scriptCount >= 10 && outcomes[equal] < *scriptCount/2 {
		t.Errorf("only %d of %d scripts were compared to their end", outcomes[equal], *scriptCount)
	}
}

func needNS2(t *testing.T) {
	if _, err := exec.LookPath("ns"); err != nil {
		t.Skip("real ns-2 is not installed")
	}
}

// runNS2 writes script to script.tcl in folder, runs it there, and returns what it printed.
func runNS2(t *testing.T, folder, script string) (output string, err error) {
	const patience = 20 * time.Second // DSDV can hang
	must(t, os.MkdirAll(folder, 0o755))
	must(t, os.WriteFile(filepath.Join(folder, "script.tcl"), []byte(script), 0o644))
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	command := exec.CommandContext(ctx, "ns", "script.tcl")
	command.Dir = folder
	printed, err := command.CombinedOutput()
	return string(printed), err
}

// So many placements of a script's nodes are tried. From the variant firstApart on, no two nodes share a spot.
const variants, firstApart = 6, 3

// judge tells a rule that differs from rounding. Our clock counts nanoseconds and ns-2's does not, which now and then
// decides a close call in the MAC the other way. That goes when the nodes are nudged, whereas a wrong rule stays.
func judge(t *testing.T, seed int64, variables []stockVariable) (outcome string) {
	script := drawScript(seed, 0, variables)
	first := compareWithNS2(t, script, false)
	if first.outcome != unexplained {
		t.Logf("seed %d: %s: %s", seed, first.outcome, first.detail)
		return first.outcome
	}
	for variant := 1; variant < variants && (first.inMAC || script.sharesSpot); variant++ {
		next := compareWithNS2(t, drawScript(seed, variant, variables), false)
		if next.outcome == equal && (first.inMAC || variant >= firstApart) {
			outcome = rounding
			if script.sharesSpot && variant >= firstApart {
				outcome = oneSpot
			}
			t.Logf("seed %d: %s: %s", seed, outcome, first.detail)
			return outcome
		}
		t.Logf("seed %d, variant %d: %.60s", seed, variant, next.detail)
	}
	if first = compareWithNS2(t, script, true); first.outcome != unexplained {
		t.Logf("seed %d: %s, after a longer search: %s", seed, first.outcome, first.detail)
		return first.outcome
	}
	t.Errorf("seed %d: %s\nThe script:\n%s", seed, first.detail, script)
	return unexplained
}

// comparison is what came of one script.
type comparison struct {
	outcome, detail string
	inMAC           bool // the runs part at a frame, at a full queue, or at the energy for a frame
}

func compareWithNS2(t *testing.T, script *drawnScript, patient bool) comparison {
	folder := t.TempDir()
	if *keptScripts != "" && script.variant == 0 {
		folder = filepath.Join(*keptScripts, strconv.FormatInt(script.seed, 10))
	}
	if printed, err := runNS2(t, folder, script.String()); err != nil {
		if quirk := fatalQuirkOf(t, folder, script.seed); quirk != "" {
			return comparison{outcome: foreseen, detail: quirk}
		}
		return comparison{outcome: ns2Failed, detail: fmt.Sprintf("%v\n%s", err, printed[max(0, len(printed)-300):])}
	}
	plan, err := prepareScript(filepath.Join(folder, "script.tcl"))
	var gap trace.Gap
	var refusal *trace.InputError
	switch {
	case errors.As(err, &gap):
		return comparison{outcome: namedGap, detail: err.Error()}
	case errors.As(err, &refusal) && refusal.Origin.Line > 0:
		return comparison{outcome: refused, detail: err.Error()}
	case err != nil:
		return comparison{outcome: unexplained, detail: err.Error()}
	}
	text, err := os.ReadFile(filepath.Join(folder, "out.tr"))
	must(t, err)
	if !bytes.Contains(text, []byte(" RTR ")) {
		return comparison{outcome: noPackets}
	}
	r := repetitionOf(t, plan, script.seed, text)
	r.patient = patient
	best := r.settleTies()
	if !r.parts(best) && best.fatal != "" {
		return comparison{outcome: unexplained, detail: "ns-2 ran to its end, but the replay says that it stops at " + best.fatal}
	}
	if !r.parts(best) {
		return comparison{outcome: equal, detail: fmt.Sprint(best.matched, " lines")}
	}
	if slices.ContainsFunc(plan.scenario.Warnings, func(w string) bool { return strings.Contains(w, "ns-2 would resume its old leg") }) {
		return comparison{outcome: warned, detail: r.describeDivergence(best)}
	}
	due := r.expected[min(best.matched, len(r.expected)-1)]
	if r.strays(best) && due.reason == trace.LinkFailure && due.broadcast {
		return comparison{outcome: flushed, detail: r.describeDivergence(best)}
	}
	// A line that differs only in its energy has come on the other side of a frame's first bit.
	inMAC := !r.strays(best) || max(due.layer, best.stray.Layer) >= trace.Queue || due.step == stepOf(&best.stray) && due.time == best.stray.Time
	return comparison{unexplained, r.describeDivergence(best), inMAC}
}

// fatalQuirkOf returns where a replay with ns-2's draws says that ns-2 would stop, if it does.
func fatalQuirkOf(t *testing.T, folder string, seed int64) (name string) {
	plan, err := prepareScript(filepath.Join(folder, "script.tcl"))
	if err != nil {
		return ""
	}
	r := &repetition{t: t, plan: plan, seed: seed}
	r.run(trace.SinkFunc(func(e *trace.Event) {
		if e.Kind == trace.Quirked && e.Quirk.Fatal {
			name = e.Quirk.Name
		}
	}), new(bool))
	return name
}

func prepareScript(path string) (*Plan, error) {
	// ns-2's DSR draws for its buffer's timer even while the buffer is empty.
	s, _, err := load.Scenario([]string{path}, load.Options{Seed: 1, Settings: settingsOf("dsr.scan_when_empty=true")})
	if err != nil {
		return nil, err
	}
	protocol, err := registry.Find(s.Protocol)
	if err != nil {
		return nil, fmt.Errorf("the script's protocol: %w", err)
	}
	return Prepare(s, protocol)
}
