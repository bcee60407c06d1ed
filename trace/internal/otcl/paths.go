package otcl

import (
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// file is Tcl's command of that name. What would change the disk succeeds and does nothing.
func (s *session) file(args []string) (string, error) {
	if len(args) < 2 {
		return "", errArguments
	}
	name := args[1]
	_, info := s.locate(name)
	written := s.files.written[s.files.key(name)]
	switch args[0] {
	case "dirname":
		return path.Dir(strings.TrimSuffix(name, "/")), nil
	case "tail":
		return path.Base(name), nil
	case "extension":
		return path.Ext(name), nil
	case "rootname":
		return strings.TrimSuffix(name, path.Ext(name)), nil
	case "normalize", "nativename": // a full path would put this machine into the results
		return path.Clean(name), nil
	case "split":
		return list(strings.Split(name, "/")...), nil
	case "join":
		for i, part := range slices.Backward(args[1:]) {
			if path.IsAbs(part) {
				return path.Join(args[1+i:]...), nil
			}
		}
		return path.Join(args[1:]...), nil
	case "exists", "readable":
		return truth(info != nil || written != nil), nil
	case "isfile":
		return truth(info != nil && info.Mode().IsRegular() || written != nil), nil
	case "isdirectory":
		return truth(info != nil && info.IsDir()), nil
	case "size":
		_, text, err := s.readFile(name)
		return strconv.Itoa(len(text)), err
	case "writable":
		return "1", nil
	case "mkdir", "delete", "rename", "copy", "attributes", "link":
		return "", nil
	}
	return "", s.builder.Errorf("file %.40s is not available to a script", args[0])
}

func (s *session) glob(args []string) (string, error) {
	var found []string
	folder := s.files.folder
	for i, arg := range args {
		if i > 0 && args[i-1] == "-directory" {
			folder = arg
		} else if !strings.HasPrefix(arg, "-") {
			if !filepath.IsAbs(arg) {
				arg = filepath.Join(folder, arg)
			}
			matches, _ := filepath.Glob(arg) // a bad pattern matches nothing
			found = append(found, matches...)
		}
	}
	return list(found...), nil
}
