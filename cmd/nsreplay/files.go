package main

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// checkNotInput refuses a path that is one of the inputs, under any name.
func checkNotInput(path string, inputs []string) error {
	if existing, err := os.Stat(path); err == nil {
		for _, input := range inputs {
			if info, err := os.Stat(input); err == nil && os.SameFile(existing, info) {
				return fmt.Errorf("%s: this is an input, and will not be overwritten: choose another name", path)
			}
		}
	}
	return nil
}

// writeFile makes path appear whole or not at all.
func writeFile(path string, inputs []string, write func(io.Writer) error) error {
	if err := checkNotInput(path, inputs); err != nil {
		return err
	}
	if err := replaceFile(path, write); err != nil {
		if pathErr, ok := errors.AsType[*os.PathError](err); ok {
			err = pathErr.Err // its path would be the temporary one
		}
		return fmt.Errorf("%s: cannot be written: %w", path, err)
	}
	return nil
}

func replaceFile(path string, write func(io.Writer) error) error {
	writeTo := func(name string, flags int) error {
		file, err := os.OpenFile(name, os.O_WRONLY|flags, 0o666)
		if err != nil {
			return err
		}
		return errors.Join(write(file), file.Close())
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() { // a pipe or a device must stay one
		return writeTo(path, 0)
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	temporary := fmt.Sprintf("%s.%08x.partial", path, rand.Uint32())
	err := writeTo(temporary, os.O_CREATE|os.O_EXCL)
	if err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary) // the first error is the one to report
	}
	return err
}
