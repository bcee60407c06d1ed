package export

import "github.com/nsreplay/nsreplay/trace"

// HasWPAN reports whether the scenario's MAC is 802.15.4.
func (j *Job) HasWPAN() bool { return j.Text("mac.type") == string(trace.IEEE802154) }

// RefuseMAC returns the error of a simulator that has nothing like the scenario's MAC.
func (j *Job) RefuseMAC(why string) error {
	return j.Settings["mac.type"].Origin.Errorf("%s, so the MAC %s cannot be carried to %s: "+
		"to write the same nodes, movement and traffic over 802.11, add --set mac.type=802.11", why, j.Text("mac.type"), j.simulator)
}
