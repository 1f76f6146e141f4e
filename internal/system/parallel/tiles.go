package parallel

import "image"

// Tiles visits the square tiles of a picture in four turns, and no two tiles of one turn touch. So
// a visit may add to the pixels up to half a side around its tile, with no lock, and every
// pixel is added to in the same order on any number of threads.
func Tiles(size image.Point, side, threads int, visit func(thread int, tile image.Rectangle)) {
	for turn := range 4 {
		first := image.Pt(turn%2*side, turn/2*side)
		across, down := (size.X-first.X+2*side-1)/(2*side), (size.Y-first.Y+2*side-1)/(2*side)
		For(across*down, threads, func(thread, task int) {
			corner := first.Add(image.Pt(task%across, task/across).Mul(2 * side))
			visit(thread, image.Rectangle{Min: corner, Max: corner.Add(image.Pt(side, side))}.Intersect(image.Rectangle{Max: size}))
		})
	}
}
