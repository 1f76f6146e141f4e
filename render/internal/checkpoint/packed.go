package checkpoint

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
)

// Packed is a slice of numbers, or of structs of them, that is too long to spell
// out in JSON. It goes there as the base64 of its bytes.
type Packed[T any] []T

// MarshalJSON implements [json.Marshaler].
func (p Packed[T]) MarshalJSON() ([]byte, error) {
	data, err := binary.Append([]byte{}, le, []T(p))
	if err != nil {
		return nil, err
	}
	return json.Marshal(data)
}

// UnmarshalJSON implements [json.Unmarshaler].
func (p *Packed[T]) UnmarshalJSON(text []byte) error {
	var data []byte
	if err := json.Unmarshal(text, &data); err != nil {
		return err
	}
	size := binary.Size(new(T))
	if len(data)%size != 0 {
		return fmt.Errorf("%d bytes are not a whole number of items of %d", len(data), size)
	}
	*p = make(Packed[T], len(data)/size)
	_, err := binary.Decode(data, le, []T(*p))
	return err
}
