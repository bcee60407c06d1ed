package trace

// Quirk is a bug of ns-2 that a replay copies, or a state in which ns-2 would stop.
type Quirk struct {
	// Name is the quirk's row in docs/quirks.md.
	Name string `json:"name"`
	// Effect says what happens on one occasion, as in "a packet travels as fewer bytes than it has".
	Effect string `json:"effect"`
	// Fatal says that ns-2 would crash or abort. The replay carries on, whatever ns2.quirks says.
	Fatal bool `json:"fatal,omitempty"`
}

// QuirkCount says how often a Quirk acted in one run.
type QuirkCount struct {
	Quirk
	Count int `json:"count"`
}
