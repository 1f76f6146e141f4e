package main

import (
	"bufio"
	"io"
	"net/http"
	"strings"
	"syscall"
	"testing"
	"time"
)

// BenchmarkLargeRender measures the memory and the punctuality of a 3840×2160 render that
// saves itself, a PNG and an EXR, while a browser watches it and downloads the picture.
func BenchmarkLargeRender(b *testing.B) {
	for _, threads := range []string{"2", "64"} {
		b.Run(threads+"threads", func(b *testing.B) {
			for b.Loop() {
				cmd := programIn(b.TempDir(), "metrolight", "render", "cornell", "--resolution=3840x2160", "--time=60s", "--threads", threads,
					"--checkpoint=checkpoint", "--checkpoint-every=15s", "--preview", "-o", "a.png", "-o", "a.exr")
				messages, err := cmd.StderrPipe()
				if err != nil {
					b.Fatal(err)
				}
				start := time.Now()
				if err := cmd.Start(); err != nil {
					b.Fatal(err)
				}
				line, _ := bufio.NewReader(messages).ReadString('\n')
				go browse(strings.TrimSpace(strings.TrimPrefix(line, "preview:")))
				if err := cmd.Wait(); err != nil {
					b.Fatal(err, line)
				}
				peak := float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e9
				if peak > 1.5 {
					b.Errorf("it took %.2f GB", peak)
				}
				b.ReportMetric(peak, "GB")
				b.ReportMetric(time.Since(start).Minutes(), "taken/asked")
			}
		})
	}
}

// browse fetches pictures until the server has gone.
func browse(url string) {
	for second := 1; ; second++ {
		path := "frame.png"
		if second%20 == 0 {
			path = "picture.exr"
		}
		response, err := http.Get(url + path)
		if err != nil {
			return
		}
		_, _ = io.Copy(io.Discard, response.Body)
		response.Body.Close()
		time.Sleep(time.Second)
	}
}
