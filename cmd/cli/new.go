package cli

import (
	"fmt"
	"strings"

	"github.com/nsreplay/nsreplay/analyze/sweep"
	"github.com/nsreplay/nsreplay/cmd/internal/scaffold"
)

type newCommand struct {
	Name   string        `arg:"" help:"The protocol's name: lower-case letters, digits, - and _."`
	Base   scaffold.Base `enum:"aodv,aomdv,none" default:"aodv" help:"What it changes: aodv, aomdv, or none for a router of its own."`
	Out    string        `required:"" placeholder:"DIR" help:"A new or empty folder for the module."`
	Source string        `placeholder:"PATH" help:"A checkout of nsreplay to build on. Default: what this program was built from."`
}

func (*newCommand) Help() string {
	return "Example:\n\n  nsreplay new thrifty --base aodv --out thrifty"
}

func (n *newCommand) Run(c console) error {
	if err := c.known.CheckNewName(n.Name); err != nil {
		return err
	}
	library, err := scaffold.FindLibrary(n.Source)
	if err != nil {
		return err
	}
	paths, err := scaffold.Module{Name: n.Name, Base: n.Base, Library: library}.Write(n.Out)
	if err != nil {
		return err
	}
	c.say("wrote", strings.Join(paths, "\n"))

	next := []string{sweep.ShellWords("cd", n.Out)}
	if library.Checkout == "" {
		next = append(next, "go mod tidy")
	} else if n.Source == "" {
		c.say("new", "the module builds on the checkout in "+library.Checkout+"; --source chooses another")
	}
	next = append(next, "go test", "go run . verify paper.toml --out verdicts")
	_, err = fmt.Fprintf(c.stdout, "Next:\n\n  %s\n\nThen put your own rules in protocol.go, and your claims in paper.toml.\n"+
		"\"go run .\" has every command of nsreplay, and knows %s.\n", strings.Join(next, "\n  "), n.Name)
	return err
}
