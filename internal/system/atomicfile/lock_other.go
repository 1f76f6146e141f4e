//go:build !windows && (!unix || aix || solaris)

package atomicfile

import "errors"

func lockFile(string) (release func(), err error) { return nil, errors.ErrUnsupported }
