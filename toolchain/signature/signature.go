// Package signature makes and checks minisign signatures that are bound to a
// file name, so that one signed file cannot pass for another.
package signature

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"aead.dev/minisign"
)

// Suffix ends the name of a file's signature.
const Suffix = ".minisig"

// Check says whether text can be key's signature of a file called name. It
// needs no file, so a bad source is found out before a long download. Only
// Verify proves anything.
func Check(key minisign.PublicKey, text []byte, name string) error {
	_, err := parse(key, text, name)
	return err
}

// Verify proves that text is key's signature of the file at path, made for a
// file called name.
func Verify(key minisign.PublicKey, text []byte, name, path string) error {
	parsed, err := parse(key, text, name)
	if err != nil {
		return err
	}
	var valid bool
	if parsed.Algorithm == minisign.HashEdDSA {
		hashed, err := hashFile(path)
		if err != nil {
			return err
		}
		valid = hashed.Verify(key, text)
	} else {
		content, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		valid = minisign.Verify(key, content, text)
	}
	if !valid {
		return errors.New("the signature does not match the content")
	}
	return nil
}

// Sign signs the file at path under name. Equal arguments give equal bytes.
func Sign(key minisign.PrivateKey, name, path string, when time.Time) ([]byte, error) {
	hashed, err := hashFile(path)
	if err != nil {
		return nil, err
	}
	comment := fmt.Sprintf("timestamp:%d\tfile:%s\thashed", when.Unix(), name)
	text := hashed.SignWithComments(key, comment, "signature from tyaboot")
	return append(bytes.TrimRight(text, "\n"), '\n'), nil
}

func parse(key minisign.PublicKey, text []byte, name string) (minisign.Signature, error) {
	var parsed minisign.Signature
	if parsed.UnmarshalText(text) != nil {
		return parsed, errors.New("the signature is not in minisign's format")
	}
	if parsed.KeyID != key.ID() {
		return parsed, fmt.Errorf("the signature was made with the key %X, not %X", parsed.KeyID, key.ID())
	}
	if !slices.Contains(strings.Split(parsed.TrustedComment, "\t"), "file:"+name) {
		return parsed, fmt.Errorf("the signature is for another file than %s: it says %q", name, parsed.TrustedComment)
	}
	return parsed, nil
}

func hashFile(path string) (*minisign.Reader, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	hashed := minisign.NewReader(file)
	_, err = io.Copy(io.Discard, hashed)
	return hashed, err
}
