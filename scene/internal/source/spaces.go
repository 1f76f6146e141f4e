package source

import "bytes"

// PlainSpaces returns text with a space for each no-break space, which web pages
// and word processors put in what is copied from them. It never changes text.
func PlainSpaces(text []byte) []byte {
	for _, space := range []string{"\u00a0", "\u2007", "\u202f"} {
		if bytes.Contains(text, []byte(space)) {
			text = bytes.ReplaceAll(text, []byte(space), []byte(" "))
		}
	}
	return text
}
