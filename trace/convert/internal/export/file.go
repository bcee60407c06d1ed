package export

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
)

// commentWidth is well within GloMoSim's buffer for a line.
const commentWidth = 100

// File is an output file as it is being written.
type File struct {
	bytes.Buffer
	Name string
	mark string
}

// NewFile returns a file that begins with a comment on what it is. mark starts a comment in its language.
func NewFile(name, mark, what string) *File {
	f := &File{Name: name, mark: mark}
	f.Commentf("%s Written by nsreplay, format version 1.", what)
	return f
}

// Linef adds a line. Text from users' files belongs in Commentf.
func (f *File) Linef(format string, args ...any) { f.Write(fmt.Appendf(nil, format+"\n", args...)) }

// Commentf adds a comment that no text can end early, or stretch over the next line.
func (f *File) Commentf(format string, args ...any) {
	text := []rune(strings.Map(func(c rune) rune {
		if c == '\\' || !unicode.IsPrint(c) {
			return '_'
		}
		return c
	}, fmt.Sprintf(format, args...)))
	for indent := ""; len(text) > 0; indent = "  " {
		end := min(len(text), commentWidth)
		for i := end; i > 0 && end < len(text); i-- {
			if text[i] == ' ' {
				end = i
				break
			}
		}
		f.Linef("%s %s%s", f.mark, indent, strings.TrimSpace(string(text[:end])))
		text = text[end:]
	}
}

// noteEstimates tells the reader of a file which of its positions no input gave.
func (j *Job) noteEstimates(file *File) {
	var ids []string
	for _, node := range j.Nodes {
		if node.Estimated {
			ids = append(ids, fmt.Sprint(node.ID))
		}
	}
	if len(ids) > 0 {
		file.Linef("%s", file.mark)
		file.Commentf("Estimated from the times in a trace, as one of the layouts that fit it: the position of node %s.",
			strings.Join(ids, ", "))
	}
}

// Finish completes the main file, once nothing more can be lost: the losses go before the body, and the nodes' former ids and names after it.
func (j *Job) Finish(main *File, body []byte) *File {
	j.noteEstimates(main)
	for i, loss := range j.Losses() {
		if i == 0 {
			main.Linef("%s\n%[1]s Not carried, or changed:", main.mark)
		}
		main.Commentf("- %s", loss)
	}
	main.Linef("\n%s", bytes.TrimSpace(body))
	if j.isRenumbered() {
		main.Linef("")
		for id, former := range j.formerIDs {
			main.Commentf("Node %d was node %d.", id, former)
		}
	}
	for _, node := range j.Nodes {
		if node.Name != "" {
			main.Commentf(`Node %d is named "%s".`, node.ID, node.Name)
		}
	}
	return main
}
