package release

import "encoding/json"

const (
	provenanceName = "provenance.intoto.jsonl"
	projectURL     = "https://github.com/tya-lang/tya"
)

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
