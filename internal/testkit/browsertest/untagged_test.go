//go:build !chromium

package browsertest

import "testing"

func TestPagesInABrowser(t *testing.T) {
	t.Skip("the tests of the preview and of the report's page need Chromium, and go test -tags chromium")
}
