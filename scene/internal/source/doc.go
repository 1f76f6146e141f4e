// Package source is the one place that finds, opens and decodes input files,
// so that every reader copes with files as people really save them.
//
// # Names
//
// A file named by another may be written with backslashes, and may differ from
// the name on disk in letter case, in how accents are composed (NFC or NFD), or
// in being Latin-1. An exact match always wins. If there is none, and several
// files match equally well, that is an error. Only regular files are opened,
// never devices or pipes.
//
// # Content
//
// Any file may be gzipped, whatever its name. Text may be UTF-8 or UTF-16 with
// or without a byte-order mark, or UTF-32 with one. Bytes that are not valid
// UTF-8 are read as Windows-1252, which includes Latin-1. Lines may end in LF,
// CRLF or CR.
//
// # Limits
//
// A gzipped file may expand to just under 2 GiB.
package source
