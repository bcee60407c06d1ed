package setting

// Text reads a value that has a syntax of its own. tidy refuses a bad one, and returns a good one in its usual spelling.
func (r *Reader) Text(s Spec, tidy func(string) (string, error)) string { return read(r, s, tidy) }
