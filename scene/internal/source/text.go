package source

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\uFEFF"

// DecodeText returns the text of the named file as valid UTF-8, with no
// byte-order mark, and with lines that end in LF or CRLF. It returns a slice of
// data if that is so already, and never changes data.
func DecodeText(name string, data []byte) ([]byte, error) {
	if wide, unit := wideEncoding(data); wide != nil {
		if len(data)%unit != 0 {
			return nil, Pos{File: name}.Errorf("the UTF-%d text ends in the middle of a character", 8*unit)
		}
		var err error
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return nil, fileError(name, err)
		}
	}
	text := bytes.TrimLeft(repairUTF8(data), byteOrderMark)
	text = bytes.TrimSuffix(text, []byte("\x1a")) // the end-of-file mark of DOS
	text = replaceLoneCRs(text)
	if i := bytes.IndexByte(text, 0); i >= 0 {
		return nil, PosAt(name, text, i).Errorf("a zero byte: this is not a text file")
	}
	return text, nil
}

// PosAt returns the line and column of a byte offset in the text of the named file.
func PosAt(name string, text []byte, offset int) Pos {
	before := text[:min(max(offset, 0), len(text))]
	line := before[bytes.LastIndexByte(before, '\n')+1:]
	return Pos{name, 1 + bytes.Count(before, []byte("\n")), 1 + utf8.RuneCount(line)}
}

// wideEncoding recognises UTF-16 and UTF-32, and gives the size of their units.
// Without a mark it relies on scene files starting with an ASCII character.
func wideEncoding(data []byte) (wide encoding.Encoding, unit int) {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), 4
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), 4
	case starts("\xff\xfe"), len(data) >= 2 && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), 2
	case starts("\xfe\xff"), len(data) >= 2 && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), 2
	}
	return nil, 1
}

// repairUTF8 reads each byte that is not part of valid UTF-8 as Windows-1252.
// Going byte by byte suits files that were edited in both encodings.
func repairUTF8(data []byte) []byte {
	if utf8.Valid(data) {
		return data
	}
	text := make([]byte, 0, len(data)+len(data)/16)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		text, data = utf8.AppendRune(text, r), data[size:]
	}
	return text
}

func replaceLoneCRs(text []byte) []byte {
	cr, lf, crlf := []byte("\r"), []byte("\n"), []byte("\r\n")
	if n := bytes.Count(text, cr); n == 0 || n == bytes.Count(text, crlf) {
		return text
	}
	return bytes.ReplaceAll(bytes.ReplaceAll(text, crlf, lf), cr, lf)
}
