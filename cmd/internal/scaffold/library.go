package scaffold

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/semver"

	"github.com/nsreplay/nsreplay/trace/outfile"
)

const libraryPath = "github.com/nsreplay/nsreplay"

// Library is the nsreplay that a new module builds on: a checkout, or else a version for Go to download.
type Library struct {
	Checkout string // an absolute path
	Version  string
}

// FindLibrary returns the given checkout or, with none, what this program was built from.
func FindLibrary(checkout string) (Library, error) {
	if checkout != "" {
		absolute, err := filepath.Abs(checkout)
		if err == nil {
			_, err = readGoMod(absolute)
		}
		return Library{Checkout: absolute}, err
	}
	// The compiler recorded this file's path. One with a version in it is in Go's cache, and no checkout.
	if _, file, _, known := runtime.Caller(0); known && filepath.IsAbs(file) && !strings.Contains(file, "nsreplay@v") {
		if found, err := FindLibrary(filepath.Join(file, "../../../..")); err == nil {
			return found, nil
		}
	}
	if version := ownVersion(); semver.IsValid(version) && semver.Build(version) == "" {
		return Library{Version: version}, nil
	}
	return Library{}, errors.New("this nsreplay was not built from a published version, so name a checkout of it with --source PATH")
}

func ownVersion() string {
	info, found := debug.ReadBuildInfo()
	if !found {
		return ""
	}
	for _, module := range append(info.Deps, &info.Main) {
		if module.Path == libraryPath && module.Replace == nil {
			return module.Version
		}
	}
	return ""
}

func readGoMod(checkout string) (*modfile.File, error) {
	path := filepath.Join(checkout, "go.mod")
	text, err := os.ReadFile(path)
	if err != nil || modfile.ModulePath(text) != libraryPath {
		return nil, fmt.Errorf("%s: this is not a checkout of nsreplay: it needs a go.mod for %s", checkout, libraryPath)
	}
	return modfile.Parse(path, text, nil)
}

// moduleFiles returns go.mod. From a checkout it takes every requirement and go.sum too, so that the module builds
// without go mod tidy.
func (l Library) moduleFiles(modulePath string) ([]outfile.File, error) {
	mod := &modfile.File{}
	if err := mod.AddModuleStmt(modulePath); err != nil {
		return nil, err
	}
	var files []outfile.File
	if l.Checkout == "" {
		mod.AddNewRequire(libraryPath, l.Version, false)
	} else {
		sums, err := os.ReadFile(filepath.Join(l.Checkout, "go.sum"))
		if err := errors.Join(err, l.requireCheckout(mod)); err != nil {
			return nil, err
		}
		files = append(files, outfile.File{Name: "go.sum", Content: outfile.Bytes(sums)})
	}
	text, err := mod.Format()
	return append(files, outfile.File{Name: "go.mod", Content: outfile.Bytes(text)}), err
}

func (l Library) requireCheckout(mod *modfile.File) error {
	library, err := readGoMod(l.Checkout)
	if err != nil {
		return err
	}
	if library.Go != nil {
		if err := mod.AddGoStmt(library.Go.Version); err != nil {
			return err
		}
	}
	mod.AddNewRequire(libraryPath, "v0.0.0", false)
	for _, required := range library.Require {
		mod.AddNewRequire(required.Mod.Path, required.Mod.Version, true)
	}
	return mod.AddReplace(libraryPath, "", l.Checkout, "")
}
