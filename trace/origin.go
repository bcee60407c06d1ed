package trace

import "fmt"

// Origin says where a value came from.
type Origin struct {
	File string // empty if it came from no file
	Line int    // 0 if it came from no single line
	Note string // such as "default", "--set" or "inferred"
}

// String returns FILE:LINE, the note, or both.
func (o Origin) String() string {
	place := o.File
	if o.Line > 0 {
		place = fmt.Sprintf("%s:%d", o.File, o.Line)
	}
	switch {
	case place == "":
		return o.Note
	case o.Note == "":
		return place
	}
	return o.Note + " from " + place
}

// Errorf returns an [InputError] that points at o.
func (o Origin) Errorf(format string, args ...any) error {
	return &InputError{Origin: o, Cause: fmt.Sprintf(format, args...)}
}

// Sprintf returns a warning that points at o.
func (o Origin) Sprintf(format string, args ...any) string {
	return o.Errorf(format, args...).Error()
}

// InputError is a fault in what the user gave us.
type InputError struct {
	Origin Origin
	Cause  string
}

// Error returns "FILE:LINE: cause".
func (e *InputError) Error() string {
	if e.Origin == (Origin{}) {
		return e.Cause
	}
	return e.Origin.String() + ": " + e.Cause
}
