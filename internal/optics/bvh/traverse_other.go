//go:build !amd64

package bvh

func nearest(q *Query) int { return q.traverse(false) }
func anyHit(q *Query) int  { return q.traverse(true) }
