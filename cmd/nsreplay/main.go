// Command nsreplay analyses ns-2 and GloMoSim runs, and replays their movement and traffic under other routing protocols.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/alecthomas/kong"
	"golang.org/x/term"

	"github.com/nsreplay/nsreplay/analyze/tables"
	_ "github.com/nsreplay/nsreplay/cmd/nsreplay/internal/hugepages" // for its effect at start
	"github.com/nsreplay/nsreplay/trace/load"
)

// Exit codes.
const (
	exitFailure = 1
	exitUsage   = 2
)

type commands struct {
	Demo      demoCommand      `cmd:"" help:"Replay a built-in ns-2 trace under every protocol: a table and figures."`
	Analyze   analyzeCommand   `cmd:"" help:"Compute the metrics of ns-2 traces and GloMoSim statistics."`
	Replay    replayCommand    `cmd:"" help:"Run the movement and traffic of a trace, or of scenario files, under routing protocols."`
	Inspect   inspectCommand   `cmd:"" help:"Show what was understood of the inputs, and where each setting came from."`
	Convert   convertCommand   `cmd:"" help:"Write a scenario for ns-2, GloMoSim or ns-3, or as a scenario.toml to edit."`
	Generate  generateCommand  `cmd:"" help:"Draw movement and traffic for a new scenario."`
	Plot      plotCommand      `cmd:"" help:"Draw saved results again, with your own labels, ranges and series."`
	Sweep     sweepCommand     `cmd:"" help:"Run an experiment of many replays, here or on Slurm. It can be stopped and resumed."`
	Verify    verifyCommand    `cmd:"" help:"Re-run the experiments of five papers, or of yours, and give each claim a verdict."`
	Protocols protocolsCommand `cmd:"" help:"List the protocols, or one protocol's settings."`

	Completion completionCommand `cmd:"" help:"Print the script that makes Tab complete in bash, zsh or fish."`
	Version    kong.VersionFlag  `help:"Show the version."`
}

const description = `Analyse ns-2 and GloMoSim runs, and replay their movement and traffic under other routing protocols.

Examples:

  nsreplay demo
  nsreplay analyze run.tr
  nsreplay replay run.tr --protocol aodv,dsr --seeds 5`

// console is a command's way to the user.
type console struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	scriptProcess  []string // starts this program as scriptCommand
}

// scriptCommand makes this program the child process in which a Tcl script runs.
const scriptCommand = "internal-run-script"

func main() {
	postponeFirstCollection()
	if len(os.Args) == 2 && os.Args[1] == scriptCommand {
		if err := load.ServeScript(os.Stdin, os.Stdout); err != nil {
			os.Exit(exitFailure)
		}
		return
	}
	self, err := os.Executable()
	if err != nil {
		self = os.Args[0]
	}
	// Ctrl-C gives runs a moment to remove their partial files. Reading has none, and does not listen.
	ctx, _ := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() {
		time.Sleep(time.Second)
		os.Exit(exitFailure)
	})
	os.Exit(run(ctx, os.Args[1:], console{os.Stdin, os.Stdout, os.Stderr, []string{self, scriptCommand}}))
}

// postponeFirstCollection lets a small replay end before any garbage is collected, which costs some milliseconds.
func postponeFirstCollection() {
	usual := debug.SetGCPercent(150)
	runtime.AddCleanup(new(*byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}

// grammarFor spares a replay the milliseconds that kong takes to read every command's flags.
func grammarFor(args []string) any {
	asksAbout := func(arg string) bool { return arg == "-h" || arg == "--help" || arg == "--version" }
	if len(args) > 0 && args[0] == "replay" && !slices.ContainsFunc(args, asksAbout) {
		return &struct {
			Replay replayCommand `cmd:""`
		}{}
	}
	return &commands{Generate: newGenerateCommand()}
}

func run(ctx context.Context, args []string, c console) (exitCode int) {
	helped := false
	parser := kong.Must(grammarFor(args), kong.Name("nsreplay"),
		kong.Description(description), kong.Vars{"version": version()},
		kong.Writers(c.stdout, c.stderr), kong.Exit(func(int) { helped = true }),
		kong.BindTo(ctx, (*context.Context)(nil)), kong.Bind(c),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 100}))
	if len(args) == 0 {
		args, exitCode = []string{"--help"}, exitUsage
	}
	if args[0] == completeCommand {
		if writeCompletions(c.stdout, parser.Model.Node, args[1:]) != nil {
			return exitFailure
		}
		return 0
	}
	command, err := parser.Parse(args)
	switch {
	case helped:
		return exitCode
	case err != nil:
		c.say("error", err.Error()+" (see nsreplay --help)")
		return exitUsage
	}
	switch err := command.Run(); {
	case errors.Is(err, context.Canceled):
		c.say("error", "interrupted")
		return exitFailure
	case err != nil:
		c.say("error", err.Error())
		return exitFailure
	}
	return 0
}

// say writes to stderr, where a failure could not be reported either.
func (c console) say(kind, message string) {
	for line := range strings.SplitSeq(message, "\n") {
		_, _ = fmt.Fprintf(c.stderr, "%s: %s\n", kind, tables.Printable(line))
	}
}

// prompt shows a script's question to someone who is there to answer it.
func (c console) prompt(text string) {
	if file, isFile := c.stdin.(*os.File); isFile && term.IsTerminal(int(file.Fd())) {
		c.say("the script asks", cmp.Or(strings.TrimSpace(text), "for a line of input"))
	}
}

func (c console) warn(warnings []string) {
	for _, warning := range warnings {
		c.say("warning", warning)
	}
}
