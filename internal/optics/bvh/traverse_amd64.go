package bvh

import "github.com/metrolight/metrolight/internal/system/simd"

func closestHit(q *Query) int {
	if simd.AVX2 {
		return closestHitAVX2(q)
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
func closestHitAVX2(q *Query) int

//go:noescape
func anyHitAVX2(q *Query) int
