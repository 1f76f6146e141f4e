package source

import (
	"bytes"
	"math"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"
)

func TestEveryEncodingGivesTheSameText(t *testing.T) {
	encodings := []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	}
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.StringMatching(`#([a-z \n]|é |ü |€ )*`).Draw(t, "text")
		saved := strings.ReplaceAll(want, "\n", rapid.SampledFrom([]string{"\n", "\r"}).Draw(t, "newline"))
		data, err := rapid.SampledFrom(encodings).Draw(t, "encoding").NewEncoder().Bytes([]byte(saved))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := DecodeText("f", data); err != nil || string(got) != want {
			t.Fatalf("got %q, %v; want %q", got, err, want)
		}
	})
}

func TestDecodeTextKeepsUTF8BesideLatin1(t *testing.T) {
	if got, err := DecodeText("f", []byte("caf\xe9 café\r\n\x1a")); err != nil || string(got) != "café café\r\n" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestDecodeTextErrors(t *testing.T) {
	for data, want := range map[string]string{
		"ab\né\x00":      "f:2:2: a zero byte: this is not a text file",
		"\xff\xfea\x00b": "f: the UTF-16 text ends in the middle of a character",
	} {
		if _, err := DecodeText("f", []byte(data)); err == nil || err.Error() != want {
			t.Errorf("%q: got %v, want %s", data, err, want)
		}
	}
}

func TestParseNumberAgreesWithStrconv(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		word := rapid.StringMatching(`[-+]?[0-9]{0,10}\.?\.?[0-9]{0,10}(e-?[0-9])?`).Draw(t, "word")
		want, err := strconv.ParseFloat(word, 64)
		if got, ok := ParseNumber([]byte(word)); ok != (err == nil) || got != want {
			t.Fatalf("got %v, %v; want %v, %v", got, ok, want, err)
		}
	})
}

func TestParseNumberKnowsWhatCLibrariesPrint(t *testing.T) {
	for _, word := range []string{"nan", "-nan", "-nan(ind)", "1.#QNAN", "-1.#IND00"} {
		if x, ok := ParseNumber([]byte(word)); !ok || !math.IsNaN(x) {
			t.Errorf("%s: got %v, %v", word, x, ok)
		}
	}
}

func FuzzDecodeText(f *testing.F) {
	for _, seed := range []string{"v 1\r\n", "\xef\xbb\xbfa\rb", "\xff\xfea\x00", "\x00a\xd8\x00", "caf\xe9", "\xff\xfe\x00\x00a\x00\x00\x00"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		before := bytes.Clone(data)
		text, err := DecodeText("f", data)
		if !bytes.Equal(data, before) {
			t.Fatal("the input was changed")
		}
		loneCR := bytes.Count(text, []byte("\r")) != bytes.Count(text, []byte("\r\n"))
		if err == nil && (!utf8.Valid(text) || loneCR || bytes.HasPrefix(text, []byte(byteOrderMark))) {
			t.Fatalf("not clean: %q", text)
		}
	})
}
