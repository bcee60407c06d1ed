package outfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
)

// File is one of the files of a folder.
type File struct {
	Name    string
	Content Content
}

// mostAtOnce bounds memory: a PNG takes up to 100 MB while it is drawn.
const mostAtOnce = 4

// WriteEach writes files into folder, several at a time. If one would replace an input, none is written.
func WriteEach(ctx context.Context, folder string, inputs []string, files []File) error {
	for _, file := range files {
		if err := checkNotInput(filepath.Join(folder, file.Name), inputs); err != nil {
			return err
		}
	}
	errs := make([]error, len(files)) // the first file's is reported, so that the message does not depend on timing
	var group errgroup.Group
	group.SetLimit(min(mostAtOnce, runtime.GOMAXPROCS(0)))
	for i, file := range files {
		group.Go(func() error {
			if errs[i] = ctx.Err(); errs[i] == nil {
				errs[i] = Write(filepath.Join(folder, file.Name), nil, file.Content)
			}
			return nil
		})
	}
	return cmp.Or(group.Wait(), cmp.Or(errs...))
}

// WriteTogether puts no file in its place until all are written, for files of which a mix of old and new would
// mislead. The first file is put in place last. It returns their paths.
func WriteTogether(folder string, inputs []string, files []File) (paths []string, err error) {
	for _, file := range files {
		path := filepath.Join(folder, file.Name)
		if err := checkNotInput(path, inputs); err != nil {
			return nil, err
		}
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			return nil, fmt.Errorf("%s: this is not a regular file, and will not be replaced", path)
		}
		paths = append(paths, path)
	}
	return paths, explain(folder, stageAndMove(folder, files))
}

func stageAndMove(folder string, files []File) (err error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	staging, err := os.MkdirTemp(folder, "*.partial")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(staging)) }()
	for _, file := range files {
		if err := fill(filepath.Join(staging, file.Name), os.O_CREATE, file.Content); err != nil {
			return err
		}
	}
	for _, file := range slices.Backward(files) {
		if err := os.Rename(filepath.Join(staging, file.Name), filepath.Join(folder, file.Name)); err != nil {
			return err
		}
	}
	return nil
}
