package cli

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
)

func TestImportsPointDown(t *testing.T) {
	layers := []string{"cmd", "plots", "analyze", "replay", "protocols", "trace"}
	layerOf := func(path string) int { return slices.Index(layers, strings.Split(path, "/")[0]) }
	err := fs.WalkDir(os.DirFS("../.."), ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), "../../"+path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "github.com/nsreplay/nsreplay/")
			if ours && (layerOf(imported) < layerOf(path) || strings.HasSuffix(imported, "/replaytest") ||
				strings.HasPrefix(path, "replay/") && strings.HasPrefix(imported, "protocols/")) {
				t.Errorf("%s must not import %s", path, imported)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
