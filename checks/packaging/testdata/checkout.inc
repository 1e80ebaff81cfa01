# For the make_*.sh cases. $1 is a source tree that has been bootstrapped, whose
# cache they share. `fresh NAME` copies its sources into $work/NAME, and goes there.
origin=${1:?give a bootstrapped checkout}
work=$(mktemp -d) || exit 2
trap 'rm -rf "$work"' EXIT
unset CC CFLAGS CPPFLAGS LDFLAGS TYA_ZIG TYA_ZIG_HOME MAKEFLAGS MAKELEVEL
export TYABOOT_CACHE="${TYABOOT_CACHE:-$origin/build/cache}" TYABOOT_HISTORY="$work/history"
fresh() {
  mkdir "$work/$1" && cd "$work/$1" || exit 2
  for entry in Makefile go.mod go.sum vendor bootstrap docs lib release runtime seed selfhost toolchain; do
    [ ! -e "$origin/$entry" ] || cp -R "$origin/$entry" . || exit 2
  done
}
status=0
fail() { echo "FAIL: $*"; status=1; }
