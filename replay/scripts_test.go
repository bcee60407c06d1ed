package replay_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/protocols/aodv"
	"github.com/nsreplay/nsreplay/replay"
	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/load"
)

func readText(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// ns2Lines returns the lines of one kind that testdata/scripts/record.sh kept, with times to the microsecond.
func ns2Lines(t *testing.T, path, kind string) (lines []string) {
	for line := range strings.Lines(readText(t, path)) {
		var seconds float64
		if fields := strings.Fields(line); fields[0] == kind {
			if _, err := fmt.Sscan(fields[1], &seconds); err != nil {
				t.Fatal(err)
			}
			lines = append(lines, fmt.Sprintf(map[string]string{"send": "%010.6f %s", "move": "%09.5f %s"}[kind], seconds, strings.Join(fields[2:], " ")))
		}
	}
	slices.Sort(lines)
	return lines
}

func TestScriptsSendAndMoveAsOnNS2(t *testing.T) {
	paths, _ := filepath.Glob("../testdata/scripts/*.tcl")
	if len(paths) < 15 {
		t.Fatal("too few scripts:", paths)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			options := load.Options{Seed: 1}
			first, _, _ := strings.Cut(readText(t, path), "\n")
			if args, found := strings.CutPrefix(first, "# args: "); found {
				options.Args = strings.Fields(args)
			} else if input, found := strings.CutPrefix(first, "# stdin: "); found {
				options.Stdin = strings.NewReader(strings.ReplaceAll(input, " | ", "\n"))
			}
			s, _, err := load.Scenario([]string{path}, options)
			if err != nil {
				t.Fatal(err)
			}
			s.Gaps = nil // the MAC does not change what sources send
			plan, err := replay.Prepare(s, aodv.Protocol())
			if err != nil {
				t.Fatal(err)
			}
			got := map[string][]string{}
			run(t, plan, replay.Options{}, func(e *trace.Event) {
				if e.Layer == trace.Agent && e.Kind == trace.Send && e.Packet.Type == "cbr" {
					got["send"] = append(got["send"], fmt.Sprintf("%010.6f %d %d", e.Time.Seconds(), e.Node, e.Packet.Size))
				}
			})
			for _, m := range s.Moves {
				got["move"] = append(got["move"], fmt.Sprintf("%09.5f %d %.2f %.2f %.2f", m.At.Seconds(), m.Node, m.Target.X, m.Target.Y, m.Speed))
			}
			for _, kind := range []string{"send", "move"} {
				want := ns2Lines(t, strings.TrimSuffix(path, ".tcl")+".ns2", kind)
				if slices.Sort(got[kind]); !slices.Equal(got[kind], want) || kind == "send" && len(want) == 0 {
					t.Errorf("%ss:\n got %q\nwant %q", kind, got[kind], want)
				}
			}
		})
	}
}
