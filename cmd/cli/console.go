package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"

	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/trace/load"
)

// console is a command's way to the user, and what it knows of the program.
type console struct {
	stdin          io.Reader
	stdout, stderr io.Writer

	program       string // its name
	known         protocols.Set
	scriptProcess []string // starts this program as scriptCommand
	commandLine   string
	interruption  *interruption
}

// say writes to stderr, where a failure could not be reported either.
func (c console) say(kind, message string) {
	for line := range strings.SplitSeq(message, "\n") {
		_, _ = fmt.Fprintf(c.stderr, "%s: %s\n", kind, tables.Printable(line))
	}
}

func (c console) warn(warnings []string) {
	said := map[string]bool{}
	for _, warning := range warnings {
		if !said[warning] {
			c.say("warning", warning)
		}
		said[warning] = true
	}
}

func isTerminal(stream any) bool {
	file, isFile := stream.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd()))
}

// loadOptions has the way to run scripts, and to answer them.
func (c console) loadOptions() load.Options {
	return load.Options{Stdin: c.stdin, ScriptProcess: c.scriptProcess, Prompt: func(question string) {
		if isTerminal(c.stdin) { // so someone is there to answer
			c.say("the script asks", cmp.Or(strings.TrimSpace(question), "for a line of input"))
		}
	}}
}

// commandLine quotes args for a shell. It leaves out --jobs and the output folder's name, since a report must not
// depend on them.
func commandLine(program string, args []string) string {
	words, inFlags := []string{program}, true
	for i := 0; i < len(args); i++ {
		inFlags = inFlags && args[i] != "--"
		name, _, joined := strings.Cut(args[i], "=")
		if !inFlags || !slices.Contains([]string{"--jobs", "--plots", "--out"}, name) {
			words = append(words, args[i])
			continue
		}
		if !joined {
			i++
		}
		if name != "--jobs" {
			words = append(words, name, "DIR")
		}
	}
	return sweep.ShellWords(words...)
}
