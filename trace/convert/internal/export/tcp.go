package export

import "github.com/nsreplay/nsreplay/trace"

// TCP returns the connection of f as the settings leave it, with Vegas's thresholds filled in.
func (j *Job) TCP(f *trace.Flow) trace.TCP {
	t := f.TCP.As(trace.TCPVariant(j.Text("tcp.variant")))
	own := t.Thresholds()
	for key, threshold := range map[string]*int{"alpha": &own.Alpha, "beta": &own.Beta, "gamma": &own.Gamma} {
		if key = "tcp.vegas_" + key; j.Given(key) {
			*threshold = int(j.Number(key))
		}
	}
	t.Vegas = &own
	return t
}
