package protocols_test

import (
	"fmt"

	"github.com/nsreplay/nsreplay/protocols/aomdv"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// Configuring a protocol also declares its settings.
func Example() {
	r := setting.NewReader(nil)
	aomdv.Protocol().Configure(r)
	for _, entry := range r.Entries()[:3] {
		fmt.Println(entry.Key, entry.Value)
	}
	// Output:
	// aomdv.link_feedback false
	// aomdv.split false
	// aomdv.max_paths 3
}
