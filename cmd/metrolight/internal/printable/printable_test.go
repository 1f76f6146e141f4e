package printable

import (
	"fmt"
	"strings"
	"testing"
)

func TestOnlyTextGetsThrough(t *testing.T) {
	for text, want := range map[string]string{
		"\x1b[31mRED\x1b]0;title\a.ply": `\x1b[31mRED\x1b]0;title\a.ply`,
		"a\rb\x7f\u009b\x9b\u202egnp":   `a\rb\x7f\u009b\x9b\u202egnp`,
		"C:\\Carré 1\t日本語\ufffd\n2\n":   "C:\\Carré 1\t日本語\ufffd\n2\n",
	} {
		var got strings.Builder
		if n, err := fmt.Fprint(Writer{&got}, text); got.String() != want || n != len(text) || err != nil {
			t.Errorf("%q gives %q, %d, %v; want %q", text, &got, n, err, want)
		}
	}
	if got := Line("a\nwarning: b"); got != `a\nwarning: b` {
		t.Errorf("one line has become %q", got)
	}
}
