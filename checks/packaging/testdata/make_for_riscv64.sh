#!/bin/sh
# With CC_FOR_BUILD, a real cross compiler gives an install that works there.
. "$(dirname "$0")/checkout.inc"
fresh tya
make CC=riscv64-linux-gnu-gcc CFLAGS=-O0 >log 2>&1
grep -q CC_FOR_BUILD log || fail "without CC_FOR_BUILD: $(tail -9 log)"
make guests CC=riscv64-linux-gnu-gcc CC_FOR_BUILD=cc CFLAGS=-O0 >log 2>&1 || { cat log; exit 2; }
make install PREFIX=/usr DESTDIR="$work/root" >log 2>&1 || { cat log; exit 2; }
bin=$work/root/usr/bin
for program in tya tau tova tyaboot; do
  readelf -h "$bin/$program" | grep -q RISC-V || fail "$program is not for RISC-V"
done
# QEMU keeps a record of each reserved page, so the heap is made to ask for fewer.
there() { qemu-riscv64 -R 4G -L /usr/riscv64-linux-gnu "$@"; }
echo 'print(6 * 7)' >answer.tya
CC=riscv64-linux-gnu-gcc XDG_CACHE_HOME=$work/xdg TYA_CFLAGS=-O0 there "$bin/tya" build answer.tya -o answer || fail "its tya builds nothing"
[ "$(there ./answer)" = 42 ] || fail "what its tya builds does not print 42"
for program in tau tova; do
  [ "$(there "$bin/$program" --help)" = "$("build/bin/$program" --help)" ] || fail "its $program does not run"
done
exit $status
