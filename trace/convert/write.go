package convert

import "github.com/nsreplay/nsreplay/trace/outfile"

// Write puts the files into folder, all or none, and returns their paths. It replaces none of the inputs.
func (o *Output) Write(folder string, inputs []string) (paths []string, err error) {
	files := make([]outfile.File, len(o.Files))
	for i, file := range o.Files {
		files[i] = outfile.File{Name: file.Name, Content: outfile.Bytes(file.Text)}
	}
	return outfile.WriteTogether(folder, inputs, files)
}
