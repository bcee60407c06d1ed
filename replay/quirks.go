package replay

import "github.com/nsreplay/nsreplay/trace"

// Quirk implements [protocols.Node].
func (n *node) Quirk(quirk trace.Quirk) { n.network.recorder.Quirk(quirk) }
