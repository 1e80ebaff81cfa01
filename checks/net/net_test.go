// Package net_test runs the library's HTTP server and client against Go's, curl
// and raw sockets. Every peer is on 127.0.0.1, and is started by the test.
package net_test

import (
	"bufio"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"io"
	"math/big"
	"net"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/tya-lang/tya/checks/internal/tyatest"
)

// patience ends a wait that hangs. It is no measure of speed.
const patience = time.Minute

// inVariants builds a script as users do, and with the slow tests also under
// the sanitizers and collector stress.
func inVariants(t *testing.T, script string, test func(*testing.T, tyatest.Program)) {
	for _, variant := range []tyatest.Variant{tyatest.Normal, tyatest.Sanitized, tyatest.Stress} {
		t.Run(variant.Name, func(t *testing.T) {
			if variant.Name != tyatest.Normal.Name {
				tyatest.Slow(t)
			}
			test(t, tyatest.Build(t, script, variant))
		})
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// An identity is a self-signed certificate and its key.
type identity struct {
	certFile, keyFile string
	pair              tls.Certificate
	trust             *x509.CertPool
}

// newIdentity is for an IP address or a host name.
func newIdentity(t *testing.T, host string, expires time.Time) identity {
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{SerialNumber: big.NewInt(1), NotBefore: expires.Add(-48 * time.Hour), NotAfter: expires}
	template.Subject.CommonName = "test"
	if address := net.ParseIP(host); address != nil {
		template.IPAddresses = []net.IP{address}
	} else {
		template.DNSNames = []string{host}
	}
	cert := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))})
	secret := pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(key))})
	dir := tyatest.WriteFiles(t, map[string]string{"cert.pem": string(cert), "key.pem": string(secret)})
	trust := x509.NewCertPool()
	trust.AppendCertsFromPEM(cert)
	return identity{filepath.Join(dir, "cert.pem"), filepath.Join(dir, "key.pem"), must(tls.X509KeyPair(cert, secret)), trust}
}

func tomorrow() time.Time { return time.Now().Add(24 * time.Hour) }

var meantFailures = regexp.MustCompile(`http: GET /(trip|trap|number|injected|misnamed|status/42) failed: .*\n(  .*\n)*`)

// serve starts testdata/server.tya, and gives its host and port. Anything else
// on its standard error but the log of handlers that are meant to fail, fails the test.
func serve(t *testing.T, program tyatest.Program, arguments ...string) string {
	command := program.Command(t, arguments...)
	stderr := bufio.NewReader(must(command.StderrPipe()))
	must(0, command.Start())
	banner, _ := stderr.ReadString('\n')
	t.Cleanup(func() {
		if rest, _ := io.ReadAll(stderr); len(meantFailures.ReplaceAll(rest, nil)) > 0 {
			t.Errorf("the server wrote: %s", rest)
		}
		_ = command.Wait() // it was killed
	})
	port, listening := strings.CutPrefix(strings.TrimSuffix(banner, "\n"), "listening on ")
	if !listening {
		t.Fatalf("the server wrote: %s", banner)
	}
	return "127.0.0.1:" + port
}

func dial(t *testing.T, address string) *net.TCPConn {
	connection := must(net.Dial("tcp", address)).(*net.TCPConn)
	must(0, connection.SetDeadline(time.Now().Add(patience)))
	t.Cleanup(func() { connection.Close() })
	return connection
}

// converse sends the text, and gives all that comes back before the server closes.
func converse(t *testing.T, address, text string) string {
	t.Helper()
	connection := dial(t, address)
	defer connection.Close()
	must(io.WriteString(connection, text))
	must(0, connection.CloseWrite())
	answer, err := io.ReadAll(connection)
	if err != nil {
		t.Fatalf("after %.300q: %v", text, err)
	}
	return string(answer)
}
