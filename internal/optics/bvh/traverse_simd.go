//go:build amd64 || arm64

package bvh

import "github.com/metrolight/metrolight/internal/system/simd"

func closestHit(q *Query) int {
	if simd.Enabled {
		return closestHitSIMD(q)
	}
	return q.traverse(false)
}

func anyHit(q *Query) int {
	if simd.Enabled {
		return anyHitSIMD(q)
	}
	return q.traverse(true)
}

//go:noescape
func closestHitSIMD(q *Query) int

//go:noescape
func anyHitSIMD(q *Query) int
