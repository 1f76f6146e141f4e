package bvh

import "github.com/metrolight/metrolight/internal/system/simd"

func nearest(q *Query) int {
	if simd.AVX2 {
		return nearestAVX2(q)
	}
	return q.traverse(false)
}

func anyHit(q *Query) int {
	if simd.AVX2 {
		return anyHitAVX2(q)
	}
	return q.traverse(true)
}

//go:noescape
func nearestAVX2(q *Query) int

//go:noescape
func anyHitAVX2(q *Query) int
