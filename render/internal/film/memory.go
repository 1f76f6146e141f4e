package film

import "unsafe"

// layers is how many a film has: camera samples and splats.
const layers = 2

// Bytes returns the memory that New takes for a film with so many writers.
func Bytes(l *Layout, writers int) int64 { return PartBytes(l, 1, writers) }

// PartBytes returns the memory that NewParts takes.
func PartBytes(l *Layout, count, writers int) int64 {
	pixels := count * l.Crop.Dx() * l.Crop.Dy()
	return layers * int64(copies(pixels, writers)) * int64(pixels) * int64(unsafe.Sizeof(cell{}))
}
