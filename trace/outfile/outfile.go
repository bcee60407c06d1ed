// Package outfile writes files so that each appears whole or not at all, and never replaces one of the inputs.
package outfile

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// Content writes what a file is to hold.
type Content func(io.Writer) error

// Bytes returns text as a Content.
func Bytes(text []byte) Content {
	return func(w io.Writer) error {
		_, err := w.Write(text)
		return err
	}
}

// Write makes path appear whole or not at all. It refuses a path that is one of the inputs, under any name.
func Write(path string, inputs []string, content Content) error {
	if err := checkNotInput(path, inputs); err != nil {
		return err
	}
	return explain(path, replace(path, content))
}

func checkNotInput(path string, inputs []string) error {
	existing, err := os.Stat(path)
	if err != nil {
		return nil //nolint:nilerr // what is not there is no input
	}
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil && os.SameFile(existing, info) {
			return fmt.Errorf("%s: this is an input, and will not be overwritten: choose another name", path)
		}
	}
	return nil
}

// explain names path, where err would name a temporary file.
func explain(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*os.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: cannot be written: %w", path, err)
}

func replace(path string, content Content) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() { // a pipe or a device must stay one
		return fill(path, 0, content)
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	temporary := fmt.Sprintf("%s.%08x.partial", path, rand.Uint32())
	defer os.Remove(temporary) //nolint:errcheck // it is there only after an error or a panic
	if err := fill(temporary, os.O_CREATE|os.O_EXCL, content); err != nil {
		return err
	}
	return os.Rename(temporary, path)
}

func fill(path string, flags int, content Content) (err error) {
	file, err := os.OpenFile(path, os.O_WRONLY|flags, 0o666)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	return content(file)
}
