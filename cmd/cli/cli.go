// Package cli is the whole nsreplay program: its flags, progress and printing.
//
// A program with protocols of its own is one line:
//
//	func main() { cli.Main(myProtocol()) }
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	_ "github.com/nsreplay/nsreplay/cmd/internal/hugepages" // for its effect at start
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/protocols/registry"
	"github.com/nsreplay/nsreplay/trace/load"
)

// Exit codes.
const (
	exitFailure = 1
	exitUsage   = 2
)

type commands struct {
	Demo      demoCommand      `cmd:"" help:"Replay a built-in ns-2 trace under every protocol: a table, figures and a player."`
	Analyze   analyzeCommand   `cmd:"" help:"Compute the metrics of ns-2 traces and GloMoSim statistics."`
	Replay    replayCommand    `cmd:"" help:"Run the movement and traffic of a trace, or of scenario files, under routing protocols."`
	View      viewCommand      `cmd:"" help:"Replay, and write a page that plays the runs side by side in a browser."`
	Inspect   inspectCommand   `cmd:"" help:"Show what was understood of the inputs, and where each setting came from."`
	Convert   convertCommand   `cmd:"" help:"Write a scenario for ns-2, GloMoSim or ns-3, or as a scenario.toml to edit."`
	Generate  generateCommand  `cmd:"" help:"Draw movement and traffic for a new scenario."`
	Plot      plotCommand      `cmd:"" help:"Draw saved results again, with your own labels, ranges and series."`
	Sweep     sweepCommand     `cmd:"" help:"Run an experiment of many replays, here or on Slurm. It can be stopped and resumed."`
	Verify    verifyCommand    `cmd:"" help:"Re-run the experiments of five papers, or of yours, and give each claim a verdict."`
	Protocols protocolsCommand `cmd:"" help:"List the protocols, or one protocol's settings."`
	New       newCommand       `cmd:"" help:"Write a Go module for a protocol of your own, with a test and a paper file."`

	Completion completionCommand `cmd:"" help:"Print the script that makes Tab complete in bash, zsh or fish."`
	Version    kong.VersionFlag  `help:"Show the version."`
}

const description = `Analyse ns-2 and GloMoSim runs, and replay their movement and traffic under other routing protocols.

Examples:

  nsreplay demo
  nsreplay analyze run.tr
  nsreplay replay run.tr --protocol aodv,dsr --seeds 5`

// scriptCommand makes this program the child process in which a Tcl script runs.
const scriptCommand = "internal-run-script"

// Main runs the command that the program's arguments name, and exits. Every command knows the extra protocols, beside
// nsreplay's own. Call it first thing in main: scripts and Slurm tasks start the same program again.
func Main(extra ...protocols.Protocol) {
	postponeFirstCollection()
	if len(os.Args) == 2 && os.Args[1] == scriptCommand {
		if err := load.ServeScript(os.Stdin, os.Stdout); err != nil {
			os.Exit(exitFailure)
		}
		os.Exit(0)
	}
	self, err := os.Executable()
	if err != nil {
		self = os.Args[0]
	}
	c := console{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr, scriptProcess: []string{self, scriptCommand}, program: "nsreplay"}
	if len(extra) > 0 {
		c.program = strings.TrimSuffix(filepath.Base(self), ".exe")
	}
	if c.known, err = registry.Set().With(extra...); err != nil {
		c.say("error", err.Error())
		os.Exit(exitFailure)
	}
	ctx, interruption := listenForInterruption()
	c.interruption = interruption
	os.Exit(run(ctx, os.Args[1:], c))
}

// postponeFirstCollection lets a small replay end before any garbage is collected, which costs some milliseconds.
func postponeFirstCollection() {
	usual := debug.SetGCPercent(300)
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
	defer func() {
		if cause := recover(); cause != nil { // a run's own is caught where it runs
			c.say("error", fmt.Sprintf("a panic, outside any run: %v\n%s", cause, strings.ReplaceAll(string(debug.Stack()), "\t", "  ")))
			exitCode = exitFailure
		}
	}()
	c.commandLine = commandLine(c.program, args)
	helped := false
	parser := kong.Must(grammarFor(args), kong.Name(c.program),
		kong.Description(description), kong.Vars{"version": version()},
		kong.Writers(c.stdout, c.stderr), kong.Exit(func(int) { helped = true }),
		kong.BindTo(ctx, (*context.Context)(nil)), kong.Bind(c),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 100}))
	if len(args) == 0 {
		args, exitCode = []string{"--help"}, exitUsage
	}
	if args[0] == completeCommand {
		if (completer{c.known}).write(c.stdout, parser.Model.Node, args[1:]) != nil {
			return exitFailure
		}
		return 0
	}
	command, err := parser.Parse(gatherInputs(parser.Model.Node, args))
	switch {
	case helped:
		return exitCode
	case err != nil:
		c.say("error", fmt.Sprintf("%v (see %s --help)", err, c.program))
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
