package cli

import (
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// gatherInputs moves a command's inputs together, since kong ends a list of them at the first flag.
// Arguments that it cannot sort are returned as they are, for kong to explain.
func gatherInputs(root *kong.Node, args []string) []string {
	place := slices.IndexFunc(root.Children, func(command *kong.Node) bool { return command.Name == args[0] })
	if place < 0 {
		return args
	}
	known := slices.Concat(root.Flags, root.Children[place].Flags)
	var inputs, flags []string
	for rest := args[1:]; len(rest) > 0; {
		word := rest[0]
		switch {
		case word == "--":
			return slices.Concat(args[:1], flags, rest[:1], inputs, rest[1:])
		case word == "-" || !strings.HasPrefix(word, "-"):
			inputs, rest = append(inputs, word), rest[1:]
			continue
		}
		length := flagLength(known, word)
		if length > len(rest) {
			return args
		}
		flags, rest = append(flags, rest[:length]...), rest[length:]
	}
	return slices.Concat(args[:1], inputs, flags)
}

// flagLength returns how many words a flag takes up: 2 if its value is the next.
func flagLength(known []*kong.Flag, word string) int {
	for _, flag := range known {
		named := word == "--"+flag.Name || flag.Short != 0 && word == "-"+string(flag.Short)
		if named && !flag.IsBool() {
			return 2
		}
	}
	return 1
}
