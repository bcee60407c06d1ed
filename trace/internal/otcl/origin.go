package otcl

import (
	"cmp"
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/lazy"
)

// Here implements [builder.Host].
func (s *session) Here() trace.Origin {
	answer, _ := s.eval("::nsreplay::here", 0)
	place, command, _ := strings.Cut(answer, "\n")
	line, path, _ := strings.Cut(place, " ")
	file := s.textAt(path)
	if file == nil {
		return s.fallback
	}
	number, _ := strconv.Atoi(line)
	if number < 1 { // Tcl keeps no line for a command that starts with a variable, as most of ns-2's do
		number = file.lineOf(command)
	}
	return trace.Origin{File: file.name, Line: number}
}

// textAt allows for a drive letter before the path.
func (s *session) textAt(path string) *loaded {
	return s.texts[path[max(0, strings.Index(path, "/")):]]
}

var (
	failedCommand = lazy.Pattern(`\n +(?:while executing|invoked from within|while compiling)\n"([^\n]*?)(?:\.\.\."|"\n|"$|\n)`)
	failedFile    = lazy.Pattern(`\(file "([^"]*)" line (\d+)\)`)
)

func (s *session) placed(result string, err error) (string, error) { return result, s.place(err) }

// place gives one of Tcl's own errors a file and line. Tcl tells only the line of the outermost
// command, and the text of the innermost, so that text is looked for.
func (s *session) place(err error) error {
	failure, fromTcl := errors.AsType[*scriptError](err)
	if !fromTcl {
		return err
	}
	origin, command := s.fallback, ""
	if m := failedCommand().FindStringSubmatch(failure.trail); m != nil {
		command = strings.TrimSpace(m[1])
	}
	if m := failedFile().FindStringSubmatch(failure.trail); m != nil && s.textAt(m[1]) != nil {
		file := s.textAt(m[1])
		outer, _ := strconv.Atoi(m[2])
		origin = trace.Origin{File: file.name, Line: cmp.Or(file.lineFrom(command, outer), outer)}
	}
	if strings.Contains(failure.trail, `(procedure "`) {
		for _, file := range s.inOrder {
			if line := file.lineFrom(command, 1); line > 0 {
				origin = trace.Origin{File: file.name, Line: line}
				break
			}
		}
	}
	message, _, _ := strings.Cut(failure.message, "\n")
	return origin.Errorf("%.300s", message)
}

// explain turns the error that ended a script into the user's.
func (s *session) explain(err error) error {
	err = s.place(err)
	origin := cmp.Or(s.fallback, trace.Origin{File: s.job.Sources[0].Name})
	placed, isPlaced := errors.AsType[*trace.InputError](err)
	if isPlaced && placed.Origin.File != "" {
		origin = placed.Origin
	}
	switch {
	case s.outOfTime():
		return tooSlow(origin, s.job.TimeLimit)
	case !isPlaced || placed.Origin.File == "":
		return origin.Errorf("%v", err)
	}
	return err
}

func tooSlow(origin trace.Origin, limit time.Duration) error {
	return origin.Errorf("the script is stopped at the limit of %g s; if it schedules itself for ever, give --duration", limit.Seconds())
}
