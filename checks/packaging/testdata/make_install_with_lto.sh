#!/bin/sh
# A distribution's flags leave two installs identical, with nothing shared between the builds.
. "$(dirname "$0")/checkout.inc"
for name in first the_second; do
  fresh $name
  TYABOOT_CACHE='' SOURCE_DATE_EPOCH=1700000000 CFLAGS="-O0 -g -flto -ffile-prefix-map=$PWD=." LDFLAGS=-flto \
    make install PREFIX=/usr DESTDIR="$work/$name.root" >log 2>&1 || { cat log; exit 2; }
  umask 077
done
diff -r "$work/first.root" "$work/the_second.root" || fail "the installed trees differ"
readelf -S "$work/first.root/usr/bin/tya" | grep -q debug_info || fail "CFLAGS did not reach tya"
exit $status
