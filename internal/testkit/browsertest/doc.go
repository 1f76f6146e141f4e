// Package browsertest starts headless Chromium for the tests of web pages.
//
// Its driver takes about as long to compile as the renderer does, so it and those
// tests are built only with the tag "chromium".
package browsertest
