package papers

import (
	"errors"
	"reflect"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/setting"
)

// file is a paper's tables as they are written. Package sweep reads the rest.
type file struct {
	Paper  about         `toml:"paper"`
	Quick  quickTable    `toml:"quick"`
	Claim  []claimTable  `toml:"claim"`
	Alt    []altTable    `toml:"alt"`
	Figure []figureTable `toml:"figure"`
}

type about struct {
	ID           string         `toml:"id"`
	Title        string         `toml:"title"`
	Authors      string         `toml:"authors"`
	Protocol     string         `toml:"protocol"`
	Stated       []string       `toml:"stated"`
	PartlyStated []string       `toml:"partly_stated"`
	Notes        []string       `toml:"notes"`
	Labels       map[string]any `toml:"labels"`

	labels map[string]string // by full key
}

type quickTable struct {
	Seeds int            `toml:"seeds"`
	Set   map[string]any `toml:"set"`
	Vary  map[string]any `toml:"vary"`
}

// measureKeys are shared by claims and figures.
type measureKeys struct {
	Metric string         `toml:"metric"`
	Per    string         `toml:"per"`
	First  int            `toml:"first"`
	Time   any            `toml:"time"`
	At     map[string]any `toml:"at"`
}

// pairKeys are shared by claims and alts.
type pairKeys struct {
	Protocol   string `toml:"protocol"`
	Baseline   string `toml:"baseline"`
	RelativeTo string `toml:"relative_to"`
}

type claimTable struct {
	ID    any    `toml:"id"`
	Says  string `toml:"says"`
	Place string `toml:"place"`
	measureKeys
	pairKeys
	Versus     map[string]any `toml:"versus"`
	Direction  string         `toml:"direction"`
	Size       any            `toml:"size"`
	Also       []string       `toml:"also"`
	Untestable string         `toml:"untestable"`
}

type altTable struct {
	Name   string         `toml:"name"`
	Claims any            `toml:"claims"`
	Set    map[string]any `toml:"set"`
	pairKeys
}

type figureTable struct {
	Name    string `toml:"name"`
	Caption string `toml:"caption"`
	measureKeys
	X      string `toml:"x"`
	Panels string `toml:"panels"`
	Marks  []struct {
		Label    string  `toml:"label"`
		Protocol string  `toml:"protocol"`
		X        float64 `toml:"x"`
		Y        float64 `toml:"y"`
	} `toml:"marks"`
}

func decode(path, text string) (f file, err error) {
	err = toml.NewDecoder(strings.NewReader(text)).DisallowUnknownFields().Decode(&f)
	originOf := func(e *toml.DecodeError) trace.Origin {
		line, _ := e.Position()
		return trace.Origin{File: path, Line: line}
	}
	if strict, found := errors.AsType[*toml.StrictMissingError](err); found {
		var errs []error
		for _, e := range strict.Errors {
			if key := e.Key(); len(keysOf(key[0])) > 0 {
				errs = append(errs, originOf(&e).Errorf("unknown key %q in %s; the nearest is %s", key[len(key)-1], key[0], setting.Nearest(key[len(key)-1], keysOf(key[0]))))
			}
		}
		return f, errors.Join(errs...)
	}
	if mistyped, found := errors.AsType[*toml.DecodeError](err); found {
		return f, originOf(mistyped).Errorf("%s", wrongType(mistyped))
	}
	if err != nil {
		return f, trace.Origin{File: path}.Errorf("%s", wrongType(err))
	}
	return f, nil
}

var goWords = regexp.MustCompile(`cannot decode TOML (\w+).* of type (\[\])?.*`)

func wrongType(err error) string {
	if m := goWords.FindStringSubmatch(err.Error()); m != nil {
		return "this key does not take a TOML " + m[1] + map[bool]string{true: ", but a list in [ ]"}[m[2] != ""]
	}
	return strings.TrimPrefix(err.Error(), "toml: ")
}

// keysOf returns the keys that one of file's tables takes.
func keysOf(table string) (keys []string) {
	for _, top := range reflect.VisibleFields(reflect.TypeFor[file]()) {
		if kind := top.Type; top.Tag.Get("toml") == table {
			if kind.Kind() == reflect.Slice {
				kind = kind.Elem()
			}
			for _, field := range reflect.VisibleFields(kind) {
				if key := field.Tag.Get("toml"); key != "" {
					keys = append(keys, key)
				}
			}
		}
	}
	return keys
}

// place is one table of the file. The decoder keeps no lines, so they are searched for.
type place struct {
	path, text, table string
	index             int // among the tables of its name
}

var nextTable = regexp.MustCompile(`(?m)^[ \t]*\[\[`)

func (p place) of(key string) trace.Origin {
	headers := regexp.MustCompile(`(?m)^[ \t]*\[\[?\s*`+p.table+`\s*\]`).FindAllStringIndex(p.text, -1)
	if p.index >= len(headers) {
		return trace.Origin{File: p.path}
	}
	at := headers[p.index][1]
	body := p.text[at:]
	if next := nextTable.FindStringIndex(body); next != nil {
		body = body[:next[0]]
	}
	if found := regexp.MustCompile(`(?m)^[ \t]*` + regexp.QuoteMeta(key) + `\s*[=.]`).FindStringIndex(body); found != nil {
		at += found[1]
	}
	return trace.Origin{File: p.path, Line: 1 + strings.Count(p.text[:at], "\n")}
}
