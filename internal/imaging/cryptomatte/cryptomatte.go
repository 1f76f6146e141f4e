// Package cryptomatte has the conventions of Cryptomatte, by Jonah Friedman and Andy Jones: masks
// in which each pixel lists the names that cover it, as hashes, with the share that each covers.
// The specification is at https://github.com/Psyop/Cryptomatte.
package cryptomatte

import (
	"encoding/json"
	"fmt"
	"math"

	"github.com/twmb/murmur3"
)

const (
	// Ranks is how many names a pixel lists, which is the number that the specification suggests.
	Ranks = 6

	// Channels is how many values a pixel has: the ID and the coverage of each rank, the greatest coverage first.
	Channels = 2 * Ranks
)

// ID returns the number that stands for a name. It has the bits of the name's
// MurmurHash3, but for an exponent that would make it subnormal, infinite or NaN.
func ID(name string) float32 {
	const shift, mask = 23, 0xff
	hash := murmur3.StringSum32(name)
	exponent := min(max(hash>>shift&mask, 1), mask-1)
	return math.Float32frombits(hash&^(mask<<shift) | exponent<<shift)
}

// ChannelNames returns those of the Channels of a kind of mask, such as "CryptoObject".
func ChannelNames(kind string) []string {
	names := make([]string, Channels)
	for i := range names {
		names[i] = fmt.Sprintf("%s%02d.%c", kind, i/4, "RGBA"[i%4])
	}
	return names
}

// Manifest returns the JSON by which a reader knows the name of each ID.
func Manifest(ids map[string]float32) string {
	digits := make(map[string]string, len(ids))
	for name, id := range ids {
		digits[name] = hexadecimal(id)
	}
	text, _ := json.Marshal(digits) // strings cannot fail
	return string(text)
}

func hexadecimal(id float32) string { return fmt.Sprintf("%08x", math.Float32bits(id)) }

// Attributes returns those that the header of an OpenEXR file needs for a kind of mask.
func Attributes(kind string, ids map[string]float32) map[string]string {
	const keyLength = 7
	prefix := "cryptomatte/" + hexadecimal(ID(kind))[:keyLength] + "/"
	return map[string]string{
		prefix + "name":       kind,
		prefix + "hash":       "MurmurHash3_32",
		prefix + "conversion": "uint32_to_float32",
		prefix + "manifest":   Manifest(ids),
	}
}
