package checkpoint

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
)

// Table is a slice of numbers, or of structs of them, that is too long to spell
// out in JSON. It goes there as the base64 of its bytes.
type Table[T any] []T

// MarshalJSON implements [json.Marshaler].
func (p Table[T]) MarshalJSON() ([]byte, error) {
	data, err := binary.Append([]byte{}, le, []T(p))
	if err != nil {
		return nil, err
	}
	return json.Marshal(data)
}

// UnmarshalJSON implements [json.Unmarshaler].
func (p *Table[T]) UnmarshalJSON(text []byte) error {
	var data []byte
	if err := json.Unmarshal(text, &data); err != nil {
		return err
	}
	size := binary.Size(new(T))
	if len(data)%size != 0 {
		return fmt.Errorf("%d bytes are not a whole number of items of %d", len(data), size)
	}
	*p = make(Table[T], len(data)/size)
	_, err := binary.Decode(data, le, []T(*p))
	return err
}

// Convert returns a slice that has f of each item. It takes tables to and from the types of their owners.
func Convert[From, To any](items []From, f func(From) To) []To {
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = f(item)
	}
	return converted
}
