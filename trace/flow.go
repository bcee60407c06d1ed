package trace

// StartTime returns when f, which must be valid, first sends or is first given an order.
func (f *Flow) StartTime() Time {
	if f.Kind == Recorded {
		return f.Packets[0].At
	}
	return f.Steps[0].At
}
