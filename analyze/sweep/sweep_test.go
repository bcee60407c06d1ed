package sweep

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/trace/load"
)

const (
	head = "protocols = ['aodv', 'aomdv']\nseeds = 2\nduration = 3\n"
	tiny = "[generate]\nnodes = 4\nwidth = 300\nheight = 300\nflows = 2\n"
)

func planOf(t testing.TB, text string) (*Plan, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "e.toml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	e, err := ReadExperiment(path)
	if err != nil {
		return nil, err
	}
	return NewPlan(e, load.Options{})
}

// sweep does what is missing in folder, and returns how many runs that was.
func sweep(t testing.TB, text, folder string, jobs int) (done int, store *Store, results *Results) {
	t.Helper()
	p, err := planOf(t, text)
	if err == nil {
		store, err = OpenStore(folder)
	}
	if err != nil {
		t.Fatal(err)
	}
	missing := Missing(store, Shard{}, p)
	if err = Do(t.Context(), store, missing, jobs, func() func(float64) { return func(float64) {} }); err == nil {
		results, err = p.Results(store)
	}
	if err != nil {
		t.Fatal(err)
	}
	return len(missing), store, results
}

func TestOnlyWhatIsMissingIsRun(t *testing.T) {
	folder := t.TempDir()
	for _, step := range []struct {
		what, text string
		runs       int
	}{
		{"at first", head + tiny, 4},
		{"again", head + tiny, 0},
		{"one more seed", strings.Replace(head, "seeds = 2", "seeds = 3", 1) + tiny, 2},
		{"one more point", head + tiny + "[vary]\ngenerate.nodes = [4, 5]\n", 4},
		{"a setting of one protocol", head + tiny + "[vary]\naomdv.max_paths = [1, 2]\n", 4},
		{"a setting of all", head + tiny + "[set]\nmac.data_rate = '2Mb'\n", 4},
		{"the same value in other words", head + tiny + "[set]\n'mac.data_rate' = 2e6\n", 0},
	} {
		if done, _, _ := sweep(t, step.text, folder, 2); done != step.runs {
			t.Errorf("%s: %d runs, want %d", step.what, done, step.runs)
		}
	}
}

func TestAChangedInputIsRunAgain(t *testing.T) {
	text, err := os.ReadFile("../../testdata/chain.tcl")
	folder, input := t.TempDir(), filepath.Join(t.TempDir(), "chain.tcl")
	for i, want := range []int{4, 0, 4} {
		if err != nil || os.WriteFile(input, append(text, strings.Repeat("$node_(0) set Z_ 1\n", i/2)...), 0o600) != nil {
			t.Fatal(err)
		}
		if done, _, _ := sweep(t, head+fmt.Sprintf("inputs = [%q]\n", input), folder, 1); done != want {
			t.Errorf("step %d: %d runs, want %d", i, done, want)
		}
	}
}

func TestDamageIsNoticedAndRedone(t *testing.T) {
	for what, c := range map[string]struct {
		spoil   func(string) string
		damaged int
	}{
		"a digit":  {func(s string) string { return strings.Replace(s, `"sent":`, `"sent":1`, 1) }, 1},
		"cut":      {func(s string) string { return s[:len(s)-20] }, 0},
		"a key":    {func(s string) string { return s[:keyStart] + "zz" + s[keyStart+2:] }, 1},
		"its mark": {func(s string) string { return strings.Replace(s, " + ", " - ", 1) }, 1},
	} {
		folder := t.TempDir()
		_, store, want := sweep(t, head+tiny, folder, 1)
		text, err := os.ReadFile(store.logs[0].path)
		if err != nil || os.WriteFile(store.logs[0].path, []byte(c.spoil(string(text))), 0o600) != nil {
			t.Fatal(err)
		}
		done, store, got := sweep(t, head+tiny, folder, 1)
		if done != 1 || store.Damaged != c.damaged || !reflect.DeepEqual(got, want) || store.Mend() != nil {
			t.Errorf("%s: %d redone, %d damaged", what, done, store.Damaged)
		}
		if done, store, _ = sweep(t, head+tiny, folder, 1); done+store.Damaged != 0 {
			t.Errorf("%s: once mended, %d redone, %d damaged", what, done, store.Damaged)
		}
	}
}

