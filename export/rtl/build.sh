#!/bin/sh
# sh build.sh OUT.so [PARAMETER=VALUE ...], or --check. The parameters are those of spikefix_core.sv.
set -eu
out=${1:?usage: sh build.sh OUT.so [PARAMETER=VALUE ...]}
shift
case $out in /* | --check) ;; *) out=$PWD/$out ;; esac
case $0 in */*) cd "${0%/*}" ;; esac
CFLAGS=${CFLAGS:--O0} # for the image reader, which runs once
. ../c/protobuf.sh
need verilator verilator
need g++ g++
need make make
check_tools
[ "$out" != --check ] || exit 0
build_reader

parameters=
for parameter; do parameters="$parameters -G$parameter"; done
# Verilator's makefiles cannot take a path with a space, which this folder may have.
cp ./*.sv ./*.cpp ./*.h ../c/*.h "$work"
cd "$work"
verilator --cc --exe --top-module spikefix_core -O3 $parameters ./*.sv ./*.cpp $reader -o device.so \
    -CFLAGS "-std=c++17 -fPIC -fvisibility=hidden" -LDFLAGS "-shared -lprotobuf-c"
make -s -C obj_dir -f Vspikefix_core.mk OPT_FAST=-O2 OPT_GLOBAL=-O0 >/dev/null
mv obj_dir/device.so "$out"
