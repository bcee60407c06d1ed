package otcl

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"
	"time"

	"modernc.org/libc"
	"modernc.org/tcl"
	libtcl "modernc.org/tcl/lib"
)

// This Tcl has global state, so one script runs at a time.
var (
	oneAtATime sync.Mutex
	mounted    int // files so far; Tcl remembers what it found at a path, so none is used twice
)

// command is a Tcl command that is written in Go.
type command func(args []string) (string, error)

// interp is a safe Tcl interpreter. It has no files, processes or sockets but what define gives it.
type interp struct {
	parent   *tcl.Interp // which only ever runs our own code
	safe     uintptr
	commands map[string]command
	// failure is the last error of a command, with all that Tcl's text of it loses.
	failure error
}

// withInterp runs use, and then destroys the interpreter.
func withInterp(use func(*interp) error) error {
	oneAtATime.Lock()
	defer oneAtATime.Unlock()
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()

	// Without this variable the package would unpack Tcl's library into a temporary folder. We use none of it.
	if os.Getenv("TCL_LIBRARY") == "" {
		if err := os.Setenv("TCL_LIBRARY", os.DevNull); err != nil {
			return err
		}
		defer os.Unsetenv("TCL_LIBRARY") //nolint:errcheck // it was set a moment ago
	}
	parent, err := tcl.NewInterp()
	if err != nil {
		return err
	}
	defer parent.MustClose()
	in := &interp{parent: parent, commands: map[string]command{}}
	parent.MustNewCommand("dispatch", in.dispatch, nil, nil)
	parent.MustEval("set tcl_precision 17; interp create -safe script") // as ns-2 has it
	in.safe = withCString("script", func(name uintptr) uintptr { return libtcl.XTcl_GetSlave(parent.TLS(), parent.Handle(), name) }, parent.TLS())
	return use(in)
}

func withCString[T any](text string, use func(uintptr) T, tls *libc.TLS) T {
	c, err := libc.CString(text)
	if err != nil {
		panic(err) // out of memory
	}
	defer libc.Xfree(tls, c)
	return use(c)
}

func (in *interp) dispatch(_ any, parent *tcl.Interp, words []string) int {
	result, err := in.commands[words[1]](words[2:])
	code := libtcl.TCL_OK
	if err != nil {
		in.failure, result, code = err, err.Error(), libtcl.TCL_ERROR
	}
	if parent.SetResult(result) != nil {
		return libtcl.TCL_ERROR
	}
	return code
}

// define gives the script a command.
func (in *interp) define(name string, run command) {
	in.commands[name] = run
	in.parent.MustEval(list("interp", "alias", "script", name, "", "dispatch", name))
}

// limit stops the script at a time, whatever it catches.
func (in *interp) limit(deadline time.Time) {
	in.parent.MustEval(fmt.Sprintf("interp limit script time -seconds %d -milliseconds %d", deadline.Unix(), deadline.Nanosecond()/1e6))
}

// scriptError is one that Tcl itself raised.
type scriptError struct{ message, trail string }

func (e *scriptError) Error() string { return e.message }

func (in *interp) eval(script string, flags int32) (string, error) {
	tls := in.parent.TLS()
	return in.outcome(withCString(script, func(c uintptr) int32 { return libtcl.XTcl_EvalEx(tls, in.safe, c, -1, flags) }, tls))
}

func (in *interp) evalGlobal(script string) (string, error) {
	return in.eval(script, libtcl.TCL_EVAL_GLOBAL)
}

// evalFile runs text as the file at a virtual path, which it passes to named first. Tcl counts lines only in files.
func (in *interp) evalFile(text string, named func(path string)) (string, error) {
	mounted++
	folder := fmt.Sprintf("/nsreplay-%d", mounted)
	if err := tcl.MountFileSystem(folder, map[string]string{"/script": text}); err != nil {
		return "", err
	}
	defer tcl.UnmountFileSystem(folder) //nolint:errcheck // it was mounted a moment ago
	named(folder + "/script")
	tls := in.parent.TLS()
	return in.outcome(withCString(folder+"/script", func(c uintptr) int32 { return libtcl.XTcl_EvalFile(tls, in.safe, c) }, tls))
}

func (in *interp) outcome(code int32) (string, error) {
	result := libc.GoString(libtcl.XTcl_GetStringResult(in.parent.TLS(), in.safe))
	switch {
	case code != libtcl.TCL_ERROR:
		return result, nil
	case in.failure != nil && in.failure.Error() == result:
		return "", in.failure
	}
	trail, _ := in.variable("::errorInfo")
	return "", &scriptError{result, trail}
}

// variable returns the value of a variable, as the running proc sees it.
func (in *interp) variable(name string) (value string, set bool) {
	tls := in.parent.TLS()
	found := withCString(name, func(c uintptr) uintptr { return libtcl.XTcl_GetVar(tls, in.safe, c, 0) }, tls)
	return libc.GoString(found), found != 0
}

func (in *interp) setVariable(name, value string) error {
	_, err := in.eval(list("::set", name, value), 0)
	return err
}

var quoter = strings.NewReplacer(`\`, `\\`, `"`, `\"`, `$`, `\$`, `[`, `\[`, `]`, `\]`, "{", `\{`, "}", `\}`, "\n", `\n`, "\x00", "")

// list returns a command, or a list, whose words stay text whatever they hold.
func list(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = `"` + quoter.Replace(word) + `"`
	}
	return strings.Join(quoted, " ")
}

var errArguments = errors.New("the command has too few or too many words")