func TestAFullDiskStopsTheSweep(t *testing.T) {
	p, err := planOf(t, head+tiny)
	store, storeErr := OpenStore(t.TempDir())
	if err != nil || storeErr != nil {
		t.Fatal(err, storeErr)
	}
	if store.own, err = os.OpenFile("/dev/full", os.O_WRONLY, 0); err != nil {
		t.Skip("there is no /dev/full")
	}
	err = Do(t.Context(), store, Missing(store, Shard{}, p), 1, func() func(float64) { return func(float64) {} })
	if err == nil || !strings.Contains(err.Error(), "no space left") || len(Missing(store, Shard{}, p)) != 4 {
		t.Errorf("got %v", err)
	}
}

func TestPointsAndPairs(t *testing.T) {
	const varied = "[set]\nqueue.length = 20\n[vary]\nqueue.length = [10, 20, 30]\ngenerate.flows = [1, 2]\n"
	for design, want := range map[string]string{"grid": "10/1 10/2 20/1 20/2 30/1 30/2 ", "one-at-a-time": "10/2 20/2 30/2 20/1 "} {
		_, _, results := sweep(t, head+"baseline = 'aomdv'\ndesign = '"+design+"'\n"+tiny+varied, t.TempDir(), 2)
		got := ""
		for i, less := range results.Differences {
			got += less.Value("queue.length") + "/" + less.Value("flows") + " "
			aodv, aomdv := results.Groups[2*i].Results[1].Metrics, results.Groups[2*i+1].Results[1].Metrics
			if m := less.Results[1].Metrics; m[analyze.Sent] != 0 || m[analyze.FramesSent] == 0 || m[analyze.FramesSent] != aodv[analyze.FramesSent]-aomdv[analyze.FramesSent] {
				t.Errorf("%s: got %v", less.Label, m)
			}
		}
		if got != want {
			t.Errorf("%s: got %s", design, got)
		}
	}
}

func TestEveryFaultIsFoundBeforeAnyRun(t *testing.T) {
	for text, want := range map[string]string{
		"protocols = [":                                           "e.toml:1: not valid TOML",
		head:                                                      "e.toml: an experiment needs either",
		"seed = 3\n" + head + tiny:                                `e.toml:1: unknown key "seed"; the nearest is seeds`,
		head + "format_version = 2\n" + tiny:                      "e.toml:4: format_version 2 needs a newer",
		head + "metrics = ['delay']\n" + tiny:                     `e.toml:4: unknown metric "delay"`,
		head + "baseline = 'dsr'\n" + tiny:                        `e.toml:4: the baseline "dsr" is not among`,
		head + "inputs = ['gone.tcl']\n":                          "gone.tcl: cannot be opened",
		head + tiny + "pause = [1, 2]\n":                          "e.toml:9: pause has a list of values",
		head + tiny + "[vary]\nqueue.lenght = [5]\n":              `e.toml:10: unknown setting "queue.lenght"; the nearest is queue.length`,
		head + tiny + "[vary]\nqueue.length = [5, -1]\n":          "e.toml:10: queue.length: -1 is out of range",
		head + tiny + "[vary]\n\n'generate.flows' = [1, 99]\n":    "e.toml:11: generate.flows:",
		head + tiny + "[vary]\naomdv.split = [true, true]\n":      "e.toml:10: aomdv.split needs a list of values, each once",
		strings.Replace(head, "aomdv", "tora", 1) + tiny:          `e.toml:1: unknown protocol "tora"`,
		strings.Replace(head, "= 2", "= 9_000_000_000", 1) + tiny: "and the limit is 10000000",
	} {
		if _, err := planOf(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func BenchmarkJobs(b *testing.B) {
	for _, jobs := range []int{1, 2} {
		b.Run(fmt.Sprint(jobs), func(b *testing.B) {
			for b.Loop() {
				sweep(b, "protocols = ['aodv', 'aomdv']\nseeds = 20\nduration = 100\n[generate]\n", b.TempDir(), jobs)
			}
		})
	}
}

// BenchmarkBookkeeping is a sweep of 100,000 runs that simulate next to nothing, and the same once all are stored.
func BenchmarkBookkeeping(b *testing.B) {
	const text = "protocols = ['aodv', 'aomdv']\nseeds = 50_000\nduration = 0.001\n[generate]\nnodes = 2\nflows = 1\n"
	folder := b.TempDir()
	b.Run("first", func(b *testing.B) {
		for b.Loop() {
			sweep(b, text, b.TempDir(), 2)
		}
	})
	sweep(b, text, folder, 2)
	b.Run("again", func(b *testing.B) {
		for b.Loop() {
			sweep(b, text, folder, 2)
		}
	})
}
