# run_on.sh TARGET ZIG ZIG_CACHE [OPTION...] FILE [-- ARGUMENT...] does what
# `tya run` does, but builds for another target and runs under its emulator.
set -eu
target=$1
export TYA_ZIG="$2" ZIG_GLOBAL_CACHE_DIR="$3" ZIG_LOCAL_CACHE_DIR="$3"
shift 3
options=
while [ "${1#--}" != "$1" ]; do
  options="$options $1"
  shift
done
script=$1
shift
[ "${1-}" != -- ] || shift
program=$TMPDIR/program.exe
case $target in
  # --target does not know these, so Zig is an ordinary cross compiler for them.
  riscv64-linux | powerpc64le-linux) export CC="'$TYA_ZIG' cc -fno-sanitize=undefined -s -target $target-musl" ;;
  *) options="$options --target $target" ;;
esac
tya build $options "$script" -o "$program"

case $target in
  wasm32-wasi)
    # Node's own stack must outlast the program's, for an overflow to be raised.
    ulimit -s 262144
    # Node 20 may crash in its quick calls once the memory is large.
    exec node --no-warnings --no-turbo-fast-api-calls --stack-size=200000 "$(dirname "$0")/wasi.mjs" "$program" "$@"
    ;;
  aarch64-linux)
    # QEMU keeps a record of each reserved page, so the heap is made to ask for fewer.
    exec qemu-aarch64 -R 4G -L /usr/aarch64-linux-gnu "$program" "$@"
    ;;
  riscv64-linux | powerpc64le-linux)
    exec "qemu-$(echo "${target%-linux}" | sed s/powerpc/ppc/)" -R 4G "$program" "$@"
    ;;
  x86_64-windows)
    LC_ALL=C.UTF-8 WINEDEBUG=-all WINEPREFIX="$XDG_CACHE_HOME/wine" exec wine "$program" "$@"
    ;;
esac
