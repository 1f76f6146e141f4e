package film

import "unsafe"

// Bytes returns the memory that New takes for a film with so many writers.
func Bytes(l *Layout, writers int) int64 {
	const layers = 2 // camera samples and splats
	size := l.Crop.Size()
	return layers * int64(copies(size.X*size.Y, writers)) * int64(size.X*size.Y) * int64(unsafe.Sizeof(cell{}))
}
