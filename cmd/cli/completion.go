package cli

import (
	"embed"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/inspect"
	"github.com/nsreplay/nsreplay/analyze/papers"
	"github.com/nsreplay/nsreplay/protocols"
	"github.com/nsreplay/nsreplay/replay"
)

// completeCommand is what the shells' scripts call, with the words up to the cursor.
// It prints a line for each candidate, with a tab before its meaning, or filesReply.
const (
	completeCommand = "internal-complete"
	filesReply      = ":files"
)

//go:embed completion
var completionScripts embed.FS

type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish."`
}

func (*completionCommand) Help() string {
	return "Examples:\n\n" +
		"  eval \"$(nsreplay completion bash)\"    # in ~/.bashrc\n" +
		"  eval \"$(nsreplay completion zsh)\"     # in ~/.zshrc\n" +
		"  nsreplay completion fish | source     # in ~/.config/fish/config.fish"
}

func (s *completionCommand) Run(c console) error {
	script, err := completionScripts.ReadFile("completion/" + s.Shell)
	if err == nil {
		_, err = c.stdout.Write(script)
	}
	return err
}

type candidate struct{ word, meaning string }

// completer completes the words of a command line.
type completer struct{ known protocols.Set }

func (c completer) write(w io.Writer, app *kong.Node, words []string) error {
	if len(words) == 0 {
		words = []string{""}
	}
	typed := words[len(words)-1]
	candidates, files := c.complete(app, words[:len(words)-1], typed)
	var reply strings.Builder
	if files {
		reply.WriteString(filesReply + "\n")
	}
	for _, offer := range candidates {
		if strings.HasPrefix(offer.word, typed) {
			meaning, _, _ := strings.Cut(offer.meaning, ". ")
			fmt.Fprintf(&reply, "%s\t%s\n", offer.word, strings.TrimSuffix(meaning, "."))
		}
	}
	_, err := io.WriteString(w, reply.String())
	return err
}

// complete returns the words that may stand where typed does, or says that a file's name may.
func (c completer) complete(node *kong.Node, before []string, typed string) (candidates []candidate, files bool) {
	var awaited *kong.Flag
	arguments, flagsEnded := 0, false
	for _, word := range before {
		child := slices.IndexFunc(node.Children, func(n *kong.Node) bool { return n.Name == word })
		switch {
		case awaited != nil:
			awaited = nil
		case word == "--":
			flagsEnded = true
		case !flagsEnded && strings.HasPrefix(word, "-") && word != "-":
			awaited = flagWithValue(node, word)
		case child >= 0:
			node = node.Children[child]
		default:
			arguments++
		}
	}

	name, value, joined := strings.Cut(typed, "=")
	switch flag := flagWithValue(node, name); {
	case awaited != nil:
		return c.completeValue(node, awaited.Value, "", typed)
	case joined && flag != nil:
		return c.completeValue(node, flag.Value, name+"=", value)
	case !flagsEnded && strings.HasPrefix(typed, "-"):
		return flagCandidates(node), false
	case len(node.Children) > 0:
		for _, child := range node.Children {
			if !child.Hidden {
				candidates = append(candidates, candidate{child.Name, child.Help})
			}
		}
		return candidates, false
	}
	for i, argument := range node.Positional {
		if i == arguments || argument.IsCumulative() {
			return c.completeValue(node, argument, "", typed)
		}
	}
	return flagCandidates(node), false
}

func flagWithValue(node *kong.Node, word string) *kong.Flag {
	for _, flag := range slices.Concat(node.AllFlags(false)...) {
		if word == "--"+flag.Name && !flag.IsBool() {
			return flag
		}
	}
	return nil
}

func flagCandidates(node *kong.Node) (candidates []candidate) {
	for _, flag := range slices.Concat(node.AllFlags(true)...) {
		candidates = append(candidates, candidate{"--" + flag.Name, flag.Help})
		if flag.Tag.Negatable != "" {
			candidates = append(candidates, candidate{"--no-" + flag.Name, ""})
		}
	}
	return candidates
}

// completeValue is complete for a flag's value or an argument, which follows prefix in the same word.
func (c completer) completeValue(command *kong.Node, value *kong.Value, prefix, typed string) (candidates []candidate, files bool) {
	switch {
	case value.Enum != "":
		candidates = plainCandidates(value.EnumSlice())
	case value.Tag.Get("choices") != "":
		candidates = plainCandidates(strings.Split(value.Tag.Get("choices"), ","))
	case value.Target.Type() == reflect.TypeFor[[]settingFlag]():
		candidates = c.settingCandidates(typed)
	case value.Name == "paper": // or, if none fits, a file
		candidates = plainCandidates(slices.DeleteFunc(append(papers.BuiltIn(), papers.AllControls), func(id string) bool { return !strings.HasPrefix(id, typed) }))
	default:
		candidates = c.namedCandidates(command.Name, value.Name)
	}
	if value.Flag != nil && value.IsSlice() && value.Tag.Sep == ',' {
		prefix += typed[:strings.LastIndex(typed, ",")+1]
	}
	for i := range candidates {
		candidates[i].word = prefix + candidates[i].word
	}
	return candidates, candidates == nil
}

// namedCandidates goes by the name of a flag or argument, so that it serves any command that has one of that name.
func (c completer) namedCandidates(command, name string) (candidates []candidate) {
	switch {
	case name == "metric":
		for _, d := range analyze.Definitions() {
			candidates = append(candidates, candidate{string(d.Metric), d.Title()})
		}
		return candidates
	case command == "protocols":
		candidates = []candidate{{inspect.Engine, "the settings below routing"}}
	case name == "protocol" && command != "convert" && command != "generate":
		candidates = []candidate{{"all", "every protocol"}}
	case name != "protocol" && name != "series":
		return nil
	}
	for _, protocol := range c.known.All() {
		candidates = append(candidates, candidate{protocol.Name, protocol.Summary})
	}
	return candidates
}

// settingCandidates returns the keys or, once typed holds one, its values.
func (c completer) settingCandidates(typed string) []candidate {
	r := replay.Settings(nil, c.known.All()...)
	key, _, hasKey := strings.Cut(typed, "=")
	candidates := []candidate{}
	if hasKey {
		for _, choice := range r.Choices(key) {
			candidates = append(candidates, candidate{key + "=" + choice, ""})
		}
		return candidates
	}
	meanings := map[string]string{}
	for _, entry := range r.Entries() {
		meanings[entry.Key] = entry.Help
	}
	for _, key := range r.Keys() {
		candidates = append(candidates, candidate{key + "=", meanings[key]})
	}
	return candidates
}

func plainCandidates(words []string) (candidates []candidate) {
	for _, word := range words {
		candidates = append(candidates, candidate{word: word})
	}
	return candidates
}
