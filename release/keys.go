package release

import (
	"bytes"
	"os"

	"aead.dev/minisign"

	"github.com/tya-lang/tya/toolchain/fault"
)

// Signer holds a minisign secret key. A nil Signer signs nothing.
type Signer struct{ key minisign.PrivateKey }

// LoadSigner reads a key made by `minisign -G`. It calls password only if the key has one.
func LoadSigner(path string, password func() (string, error)) (*Signer, error) {
	const remedy = "give the secret key that `minisign -G` made, and its password in TYA_RELEASE_KEY_PASSWORD"
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fault.New(codeKey, remedy, "cannot read the key: %w", err)
	}
	text = bytes.TrimSpace(withoutMark(text))
	var signer Signer
	if !minisign.IsEncrypted(text) {
		err = signer.key.UnmarshalText(text)
	} else {
		var secret string
		if secret, err = password(); err == nil {
			signer.key, err = minisign.DecryptKey(secret, text)
		}
	}
	if err != nil {
		return nil, fault.New(codeKey, remedy, "cannot use the key %s: %w", path, err)
	}
	return &signer, nil
}

// parsePublicKey takes a key's file, or the key itself as `minisign -P` does.
func parsePublicKey(given string) (key minisign.PublicKey, err error) {
	text, err := os.ReadFile(given)
	if err != nil {
		text = []byte(given)
	}
	if key.UnmarshalText(bytes.TrimSpace(withoutMark(text))) != nil {
		return key, fault.New(codeKey, "give the .pub file that `minisign -G` made, or its second line",
			"%s is not a minisign public key", given)
	}
	return key, nil
}
