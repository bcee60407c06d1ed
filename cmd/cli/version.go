package cli

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// version describes this build. Go gives a build from a checkout a version that holds the commit's date and hash.
func version() string {
	release := "(unknown version)"
	if info, found := debug.ReadBuildInfo(); found && info.Main.Version != "" {
		release = info.Main.Version
	}
	return fmt.Sprintf("nsreplay %s %s %s/%s", release, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
