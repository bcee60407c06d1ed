package main

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"

	"golang.org/x/sync/errgroup"

	"github.com/nsreplay/nsreplay/analyze"
	"github.com/nsreplay/nsreplay/analyze/tables"
	"github.com/nsreplay/nsreplay/plots"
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

// writeFigures saves each figure as PNG and SVG, and its numbers as CSV.
func writeFigures(c console, folder string, groups []analyze.Group, inputs []string) error {
	figures := analyze.Figures(groups)
	if len(figures) == 0 {
		c.warn([]string{"there is nothing to draw, so no figure was written"})
		return nil
	}
	var work errgroup.Group
	names := ""
	for _, figure := range figures {
		base := filepath.Join(folder, figure.Name)
		names += ", " + figure.Name
		work.Go(func() error { return writeFile(base+".csv", inputs, tables.Figure(figure).WriteCSV) })
		for _, format := range []plots.Format{plots.PNG, plots.SVG} {
			work.Go(func() error {
				return writeFile(base+"."+string(format), inputs, func(w io.Writer) error { return plots.Write(w, figure, format) })
			})
		}
	}
	if err := work.Wait(); err != nil {
		return err
	}
	c.say("figures", fmt.Sprintf("%s in %s, as PNG, SVG and CSV", names[2:], folder))
	return nil
}
