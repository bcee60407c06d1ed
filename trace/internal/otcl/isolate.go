package otcl

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/nsreplay/nsreplay/trace"
)

// Exit codes by which the child says that it has passed a limit.
const (
	exitTooLarge = 71
	exitTooSlow  = 72
)

// grace is how long Tcl gets to notice the time limit by itself, and so to say where it was.
const grace = time.Second

// report is a message from the child: a question, or else the outcome.
type report struct {
	Asks   bool
	Prompt string
	Result *Result
	Err    *trace.InputError
}

type answer struct {
	Line string
	OK   bool
}

// RunIsolated runs a job in a child process, which must call [Serve].
func RunIsolated(commandLine []string, job Job, ask Ask) (*Result, error) {
	job.TimeLimit, job.MemoryLimit = cmp.Or(job.TimeLimit, TimeLimit), cmp.Or(job.MemoryLimit, MemoryLimit)
	child := exec.Command(commandLine[0], commandLine[1:]...)
	var stderr bytes.Buffer
	child.Stderr = &stderr
	to, toErr := child.StdinPipe()
	from, fromErr := child.StdoutPipe()
	if err := cmp.Or(toErr, fromErr, child.Start()); err != nil {
		return nil, fmt.Errorf("the process for the script cannot be started: %w", err)
	}
	outcome, err := converse(gob.NewEncoder(to), gob.NewDecoder(from), job, ask)
	_ = to.Close() // which ends the child, whatever it is doing
	_ = child.Wait()
	main, _ := mainSource(job.Sources)
	switch origin, code := (trace.Origin{File: main.Name}), child.ProcessState.ExitCode(); {
	case err == nil && outcome.Err != nil:
		return outcome.Result, outcome.Err
	case err == nil:
		if s := outcome.Result.Scenario; s.Settings == nil { // gob drops an empty map
			s.Settings = trace.Settings{}
		}
		return outcome.Result, nil
	case code == exitTooSlow:
		return nil, tooSlow(origin, job.TimeLimit)
	case code == exitTooLarge || ranOutOfMemory(stderr.String()):
		return nil, origin.Errorf("the script is stopped at the limit of %g GiB of memory", float64(job.MemoryLimit)/(1<<30))
	default:
		first, _, _ := strings.Cut(strings.TrimSpace(stderr.String()), "\n")
		return nil, origin.Errorf("Tcl broke down in this script: %.200s", cmp.Or(first, child.ProcessState.String()))
	}
}

// ranOutOfMemory recognises the last words of Tcl or Go at a value that is too large to make.
func ranOutOfMemory(stderr string) bool {
	for _, words := range []string{"unable to alloc", "unable to realloc", "max size for a Tcl", "max length of a Tcl", "out of memory", "stack exceeds"} {
		if strings.Contains(stderr, words) {
			return true
		}
	}
	return false
}

func converse(to *gob.Encoder, from *gob.Decoder, job Job, ask Ask) (report, error) {
	for message := any(job); ; {
		var r report
		if err := cmp.Or(to.Encode(message), from.Decode(&r)); err != nil || !r.Asks {
			return r, err
		}
		line, ok := ask(r.Prompt)
		message = answer{line, ok}
	}
}

// Serve runs the job that [RunIsolated] sends. It ends the process at a limit, or when the parent goes.
func Serve(in io.Reader, out io.Writer) error {
	from, to := gob.NewDecoder(in), gob.NewEncoder(out)
	var job Job
	if err := from.Decode(&job); err != nil {
		return err
	}
	answers, waiting := make(chan answer), make(chan bool)
	go func() {
		for {
			var a answer
			if from.Decode(&a) != nil {
				os.Exit(0)
			}
			answers <- a
		}
	}()
	go watch(job, waiting)
	result, err := Run(job, func(prompt string) (string, bool) {
		waiting <- true
		defer func() { waiting <- false }()
		if to.Encode(report{Asks: true, Prompt: prompt}) != nil {
			return "", false
		}
		a := <-answers
		return a.Line, a.OK
	})
	if err == nil {
		return to.Encode(report{Result: result})
	}
	placed, isPlaced := errors.AsType[*trace.InputError](err)
	if !isPlaced || placed.Error() != err.Error() {
		placed = &trace.InputError{Cause: err.Error()}
	}
	return to.Encode(report{Err: placed, Result: &Result{Random: result != nil && result.Random}})
}

// watch holds the limits even while Tcl is deep in one command. The clock stands while the user is asked for input.
func watch(job Job, waiting <-chan bool) {
	deadline, tick := time.Now().Add(job.TimeLimit+grace), time.NewTicker(5*time.Millisecond)
	for {
		select {
		case <-waiting:
			asked := time.Now()
			<-waiting
			deadline = deadline.Add(time.Since(asked))
		case now := <-tick.C:
			if residentBytes() > job.MemoryLimit {
				os.Exit(exitTooLarge)
			}
			if now.After(deadline) {
				os.Exit(exitTooSlow)
			}
		}
	}
}
