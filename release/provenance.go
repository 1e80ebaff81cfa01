package release

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
)

const (
	provenanceName = "provenance.intoto.jsonl"
	payloadType    = "application/vnd.in-toto+json"
	projectURL     = "https://github.com/tya-lang/tya"
)

// statementName holds the envelope's payload, for readers of a bare statement.
// SHA256SUMS leaves it out, because an earlier tyaboot refuses a file there that
// it does not expect.
const statementName = "provenance.json"

// envelope is DSSE's. It has no signature, which would make a release's bytes
// depend on the key; minisign signs the whole file.
type envelope struct {
	PayloadType string `json:"payloadType"`
	Payload     []byte `json:"payload"`
	Signatures  []any  `json:"signatures"`
}

func inEnvelope(statement []byte) []byte {
	text, _ := json.Marshal(envelope{payloadType, statement, []any{}}) // Plain data cannot fail.
	return append(text, '\n')
}

// checkProvenance holds the statement, bare or in its envelope, against the manifest.
func (r *Report) checkProvenance(dir string) {
	statement, err := os.ReadFile(filepath.Join(dir, provenanceName))
	if err != nil {
		return // The digests tell of that.
	}
	var wrapped envelope
	if json.Unmarshal(statement, &wrapped) == nil && wrapped.PayloadType == payloadType {
		statement = wrapped.Payload
	}
	var parsed struct{ Subject []resource }
	matches := func(subject resource, file Artifact) bool {
		return subject.Name == file.Name && subject.Digest["sha256"] == file.SHA256
	}
	if json.Unmarshal(statement, &parsed) != nil || !slices.EqualFunc(parsed.Subject, r.manifest.Files, matches) {
		r.blame(provenanceName, "its subjects are not the files of %s", manifestName)
	}
	if bare, err := os.ReadFile(filepath.Join(dir, statementName)); err == nil && !bytes.Equal(bare, statement) {
		r.blame(statementName, "it is not the statement in %s", provenanceName)
	}
}

type resource struct {
	Name   string            `json:"name"`
	Digest map[string]string `json:"digest,omitempty"`
	URI    string            `json:"uri,omitempty"`
}

// provenance returns an in-toto statement with a SLSA v1 predicate. It names no
// machine and no moment, so that it is as reproducible as its subjects.
func provenance(manifest *Manifest) ([]byte, error) {
	var subjects []resource
	for _, file := range manifest.Files {
		subjects = append(subjects, resource{Name: file.Name, Digest: map[string]string{"sha256": file.SHA256}})
	}
	source := resource{Name: "source", Digest: map[string]string{"tyaSourceSha256": manifest.SourceSHA256}}
	if manifest.Commit != "" && !manifest.Modified {
		source.Digest["gitCommit"] = manifest.Commit
	}
	type object = map[string]any
	text, err := json.Marshal(object{
		"_type":         "https://in-toto.io/Statement/v1",
		"subject":       subjects,
		"predicateType": "https://slsa.dev/provenance/v1",
		"predicate": object{
			"buildDefinition": object{
				"buildType": projectURL + "/release/v1",
				"externalParameters": object{
					"version": manifest.Version, "targets": manifest.Targets,
					"withZig": manifest.WithZig, "sourceDateEpoch": manifest.Time,
				},
				"resolvedDependencies": []resource{
					source,
					{Name: "zig", URI: "pkg:generic/zig@" + manifest.Zig},
					{Name: "go", URI: "pkg:generic/go@" + manifest.Go},
				},
			},
			"runDetails": object{"builder": object{"id": projectURL + "/tyaboot"}},
		},
	})
	return append(text, '\n'), err
}
