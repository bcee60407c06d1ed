package sweep

import (
	"errors"
	"fmt"
	"maps"
	"path"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/trace/generate"
)

// Failure is a run that gave no result.
type Failure struct {
	Cause   string
	Command string // repeats it
}

// mostShown is how many failures or warnings of runs are of use to a reader.
const mostShown = 20

// FailureError returns an error that lists the first failures, or nil if there is none.
func FailureError(failures []Failure) error {
	if len(failures) == 0 {
		return nil
	}
	var errs []error
	var causes []string
	for _, failure := range failures[:min(len(failures), mostShown)] {
		firstLine, rest, _ := strings.Cut(failure.Cause, "\n")
		text := failure.Cause
		if rest != "" && slices.Contains(causes, rest) { // a stack is shown once
			text = firstLine
		}
		causes = append(causes, rest)
		if failure.Command != "" {
			text += "\n  to repeat it: " + failure.Command
		}
		errs = append(errs, errors.New(text))
	}
	summary := fmt.Errorf("%s failed, and the results are of the others", tables.Plural(len(failures), "run"))
	return errors.Join(append(errs, summary)...)
}

// Failure describes the run of a seed that failed for the given cause.
func (c *Case) Failure(seed int64, cause string) Failure {
	return Failure{withSeed(seed, cause), c.Command(seed)}
}

func withSeed(seed int64, cause string) string { return fmt.Sprintf("with seed %d: %s", seed, cause) }

// panicStack returns the calls that led to a panic, from within the function that recovers from it. Unlike the
// runtime's own, it has no addresses or folders, so equal runs give equal bytes.
func panicStack() string {
	const deepest = 40
	callers := make([]uintptr, deepest)
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers)])
	var lines []string
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if strings.HasSuffix(frame.Function, "(*runner).attempt") {
			break
		}
		if !strings.HasPrefix(frame.Function, "runtime.") {
			lines = append(lines, fmt.Sprintf("  in %s (%s:%d)", path.Base(frame.Function), path.Base(frame.File), frame.Line))
		}
	}
	return strings.Join(lines, "\n")
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// ShellWords returns a command line on which each word stays as it is.
func ShellWords(words ...string) string {
	quoted := slices.Clone(words)
	for i, word := range words {
		if !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// Command returns what repeats one run by itself.
func (c *Case) Command(seed int64) string {
	const folder = "one-run"
	p, seedText := c.plan, fmt.Sprint(seed)
	program := p.ProgramName()
	making := []string{program, "generate", "--to", "toml", "--out", folder, "--seed", seedText}
	replaying := slices.Concat([]string{program, "replay"}, p.Inputs, []string{"--protocol", c.protocol.Name, "--seed", seedText})
	for _, key := range slices.Sorted(maps.Keys(c.settings)) {
		value := c.settings[key].Value
		switch flag, generates := strings.CutPrefix(key, generate.Section); {
		case generates:
			making = append(making, "--"+strings.ReplaceAll(flag, "_", "-")+"="+value)
		case key == durationKey:
			replaying = append(replaying, "--duration", value)
		case key == warmUpKey:
			replaying = append(replaying, "--warm-up", value)
		default:
			replaying = append(replaying, "--set", key+"="+value)
		}
	}
	for _, arg := range p.Args {
		replaying = append(replaying, "--arg="+arg)
	}
	if len(p.Inputs) > 0 {
		return ShellWords(replaying...)
	}
	return ShellWords(making...) + " && " + ShellWords(append(replaying, folder+"/scenario.toml")...)
}
