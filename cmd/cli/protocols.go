package cli

import (
	"github.com/nsreplay/nsreplay/analyze/inspect"
)

type protocolsCommand struct {
	Name string `arg:"" optional:"" help:"A protocol, or engine for the settings of radio, MAC, queue and energy."`
	formatFlag
}

func (*protocolsCommand) Help() string {
	return "Examples:\n\n  nsreplay protocols\n  nsreplay protocols aomdv\n  nsreplay protocols engine --format json"
}

func (p *protocolsCommand) Run(c console) error {
	if p.Name == "" {
		return inspect.Protocols(c.known).Write(c.stdout, p.Format)
	}
	sheet, err := inspect.ProtocolSettings(c.known, p.Name)
	if err != nil {
		return err
	}
	return sheet.Write(c.stdout, p.Format)
}
