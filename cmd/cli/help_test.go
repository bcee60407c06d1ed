//go:build unix && !race

package cli

import (
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
)

var examplesInHelp = regexp.MustCompile(`Examples?:\n\n((?: +.+\n)+)`)

func examplesOf(t *testing.T, command ...string) (examples []string) {
	t.Helper()
	found := examplesInHelp.FindStringSubmatch(succeed(t, append(command, "--help")...))
	if found == nil {
		t.Fatalf("the help of %q has no example", command)
	}
	for line := range strings.Lines(found[1]) {
		examples = append(examples, strings.TrimSpace(line))
	}
	return examples
}

// shell runs a shell in folder, where nsreplay is on the PATH, and returns its standard output.
func shell(t *testing.T, folder, stdin string, words ...string) string {
	t.Helper()
	if _, err := exec.LookPath(words[0]); err != nil {
		t.Skip(err)
	}
	var stderr strings.Builder
	command := exec.CommandContext(t.Context(), words[0], words[1:]...)
	command.Dir, command.Stdin, command.Stderr = folder, strings.NewReader(stdin), &stderr
	command.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + folder, "TERM=dumb"}
	command.SysProcAttr = &syscall.SysProcAttr{Setsid: true} // or an interactive shell takes the terminal
	stdout, err := command.Output()
	if err != nil {
		t.Fatalf("%q: %v\n%s", words, err, &stderr)
	}
	return string(stdout)
}

// exampleFiles makes the files that the examples name.
const exampleFiles = `set -e
grep -v 'cbr_\|udp_\|null_' testdata/chain.tcl >scen-50
grep 'cbr_\|udp_\|null_' testdata/chain.tcl >cbr-50
cp testdata/chain-new.tr run.tr
gzip <run.tr >run.tr.gz
mkdir runs
for protocol in aodv dsr; do for nodes in 10 20; do for seed in 1 2; do
  cp run.tr runs/$protocol-$nodes-$seed.tr
done; done; done
cp run.tr aodv.tr
cp run.tr.gz aomdv.tr.gz
nsreplay analyze runs/*.tr --group '{protocol}-{nodes}-{seed}.tr' --format csv >results.csv
`

// onlyParsed matches the examples that take minutes, or would submit jobs to a real cluster.
var onlyParsed = regexp.MustCompile(`^nsreplay verify|--slurm`)

func TestEveryHelpHasExamplesThatWork(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder+"/testdata", os.DirFS(testdata)); err != nil {
		t.Fatal(err)
	}
	shell(t, folder, exampleFiles, "sh")
	examples := examplesOf(t)
	for line := range strings.Lines(succeed(t, completeCommand, "")) {
		command, _, _ := strings.Cut(line, "\t")
		own := examplesOf(t, command)
		if command != "completion" { // TestTab runs those
			examples = append(examples, own...)
		}
	}
	for i, example := range examples {
		if slices.Index(examples, example) < i {
			continue
		}
		t.Run(example, func(t *testing.T) {
			if onlyParsed.MatchString(example) {
				example = strings.Split(example, "#")[0] + " --help"
			} else if !strings.HasPrefix(example, "nsreplay ") {
				t.Skip("it needs another program")
			}
			shell(t, folder, "", "sh", "-c", example)
		})
	}
}

func TestVersion(t *testing.T) {
	if got := succeed(t, "--version"); !regexp.MustCompile(`^nsreplay (v\S+|\(.+\)) ` + regexp.QuoteMeta(runtime.Version()) + ` \w+/\w+\n$`).MatchString(got) {
		t.Errorf("got %q", got)
	}
}

// tabs holds what is typed before Tab, and the line after it.
var tabs = [][2]string{
	{"rep", "replay"},
	{"--vers", "--version"},
	{"replay --trace-m", "replay --trace-mac"},
	{"replay --trace-mac only", "replay --trace-mac only.tr"},
	{"replay --trace=only", "replay --trace=only.tr"},
	{"replay only.tr only", "replay only.tr only.tr"},
	{"replay --protocol e2", "replay --protocol e2aodv"},
	{"replay --protocol al", "replay --protocol all"},
	{"convert --protocol al", "convert --protocol al"},
	{"replay --protocol=aodv,pc", "replay --protocol=aodv,pcev-aomdv"},
	{"replay --protocol only", "replay --protocol only"},
	{"replay --set mac.data", "replay --set mac.data_rate="},
	{"replay --set radio.noise_fi", "replay --set radio.noise_figure="},
	{"replay --set radio.model=g", "replay --set radio.model=glomosim"},
	{"replay --set=aomdv.link_feedback=f", "replay --set=aomdv.link_feedback=false"},
	{"analyze --format l", "analyze --format latex"},
	{"generate --movement manh", "generate --movement manhattan"},
	{"plot --metric sent,hops", "plot --metric sent,hops_mean"},
	{"plot --no-log-x --no-log-y --tit", "plot --no-log-x --no-log-y --title"},
	{"protocols --format json eng", "protocols --format json engine"},
	{"completion z", "completion zsh"},
	{"verify e2aodv pc", "verify e2aodv pcev-aomdv"},
}

func TestTab(t *testing.T) {
	folder := t.TempDir()
	if err := os.WriteFile(folder+"/only.tr", nil, 0o600); err != nil {
		t.Fatal(err)
	}
	setups := examplesOf(t, "completion")
	check := func(t *testing.T, output string) {
		lines := strings.Split(strings.TrimSpace(output), "\n")
		if len(lines) != len(tabs) {
			t.Fatalf("%d lines for %d cases:\n%s", len(lines), len(tabs), output)
		}
		for i, tab := range tabs {
			if got := strings.TrimSpace(lines[i]); got != "nsreplay "+tab[1] {
				t.Errorf("%q became %q, want %q", tab[0], got, tab[1])
			}
		}
	}
	// Each line is typed, completed, and then put after an echo: Ctrl-A goes to its start.
	var keys strings.Builder
	for _, tab := range tabs {
		keys.WriteString("nsreplay " + tab[0] + "\t\x01echo \n")
	}
	t.Run("bash", func(t *testing.T) {
		check(t, shell(t, folder, setups[0]+"\n"+keys.String(), "bash", "--norc", "-i"))
	})
	t.Run("zsh", func(t *testing.T) {
		const inTerminal = `zmodload zsh/zpty; zpty z 'zsh -f -i'; zpty -w z "bindkey -e; $1"; zpty -w z 'echo $((6*7))'; zpty -r z seen '*42*'
			while IFS= read -r line; do zpty -w z "$line>>lines "; done; zpty -w z exit; zpty -r z >/dev/null; cat lines`
		setup, _, _ := strings.Cut(setups[1], "#")
		check(t, shell(t, folder, keys.String(), "zsh", "-f", "-c", inTerminal, "zsh", setup))
	})
	t.Run("fish", func(t *testing.T) {
		script := setups[2] + "\n"
		for _, tab := range tabs { // fish also offers loose matches, so only those that go on from the typed word count
			at := strings.LastIndex(tab[0], " ") + 1
			script += "set found (complete -C 'nsreplay " + tab[0] + "' | cut -f1 | string match -- '" + tab[0][at:] + "*') '" + tab[0][at:] + "'\n" +
				"echo 'nsreplay " + tab[0][:at] + "'$found[1]\n"
		}
		check(t, shell(t, folder, "", "fish", "--no-config", "-c", script))
	})
}
