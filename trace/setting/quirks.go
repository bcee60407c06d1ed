package setting

// QuirksKey is the setting that [Reader.Quirks] reads.
const QuirksKey = "ns2.quirks"

// Quirks reads whether the bugs of ns-2 that docs/quirks.md lists are copied.
func (r *Reader) Quirks() bool {
	return r.Bool(Spec{Key: QuirksKey, Default: "true", Source: NS2, Help: "copy the bugs of ns-2 that docs/quirks.md lists"})
}
