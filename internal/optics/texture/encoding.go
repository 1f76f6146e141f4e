package texture

import (
	"math"
	"sync"

	"github.com/metrolight/metrolight/internal/imaging/imageio"
)

// Encoding says how the integers of an image stand for linear values.
// Floating-point images are linear whatever it says. The zero Encoding is sRGB's.
type Encoding struct{ gamma float32 }

// The usual encodings.
var (
	SRGB   = Encoding{}
	Linear = Gamma(1)
)

// Gamma returns the encoding in which x stands for x to a positive power.
func Gamma(power float32) Encoding { return Encoding{power} }

type decoderKey struct {
	Encoding
	codes int
}

// decoders shares look-up tables between textures: from decoderKey to []float32.
var decoders sync.Map

// decoder returns the linear value of each of so many evenly spaced codes.
func (e Encoding) decoder(codes int) []float32 {
	key := decoderKey{e, codes}
	if table, ok := decoders.Load(key); ok {
		return table.([]float32)
	}
	table := make([]float32, codes)
	for i := range table {
		table[i] = e.decode(float32(i) / float32(codes-1))
	}
	decoders.Store(key, table)
	return table
}

func (e Encoding) decode(x float32) float32 {
	if e == SRGB {
		return imageio.SRGBToLinear(x)
	}
	return float32(math.Pow(float64(x), float64(e.gamma)))
}
