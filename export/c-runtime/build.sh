#!/bin/sh
# sh build.sh OUT.so, or --check. Widths that follow are ignored: the runtime takes them from the image.
set -eu
out=${1:?usage: sh build.sh OUT.so}
case $out in /* | --check) ;; *) out=$PWD/$out ;; esac
case $0 in */*) cd "${0%/*}" ;; esac
. ../c/protobuf.sh
check_tools
[ "$out" != --check ] || exit 0
build_reader
$CC $C99 -I ../c -shared device.c equations.c network.c neurons.c synapses.c $reader -lprotobuf-c -o "$out"
