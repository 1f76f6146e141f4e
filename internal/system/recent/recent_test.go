package recent

import (
	"errors"
	"testing"
)

func TestKeepsOnlyWhatTheLastFrameUsed(t *testing.T) {
	var c Cache[rune, rune]
	var computed []rune
	for _, frame := range []string{"aab!", "bc!", "abc"} {
		for _, key := range frame {
			got, err := c.Get(key, func() (rune, error) {
				if computed = append(computed, key); key == '!' {
					return 0, errors.ErrUnsupported
				}
				return key + 1, nil
			})
			if (err != nil) != (key == '!') || err == nil && got != key+1 {
				t.Errorf("%c gives %c, %v", key, got, err)
			}
		}
		c.Age()
	}
	if string(computed) != "ab!c!a" {
		t.Errorf("computed %q", string(computed))
	}
}
