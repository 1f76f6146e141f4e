package main

import (
	"errors"
	"os"
	"os/exec"
	"runtime"
)

// openBrowser shows a page in $BROWSER, or in the system's choice. It does not wait for the browser to end.
func openBrowser(url string) error {
	var cmd *exec.Cmd
	switch program := os.Getenv("BROWSER"); {
	case program != "":
		cmd = exec.Command(program, url)
	case runtime.GOOS == "darwin":
		cmd = exec.Command("open", url)
	case runtime.GOOS == "windows":
		cmd = exec.Command("rundll32", "url.dll,FileProtocolHandler", url)
	case os.Getenv("DISPLAY") == "" && os.Getenv("WAYLAND_DISPLAY") == "":
		return errors.New("there is no display") // and a browser for text would be of no use
	default:
		cmd = exec.Command("xdg-open", url)
	}
	detach(cmd)
	if err := cmd.Start(); err != nil {
		return err
	}
	go cmd.Wait() //nolint:errcheck // the address has been printed
	return nil
}
