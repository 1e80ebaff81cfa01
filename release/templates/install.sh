#!/bin/sh
# Installs Tya {{.Version}}. The digests below decide what may be installed, so
# whoever trusts this file need not trust the place that the rest comes from.
set -eu

version={{.Version}}

digest_of_release_file() {
  case $1 in
{{- range .Files}}
    {{.Name}}) echo {{.SHA256}} ;;
{{- end}}
  esac
}

usage() {
  cat <<END
usage: install.sh [--prefix DIR] [--from DIR|URL] [--public-key KEY]

  --prefix DIR      install into DIR/bin and DIR/share (default: \$PREFIX or ~/.local)
  --from DIR|URL    where the release's files are (default: beside this script)
  --public-key KEY  also check minisign signatures; KEY is a key or its file
END
}

fail() {
  printf 'install.sh: TYA-E%s: %s\nhint: %s\n' "$1" "$2" "$3" >&2
  exit 1
}

has() { command -v "$1" >/dev/null 2>&1; }

read_options() {
  prefix=${PREFIX:-${HOME:+$HOME/.local}}
  from=$(dirname "$0")
  key=
  while [ $# -gt 0 ]; do
    case $1 in
      -h | --help) usage && exit ;;
      --*=*) option=${1%%=*} value=${1#*=} ;;
      *) option=$1 value=${2-} && [ $# -gt 1 ] && shift ;;
    esac
    shift
    [ -n "$value" ] || option=
    case $option in
      --prefix) prefix=$value ;;
      --from) from=${value%/} ;;
      --public-key) key=$value ;;
      *) usage >&2 && exit 2 ;;
    esac
  done
  case $prefix in "~" | "~/"*) prefix=${HOME:+$HOME${prefix#"~"}} ;; esac
  [ -n "$prefix" ] || fail 1320 "HOME is not set" "give --prefix"
}

find_target() {
  case $(uname -m) in
    x86_64 | amd64) arch=x86_64 ;;
    aarch64 | arm64) arch=aarch64 ;;
    *) arch=$(uname -m) ;;
  esac
  case $(uname -s) in
    Linux) target=$arch-linux ;;
    Darwin) target=$arch-macos ;;
    *) target=$arch-$(uname -s) ;;
  esac
  [ -n "$(digest_of_release_file "tya-$version-$target.tar.gz")" ] ||
    fail 1321 "this release has nothing for $target" "on Windows, unpack the .zip; elsewhere, build the source archive"
}

fetch() {
  case $from in
    http://* | https://*)
      if has curl; then
        curl --fail --silent --show-error --location --retry 3 --speed-limit 1 --speed-time 30 --output "$work/$1" "$from/$1"
      else
        wget --quiet --timeout=30 --output-document="$work/$1" "$from/$1"
      fi
      ;;
    *) cp "$from/$1" "$work/$1" ;;
  esac || fail 1322 "cannot get $from/$1" "give --from the directory or URL of the release; a URL needs curl or wget"
}

sha256() {
  if has sha256sum; then sha256sum; elif has shasum; then shasum -a 256; else openssl dgst -sha256 -r; fi
}

fetch_and_verify() {
  fetch "$1"
  found=$(sha256 <"$work/$1") || fail 1323 "cannot compute a SHA-256" "install sha256sum, shasum or openssl"
  [ "${found%% *}" = "$(digest_of_release_file "$1")" ] ||
    fail 1323 "$1 is not the file that was released: its SHA-256 is ${found%% *}" "get it again; nothing was installed"
  [ -n "$key" ] || return 0
  has minisign || fail 1324 "minisign is not on PATH" "install it, or leave out --public-key"
  fetch "$1.minisig"
  if [ -f "$key" ]; then kind=-p; else kind=-P; fi
  minisign -V -q "$kind" "$key" -m "$work/$1" || fail 1324 "$1 was not signed with this key" "check the key; nothing was installed"
}

# Both moves are renames, since the work directory is inside the prefix.
replace() {
  mkdir -p "$(dirname "$prefix/$1")"
  if [ -d "$prefix/$1" ]; then mv "$prefix/$1" "$(mktemp -d "$work/old.XXXXXX")"; fi
  mv -f "$unpacked/$1" "$prefix/$1"
}

main() {
  read_options "$@"
  find_target
  work=$(mkdir -p "$prefix" && mktemp -d "$prefix/.tya-install.XXXXXX") ||
    fail 1320 "cannot write to $prefix" "give another --prefix, or run this with the right to write there"
  trap 'rm -rf "$work"' EXIT
  trap 'exit 1' HUP INT TERM

  fetch_and_verify "tya-$version-$target.tar.gz"
  fetch_and_verify "tyaboot-$version-$target"
  umask 022
  (cd "$work" && tar -xzof "tya-$version-$target.tar.gz")
  unpacked=$work/tya-$version-$target
  mv "$work/tyaboot-$version-$target" "$unpacked/bin/tyaboot"
  chmod 755 "$unpacked/bin/tyaboot"
  # macOS passes a download's quarantine mark on to all that is made from it.
  if has xattr; then xattr -rd com.apple.quarantine "$unpacked" 2>/dev/null || :; fi
  complaint=$("$unpacked/bin/tya" version 2>&1) ||
    fail 1327 "the released tya does not run here: $complaint" "it needs glibc 2.28 or macOS 12, and a prefix that allows execution; otherwise build the source archive. Nothing was installed"

  replace share/tya
{{- if .WithZig}}
  replace zig/{{.Zig}}
{{- end}}
  # The other directories of share/ hold other packages' files too.
  for file in $(cd "$unpacked" && find share bin -type f ! -path bin/tya) bin/tya; do replace "$file"; done
  echo "Installed Tya $version: $prefix/bin/tya"
  case :$PATH: in
    *:"$prefix/bin":*) ;;
    *) echo "Add $prefix/bin to PATH." ;;
  esac
}

main "$@"
