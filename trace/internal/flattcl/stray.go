package flattcl

import (
	"strings"

	"github.com/nsreplay/nsreplay/trace/internal/lazy"
	"github.com/nsreplay/nsreplay/trace/internal/ns2objects"
)

// commandSigns are what is left of a command even after some damage.
var commandSigns = lazy.Pattern(`\$[A-Za-z_{(]|\\$|^[\d\s.,eE+-]*\d"?$|^[{}\[\]"\s]+$|^[A-Z]\w*/\S+\s+(se|in)|\sset\s+\w+_\s|\w_\(\w+\)` +
	`|\b[XYZ]_\s|\bsetdest\s+-?[\d.]+\s+-?[\d.]|^new\s+[A-Z]|\bat\s+[\d.]+\s+["{]|\[\s*(new|expr)\s` +
	`|^(set|unset|append|puts|global|for|foreach|while|if|switch|proc|expr|source|incr|array|lappend|eval|exec|catch|exit|return|create-god|God|Simulator|Class)(\s|;|$)`)

// IsStray reports whether a line is no command, whole or damaged, but a title or some program's output.
func IsStray(line string) bool {
	line = strings.TrimLeft(line, blanks+"\n")
	if line == "" || line[0] == '#' || line[0] == ';' || len(line) > 1 && line[0] == '$' && line[1] != ' ' {
		return false
	}
	return !commandSigns().MatchString(strings.TrimSpace(line))
}

// Strays reports the stray lines of one file. The first few are shown.
type Strays struct{ count int }

// Skip tells of the line that b.Origin points at.
func (s *Strays) Skip(b *ns2objects.Builder, line string) {
	const mostShown = 3
	topic := "stray " + b.Origin.String()
	if s.count++; s.count <= mostShown {
		b.WarnOnce(topic, "this line is no command, and is skipped: %.60q", strings.TrimSpace(line))
	} else if s.count == mostShown+1 {
		b.WarnOnce(topic, "more lines that are no commands are skipped from here on")
	}
}

// WarnOfCut tells that the file that b.Origin points at is not whole.
func WarnOfCut(b *ns2objects.Builder) {
	b.WarnOnce("cut "+b.Origin.File, "the compressed data is cut short, so only the lines before the break are read")
}
