package preview

import (
	"fmt"
	"net"
	"net/netip"
	"os"
	"strconv"
	"strings"
)

// DefaultAddress is a free port on the loopback interface.
const DefaultAddress = loopback + ":0"

const loopback = "127.0.0.1"

// ParseAddress reads HOST:PORT, :PORT or PORT. With no host, it means loopback.
func ParseAddress(text string) (host, port string, err error) {
	port = text
	if strings.Contains(text, ":") {
		host, port, err = net.SplitHostPort(text)
	}
	if _, badPort := strconv.ParseUint(port, 10, 16); err != nil || badPort != nil {
		return "", "", fmt.Errorf("%q is not a port, or a host and port such as localhost:8080", text)
	}
	if host == "" {
		host = loopback
	}
	return host, port, nil
}

// hostCheck knows the names by which a server may be reached. A page from elsewhere can
// point a name of its own at this machine, but cannot hide that name from the Host header.
type hostCheck struct {
	names  []string
	public bool // it listens beyond loopback
}

func newHostCheck(host string, bound netip.Addr) hostCheck {
	g := hostCheck{names: []string{"localhost", host}, public: !bound.IsLoopback()}
	if name, err := os.Hostname(); err == nil && g.public {
		g.names = append(g.names, name)
	}
	return g
}

// allows reports whether a Host header names this server. Any port will do, since a tunnel changes it.
func (g hostCheck) allows(header string) bool {
	host, _, err := net.SplitHostPort(header)
	if err != nil {
		host = strings.Trim(header, "[]")
	}
	if ip, err := netip.ParseAddr(host); err == nil {
		return g.public || ip.IsLoopback()
	}
	for _, name := range g.names {
		if strings.EqualFold(host, name) {
			return true
		}
	}
	return false
}
