package results

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/nsreplay/nsreplay/analyze"
)

// Parameters are what was varied between runs. In JSON they are an object, whose keys keep their order.
type Parameters []analyze.Parameter

// MarshalJSON implements [json.Marshaler].
func (p Parameters) MarshalJSON() ([]byte, error) {
	var members [][]byte
	for _, parameter := range p {
		name, nameErr := json.Marshal(parameter.Name)
		value, valueErr := json.Marshal(parameter.Value)
		if err := errors.Join(nameErr, valueErr); err != nil {
			return nil, err
		}
		members = append(members, fmt.Appendf(nil, "%s:%s", name, value))
	}
	return fmt.Appendf(nil, "{%s}", bytes.Join(members, []byte(","))), nil
}

// UnmarshalJSON implements [json.Unmarshaler].
func (p *Parameters) UnmarshalJSON(text []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	if first, err := decoder.Token(); err != nil || first != json.Delim('{') && first != nil {
		return errors.New("parameters must be an object")
	}
	for *p = nil; decoder.More(); {
		var value string
		name, err := decoder.Token()
		if err = errors.Join(err, decoder.Decode(&value)); err != nil {
			return err
		}
		*p = append(*p, analyze.Parameter{Name: fmt.Sprint(name), Value: value})
	}
	return nil
}
