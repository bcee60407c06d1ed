package cli

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const tutorialPage = "tutorial.md"

var (
	// tutorialBlock matches a block of shell commands, or a console block: one command and all that it prints.
	tutorialBlock = regexp.MustCompile("(?s)```(sh|console)\n(.*?)```")
	shellWord     = regexp.MustCompile(`'[^']*'|\S+`)
)

// typeIn runs a command line, and returns what a terminal would show: the output and the warnings.
func typeIn(t *testing.T, line string) string {
	t.Helper()
	words := shellWord.FindAllString(line, -1)
	for i, word := range words {
		words[i] = strings.Trim(word, "'")
	}
	var shown bytes.Buffer
	if exitCode := run(t.Context(), words[1:], testConsole(&shown, &shown)); exitCode != 0 {
		t.Fatalf("%s: exit %d: %s", line, exitCode, &shown)
	}
	return shown.String()
}

// followTutorial runs the page's nsreplay commands in order. It returns the page with their output, and their number.
func followTutorial(t *testing.T, page string) (current string, commands int) {
	t.Helper()
	current = tutorialBlock.ReplaceAllStringFunc(page, func(block string) string {
		parts := tutorialBlock.FindStringSubmatch(block)
		if parts[1] == "console" {
			prompt, _, _ := strings.Cut(parts[2], "\n")
			commands++
			return "```console\n" + prompt + "\n" + typeIn(t, strings.TrimPrefix(prompt, "$ ")) + "```"
		}
		for line := range strings.Lines(parts[2]) {
			if strings.HasPrefix(line, "nsreplay ") {
				commands++
				typeIn(t, line)
			}
		}
		return block
	})
	return current, commands
}

func TestTheTutorialInTheDocsShowsRealOutput(t *testing.T) {
	docs := check(filepath.Abs("../../docs"))
	path := filepath.Join(docs, tutorialPage)
	page := string(check(os.ReadFile(path)))
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS(testdata+"old-project")); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)

	current, commands := followTutorial(t, page)
	if commands == 0 {
		t.Fatal("no command was found")
	}
	keepCurrent(t, path, []byte(current))
	keepCurrent(t, filepath.Join(docs, "tutorial.svg"), check(os.ReadFile("paper/delivery_ratio-by-max_speed.svg")))

	if experiment := string(check(os.ReadFile("speed.toml"))); !strings.Contains(page, "```toml\n"+experiment+"```") {
		t.Error("the page does not show speed.toml as it is")
	}
	included := regexp.MustCompile(`\\(?:includegraphics|input)\{(.*)\}`).FindAllStringSubmatch(page, -1)
	for _, file := range included {
		if _, err := os.Stat(file[1]); err != nil {
			t.Errorf("the page's LaTeX includes a file that no command wrote: %v", err)
		}
	}
}
