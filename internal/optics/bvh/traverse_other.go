//go:build !amd64 && !arm64

package bvh

func closestHit(q *Query) int { return q.traverse(false) }
func anyHit(q *Query) int     { return q.traverse(true) }
