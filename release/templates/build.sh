#!/bin/sh
# Builds build/bin/tya from the C in generated/, with a C compiler alone. It
# reads CC, CPPFLAGS, CFLAGS, LDFLAGS and JOBS. To have that C made again from the Tya
# sources instead of trusting it, install Go and run `make bootstrap`.
set -eu
cd "$(dirname "$0")"

CC=${CC:-cc}
JOBS=${JOBS:-$(getconf _NPROCESSORS_ONLN 2>/dev/null || echo 1)}
work=build/from-c

fail() {
  printf 'build.sh: TYA-E%s: %s\nhint: %s\n' "$1" "$2" "$3" >&2
  exit 1
}

# As in make, CC may hold quotes.
run_cc() { eval "$CC" '"$@"'; }

# The user's flags may hold several words, so they stand unquoted.
case $(uname -s) in
{{- range .Systems}}
  {{.Pattern}})
    program={{.Program}}
    compile_generated() { run_cc {{quote .UnitFlags}} ${CPPFLAGS-} ${CFLAGS-} "$@"; }
    compile_runtime() { run_cc {{quote .RuntimeFlags}} ${CPPFLAGS-} ${CFLAGS-} "$@"; }
    link() { run_cc ${CFLAGS-} "$work"/*.o -o "$work/$program" {{quote .LinkFlags}} ${LDFLAGS-}; }
    ;;
{{- end}}
esac

compile() {
  case $1 in
{{- range $file, $flags := .LastFlags}}
    {{$file}}) compile_runtime {{quote $flags}} -Iruntime -c "$1" -o "$2" ;;
{{- end}}
    *) "compile_${1%%/*}" -Iruntime -c "$1" -o "$2" ;;
  esac
}

# Compiles every JOBS-th file, from the one numbered $1 on.
compile_share() {
  number=0
  for file in generated/c/*.c {{quote .RuntimeSources}}; do
    if [ $((number % JOBS)) -eq "$1" ]; then
      compile "$file" "$work/$number.o"
    fi
    number=$((number + 1))
  done
}

run_cc --version >/dev/null 2>&1 || fail 1325 "cannot run the C compiler \`$CC\`" "install gcc or clang, or set CC"
[ "$JOBS" -ge 1 ] 2>/dev/null || fail 1325 "JOBS is \`$JOBS\`" "give a number from 1 up"
rm -rf "$work"
mkdir -p "$work/share" build/bin build/share

echo "Compiling Tya {{.Version}} with $CC"
workers= share=0 failed=
while [ "$share" -lt "$JOBS" ]; do
  compile_share "$share" &
  workers="$workers $!" share=$((share + 1))
done
trap 'kill $workers 2>/dev/null; exit 1' HUP INT TERM
for worker in $workers; do wait "$worker" || failed=yes; done
[ -z "$failed" ] && link || fail 1326 "the C compiler failed" "use gcc, clang or \`zig cc\`, and check CFLAGS"

cp -R {{quote .SharedDirs}} "$work/share"
for manual in docs release/editors; do
  [ ! -d "$manual" ] || cp -R "$manual" "$work/share"
done
rm -rf build/share/tya
mv "$work/share" build/share/tya
mv -f "$work/$program" "build/bin/$program"
rm -rf "$work"
echo "Built $PWD/build/bin/$program; keep build/share beside build/bin."
