#!/bin/sh
# With a cross compiler as CC, the bootstrap says that the C compiler builds
# for another machine. The cc here marks what it links as RISC-V.
. "$(dirname "$0")/checkout.inc"
fresh tya
mkdir "$work/cross"
cat >"$work/cross/cc" <<END
#!/bin/sh
$(command -v cc) "\$@" || exit
case " \$* " in *" -c "* | *" --version "*) exit 0 ;; esac
while [ "\$1" != -o ]; do shift; done
printf '\363' | dd of="\$2" bs=1 seek=18 conv=notrunc 2>/dev/null
END
chmod +x "$work/cross/cc"
# The cache cannot tell this cc from the real one, so what it links must go elsewhere.
cp -Rs "$TYABOOT_CACHE" "$work/warm" 2>/dev/null
sed -i '1i\\' selfhost/src/core.tya # So that stage 1 is linked again.
for cache in warm cold; do
  TYABOOT_CACHE=$work/$cache PATH=$work/cross:$PATH make >log 2>&1 && fail "it bootstraps with a $cache cache"
  grep -q 'TYA-E1191.*another machine' log || fail "with a $cache cache: $(tail -9 log)"
done
exit $status
