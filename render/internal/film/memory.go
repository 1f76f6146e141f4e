package film

import "unsafe"

// layers is how many a film has: camera samples and splats.
const layers = 2

// Bytes returns the memory that New takes for a film with so many writers.
func Bytes(l *Layout, writers int) int64 { return PartBytes(l, 1, writers) }

// PartBytes returns the memory that NewParts takes.
func PartBytes(l *Layout, count, writers int) int64 {
	pixels := count * l.Crop.Dx() * l.Crop.Dy()
	sets := copies(pixels, writers)
	bytes := layers * int64(sets) * int64(pixels) * int64(unsafe.Sizeof(cell{}))
	if sets < writers {
		bytes += int64(count*writers) * binBytes
	}
	return bytes
}
