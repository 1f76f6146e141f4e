package source

import "sync"

// Cache remembers a result for each path. The zero Cache is ready to use, and
// is safe for concurrent use.
type Cache[T any] struct {
	mu      sync.Mutex
	results map[string]func() (T, error)
}

// Get returns what load gave when path was first asked for. Callers of a path
// that is being loaded wait for it.
func (c *Cache[T]) Get(path string, load func() (T, error)) (T, error) {
	c.mu.Lock()
	result := c.results[path]
	if result == nil {
		if c.results == nil {
			c.results = map[string]func() (T, error){}
		}
		result = sync.OnceValues(load)
		c.results[path] = result
	}
	c.mu.Unlock()
	return result()
}
