package load

import (
	"io"
	"strings"
	"unicode/utf8"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/input"
)

// Text returns a small file that people edit, as UTF-8 with plain line ends, however it was saved.
// Only its comments may be in a code page, since nothing tells which.
func Text(path string) (string, error) {
	const largest = 16 << 20
	file, err := input.Open(path, nil)
	if err != nil {
		return "", err
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, largest))
	if err != nil || len(text) == largest {
		return "", trace.Origin{File: file.Name}.Errorf("cannot be read to its end, within the limit of 16 MiB")
	}
	plain := strings.NewReplacer("\r\n", "\n", "\r", "\n", "\uFEFF", "", "\u00a0", " ").Replace(string(text))
	for i, line := range strings.Split(plain, "\n") {
		if !utf8.ValidString(beforeComment(line)) {
			return "", trace.Origin{File: file.Name, Line: i + 1}.Errorf("this line is in an unknown code page: save the file as UTF-8")
		}
	}
	return strings.ToValidUTF8(plain, "?"), nil
}

func beforeComment(line string) string {
	var quote rune
	for i, r := range line {
		switch {
		case r == quote:
			quote = 0
		case quote != 0:
		case r == '"', r == '\'':
			quote = r
		case r == '#':
			return line[:i]
		}
	}
	return line
}
