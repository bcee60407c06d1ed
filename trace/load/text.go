package load

import (
	"io"
	"strings"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/input"
)

// Text returns a small file that people edit, as UTF-8 with plain line ends, however it was saved.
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
	return strings.NewReplacer("\r\n", "\n", "\r", "\n", "\uFEFF", "", "\u00a0", " ").Replace(strings.ToValidUTF8(string(text), "?")), nil
}
