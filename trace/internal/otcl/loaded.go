package otcl

import (
	"slices"
	"strings"
)

// loaded is a file that Tcl has run, kept so that a command's text can be turned into its line.
type loaded struct {
	name, text string
	starts     []int // of each line
	last       int   // where the last command was found; the next is most likely just after it
	found      map[string]int
}

var cleaner = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ", "\uFEFF", "", "\x00", "")

func newLoaded(name, text string) *loaded {
	f := &loaded{name: name, text: cleaner.Replace(text), found: map[string]int{}}
	offset := 0
	for line := range strings.Lines(f.text) {
		f.starts, offset = append(f.starts, offset), offset+len(line)
	}
	return f
}

// lineOf returns the line of a command, or 0. In the body of a loop or proc, Tcl has joined continued lines, so its start may have to do.
func (f *loaded) lineOf(command string) int {
	if line, known := f.found[command]; known {
		return line
	}
	start, _, _ := strings.Cut(command, "  ")
	for _, text := range []string{command, start} {
		for _, from := range []int{f.last, 0} {
			if offset := f.find(text, from); offset >= 0 {
				f.last, f.found[command] = offset, f.lineAt(offset)
				return f.found[command]
			}
		}
	}
	f.found[command] = 0
	return 0
}

// lineFrom returns the first line, from the given one on, that holds command, or 0.
func (f *loaded) lineFrom(command string, line int) int {
	if line < 1 || line > len(f.starts) {
		return 0
	}
	return f.lineAt(f.find(command, f.starts[line-1]))
}

// find passes over comments, and returns -1 if text is not there.
func (f *loaded) find(text string, from int) int {
	for text != "" {
		i := strings.Index(f.text[from:], text)
		if i < 0 {
			break
		}
		from += i
		if before := f.text[f.starts[f.lineAt(from)-1]:from]; !strings.HasPrefix(strings.TrimSpace(before), "#") {
			return from
		}
		from++
	}
	return -1
}

func (f *loaded) lineAt(offset int) int {
	line, _ := slices.BinarySearch(f.starts, offset+1)
	return line
}
