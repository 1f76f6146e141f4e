package gltf

import (
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"path/filepath"
	"regexp"
	"strings"
)

// view is the data of a bufferView.
type view struct {
	data   []byte
	stride int // zero if elements are packed
}

func (r *reader) view(i int) (view, error) {
	return follow("bufferView", r.doc.BufferViews, i, func(v *bufferView) (view, error) {
		if c := cmp.Or(v.Extensions.Meshopt, v.Extensions.KhronosMeshopt); c != nil {
			data, err := r.meshoptView(c)
			return view{data, v.ByteStride}, err
		}
		data, err := r.slice(v.span)
		return view{data, v.ByteStride}, err
	})
}

func (r *reader) slice(s span) ([]byte, error) {
	data, err := r.buffer(s.Buffer)
	if err != nil {
		return nil, err
	}
	if s.ByteOffset < 0 || s.ByteLength < 0 || s.ByteLength > len(data)-s.ByteOffset {
		return nil, fmt.Errorf("%d bytes at offset %d do not fit in a buffer of %d", s.ByteLength, s.ByteOffset, len(data))
	}
	return data[s.ByteOffset:][:s.ByteLength], nil
}

func (r *reader) buffer(i int) ([]byte, error) {
	return r.buffers.get(i, func() ([]byte, error) {
		return follow("buffer", r.doc.Buffers, i, func(b *buffer) (data []byte, err error) {
			if b.URI != "" {
				data, err = r.load(b.URI)
			} else if data = r.binary; i != 0 || data == nil {
				err = errors.New("it has no uri, and is not the binary chunk of a .glb")
			}
			if err == nil && len(data) < b.ByteLength {
				err = fmt.Errorf("it is truncated: it has %d bytes of %d", len(data), b.ByteLength)
			}
			r.budget += numbersPerByte * int64(len(data))
			r.expansion += maxExpansion * int64(len(data))
			return data, err
		})
	})
}

// load returns the content of a data URI or a local file.
func (r *reader) load(uri string) ([]byte, error) {
	if isDataURI(uri) {
		return decodeDataURI(uri)
	}
	path, err := r.resolve(uri)
	if err != nil {
		return nil, err
	}
	return r.files.ReadBytes(path)
}

func isDataURI(uri string) bool { return strings.EqualFold(uri[:min(len(uri), len("data:"))], "data:") }

func decodeDataURI(uri string) ([]byte, error) {
	kind, content, _ := strings.Cut(uri, ",")
	content, err := url.PathUnescape(content)
	var data []byte
	if err == nil && strings.HasSuffix(kind, ";base64") {
		data, err = base64.RawStdEncoding.DecodeString(strings.TrimRight(content, "="))
	} else {
		data = []byte(content)
	}
	if err != nil {
		return nil, fmt.Errorf("malformed data URI: %w", err)
	}
	return data, nil
}

// listMissingFiles returns a sentence to add to an error, if more than one buffer or image is missing.
func (r *reader) listMissingFiles() string {
	var uris, missing []string
	for _, b := range r.doc.Buffers {
		uris = append(uris, b.URI)
	}
	for _, m := range r.doc.Images {
		uris = append(uris, m.URI)
	}
	for _, uri := range uris {
		if isDataURI(uri) {
			continue
		}
		if _, err := r.resolve(uri); errors.Is(err, fs.ErrNotExist) {
			missing = append(missing, fmt.Sprintf("%.200q", uri))
		}
	}
	if len(missing) < 2 {
		return ""
	}
	return fmt.Sprintf("; %d files are missing in all: %s", len(missing), strings.Join(missing, ", "))
}

// remote matches a scheme, which is longer than a drive letter, or a host.
var remote = regexp.MustCompile(`^([A-Za-z][A-Za-z0-9+.-]+:|[/\\]{2})`)

// resolve finds the file that a URI names. Not all exporters escape their
// names, so one that leads nowhere is also tried as it is written.
func (r *reader) resolve(uri string) (string, error) {
	name, err := url.PathUnescape(uri)
	if err != nil {
		name = uri
	}
	if remote.MatchString(name) {
		return "", fmt.Errorf("%.200q is not a local path, and nothing is fetched from a network", uri)
	}
	dir := filepath.Dir(r.file.File)
	path, err := r.files.Resolve(dir, name)
	if err != nil && name != uri {
		if literal, err := r.files.Resolve(dir, uri); err == nil {
			return literal, nil
		}
	}
	return path, err
}
