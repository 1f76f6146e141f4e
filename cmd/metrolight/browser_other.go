//go:build !unix

package main

import "os/exec"

// detach has nothing to do where the system, and not this program, starts the browser.
func detach(*exec.Cmd) {}
