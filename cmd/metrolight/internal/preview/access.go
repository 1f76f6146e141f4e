package preview

import (
	"crypto/subtle"
	"errors"
	"net/http"
)

// Every route is served both at the root and under tokenFolder and a token. So the page's own
// requests carry the token with no more ado, and so do those of a script that adds a route to the printed address.
const tokenFolder = "/t/"

// access decides who may do what.
type access struct {
	hosts   hostCheck
	token   string
	origins http.CrossOriginProtection
}

var errNoToken = errors.New("this needs the whole address that the command printed, whose token is new in each run")

func (a *access) hasToken(r *http.Request) bool {
	return subtle.ConstantTimeCompare([]byte(r.PathValue("token")), []byte(a.token)) == 1
}

// checkChange reports why a request may change nothing. A browser says which page sent it. A program
// that names no origin needs only the token.
func (a *access) checkChange(r *http.Request) error {
	if !a.hasToken(r) {
		return errNoToken
	}
	if a.origins.Check(r) != nil {
		return errors.New("a page from elsewhere may change nothing here")
	}
	return nil
}
