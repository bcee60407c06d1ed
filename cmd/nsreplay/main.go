// Command nsreplay analyses ns-2 and GloMoSim runs, and replays their movement and traffic under other routing
// protocols.
package main

import "github.com/nsreplay/nsreplay/cmd/cli"

func main() { cli.Main() }
