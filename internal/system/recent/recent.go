// Package recent keeps what one frame of an animation has made, in case the next needs it too.
package recent

import "sync"

// Cache remembers the values that have been asked for since the call of Age before the last. The zero
// Cache is ready to use, and is safe for concurrent use. A nil one remembers nothing.
type Cache[Key comparable, Value any] struct {
	mu          sync.Mutex
	now, before map[Key]Value
}

// Get returns the value of a key, which it computes unless it is remembered. A failure is not remembered.
func (c *Cache[Key, Value]) Get(key Key, compute func() (Value, error)) (value Value, err error) {
	if c == nil {
		return compute()
	}
	c.mu.Lock()
	value, known := c.now[key]
	if !known {
		value, known = c.before[key]
	}
	c.mu.Unlock()
	if !known {
		if value, err = compute(); err != nil {
			return value, err
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.now == nil {
		c.now = map[Key]Value{}
	}
	c.now[key] = value
	return value, nil
}

// Age ends a frame: it forgets the values that have not been asked for since it was last called.
func (c *Cache[Key, Value]) Age() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.before, c.now = c.now, nil
}
