package cli

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/convert"
	"github.com/nsreplay/nsreplay/trace/generate"
	"github.com/nsreplay/nsreplay/trace/setting"
)

type generateCommand struct {
	Out      string         `required:"" placeholder:"DIR" help:"The folder for the files."`
	To       convert.Target `default:"ns2" enum:"ns2,glomosim,ns3,toml" placeholder:"TARGET" help:"The form to write: ns2 (the default), glomosim, ns3 or toml."`
	Protocol string         `placeholder:"NAME" help:"The scenario's protocol. Default: aodv."`
	Set      []settingFlag  `placeholder:"KEY=VALUE" sep:"none" help:"Change a setting; protocols engine lists them. May be repeated."`
	Seed     int64          `default:"1" placeholder:"S" help:"Picks the scenario (default 1)."`
	// Plugins holds one struct, with a field for each key of readSpec.
	kong.Plugins
}

// newGenerateCommand makes a flag of each key of package generate, so that the two cannot drift apart.
func newGenerateCommand() generateCommand {
	var fields []reflect.StructField
	spec := readSpec()
	for i, entry := range spec.Entries() {
		help := strings.ToUpper(entry.Help[:1]) + entry.Help[1:] + "."
		if entry.Default != "" {
			help += " Default: " + strings.TrimSpace(entry.Default+" "+entry.Unit) + "."
		}
		fields = append(fields, reflect.StructField{Name: fmt.Sprint("Flag", i), Type: reflect.TypeFor[*string](),
			Tag: reflect.StructTag(fmt.Sprintf(`name:%q help:%q choices:%q placeholder:"V" group:"The scenario"`,
				flagOf(entry.Key), help, strings.Join(spec.Choices(entry.Key), ",")))})
	}
	return generateCommand{Plugins: kong.Plugins{reflect.New(reflect.StructOf(fields)).Interface()}}
}

func readSpec() *setting.Reader {
	r := setting.NewReader(nil)
	generate.Read(r)
	return r
}

func flagOf(key string) string {
	return strings.ReplaceAll(strings.TrimPrefix(key, generate.Section), "_", "-")
}

func (*generateCommand) Help() string {
	return "Example:\n\n  nsreplay generate --out town --movement manhattan --nodes 100 --max-speed 14 --seed 7"
}

// Validate is called by kong.
func (g *generateCommand) Validate() error { return checkOneProtocol(strings.Split(g.Protocol, ",")) }

func (g *generateCommand) Run(c console) error {
	flags := scenarioFlags{Set: g.Set, Protocol: strings.Fields(g.Protocol)}
	protocol, err := flags.protocolToWrite(c)
	if err != nil {
		return err
	}
	options, err := flags.options(c)
	if err != nil {
		return err
	}
	r := setting.NewReader(g.specValues())
	spec := generate.Read(r)
	if err := r.Err(); err != nil {
		return err
	}
	s, err := spec.Scenario(g.Seed)
	if err != nil {
		return err
	}
	c.warn(r.Warnings())
	s.Settings = options.Settings
	return writeScenario(c, *s, protocol, destination{g.To, g.Out, g.Seed, nil})
}

// specValues returns the flags that were given, under their keys.
func (g *generateCommand) specValues() trace.Settings {
	values, fields := trace.Settings{}, reflect.ValueOf(g.Plugins[0]).Elem()
	for i, entry := range readSpec().Entries() {
		if field := fields.Field(i); !field.IsNil() {
			values[entry.Key] = trace.Setting{Value: field.Elem().String(), Origin: trace.Origin{Note: "--" + flagOf(entry.Key)}}
		}
	}
	return values
}
