package cryptomatte

import (
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/twmb/murmur3"
)

// The values are those of the specification's examples.
func TestAttributesAreTheSpecifications(t *testing.T) {
	got := Attributes("CryptoMaterial", map[string]float32{"bunny": ID("bunny"), "default": ID("default")})
	want := map[string]string{
		"cryptomatte/be359d6/name":       "CryptoMaterial",
		"cryptomatte/be359d6/hash":       "MurmurHash3_32",
		"cryptomatte/be359d6/conversion": "uint32_to_float32",
		"cryptomatte/be359d6/manifest":   `{"bunny":"13851a76","default":"42c9679f"}`,
	}
	if !maps.Equal(got, want) {
		t.Errorf("the attributes are %q", got)
	}
	if names := ChannelNames("x"); len(names) != 12 || !slices.Equal(names[2:6], []string{"x00.B", "x00.A", "x01.R", "x01.G"}) {
		t.Errorf("the channels are %q", names)
	}
}

func TestIDsAreNormalNumbers(t *testing.T) {
	clamped := 0
	for i := range 2000 {
		name := strconv.Itoa(i)
		hash, bits := murmur3.StringSum32(name), math.Float32bits(ID(name))
		if exponent := hash >> 23 & 0xff; exponent == 0 || exponent == 0xff {
			hash, clamped = hash^1<<23, clamped+1
		}
		if bits != hash {
			t.Fatalf("%q has the bits %08x, and should have %08x", name, bits, hash)
		}
	}
	if clamped == 0 {
		t.Error("no name has tried the limits of the exponent")
	}
}

func TestAManifestHoldsAnyName(t *testing.T) {
	const name = "mädchen \"<1>\"\\\n"
	var read map[string]string
	if err := json.Unmarshal([]byte(Manifest(map[string]float32{name: 1})), &read); err != nil || read[name] != "3f800000" {
		t.Errorf("it reads back as %q: %v", read, err)
	}
}
