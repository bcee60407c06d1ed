// Package lazy puts off work that a package variable would make every command pay for.
package lazy

import (
	"regexp"
	"sync"
)

// Pattern returns a function that compiles a regular expression when it is first called.
func Pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
