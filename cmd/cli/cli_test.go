package cli

import (
	"bytes"
	"encoding/json"
	"flag"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/nsreplay/nsreplay/analyze/results"
	"github.com/nsreplay/nsreplay/protocols/registry"
)

var update = flag.Bool("update", false, "rewrite expected output, here and in the docs")

const testdata = "../../testdata/"

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"nsreplay": func() { Main() }}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: testdata + "cli", UpdateScripts: *update, Setup: func(env *testscript.Env) error {
		for _, name := range []string{"chain.tcl", "chain-old.tr", "chain-new.tr", "highway.tcl", "highway.tr.zst"} {
			text, err := os.ReadFile(testdata + name)
			if err == nil {
				err = os.WriteFile(filepath.Join(env.WorkDir, name), text, 0o600)
			}
			if err != nil {
				return err
			}
		}
		for _, folder := range []string{"sumo", "layouts", "misbehaviour", "olsr", "faults"} {
			if err := os.CopyFS(filepath.Join(env.WorkDir, folder), os.DirFS(testdata+folder)); err != nil {
				return err
			}
		}
		return nil
	}})
}

func testConsole(stdout, stderr io.Writer) console {
	return console{stdin: strings.NewReader(""), stdout: stdout, stderr: stderr, program: "nsreplay", known: registry.Set()}
}

func invoke(t *testing.T, args ...string) (stdout, stderr string, exitCode int) {
	t.Helper()
	var out, errs bytes.Buffer
	exitCode = run(t.Context(), args, testConsole(&out, &errs))
	return out.String(), errs.String(), exitCode
}

func succeed(t *testing.T, args ...string) string {
	t.Helper()
	stdout, stderr, exitCode := invoke(t, args...)
	if exitCode != 0 {
		t.Fatalf("%v: exit %d: %s", args, exitCode, stderr)
	}
	return stdout
}

func resultsOf(t *testing.T, args ...string) results.Document {
	t.Helper()
	var decoded results.Document
	if err := json.Unmarshal([]byte(succeed(t, append(args, "--format", "json")...)), &decoded); err != nil {
		t.Fatal(err)
	}
	return decoded
}

func TestExitCodes(t *testing.T) {
	const chain = "replay " + testdata + "chain.tcl"
	for command, want := range map[string]int{
		"--help": 0, "replay --help": 0, chain: 0,
		"replay missing": 1, chain + " --protocol tora": 1, chain + " --set queue.len=5": 1, chain + " --set queue.length=0": 1,
		"": 2, "rerun": 2, "replay": 2, chain + " --seeds 0": 2, chain + " --set x": 2, chain + " --format xml": 2,
		chain + " --duration soon": 2, chain + " --duration 0": 2, chain + " --trace-mac": 2,
	} {
		if stdout, stderr, got := invoke(t, strings.Fields(command)...); got != want || want == 1 && (stdout != "" || stderr == "") {
			t.Errorf("%q: exit %d, want %d\n%s%s", command, got, want, stdout, stderr)
		}
	}
}

func TestTheReportsCommandIsQuotedAndHasNoJobs(t *testing.T) {
	got := commandLine("nsreplay", []string{"analyze", "--jobs=3", "it's $x", "--plots=a", "--jobs", "2", "--", "--jobs"})
	if want := `nsreplay analyze 'it'\''s $x' --plots DIR -- --jobs`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
