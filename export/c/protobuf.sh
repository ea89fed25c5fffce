# Sourced by a device's build.sh, from the device's folder: finds tools, and compiles the image reader.

CC=${CC:-cc}
C99="-std=c99 -Wall -Wextra -Werror -pedantic -fPIC ${CFLAGS:--O3}"
missing=

# need COMMAND PACKAGE
need() {
    command -v "$1" >/dev/null 2>&1 || missing="$missing $2"
}

# Call it after the device's own needs, so that one line names all that is missing.
check_tools() {
    need "${CC%% *}" gcc
    need protoc-c protobuf-c-compiler
    echo '#include <protobuf-c/protobuf-c.h>' | $CC -E - >/dev/null 2>&1 || missing="$missing libprotobuf-c-dev"
    if [ -n "$missing" ]; then
        echo "install the Debian packages$missing" >&2
        exit 3
    fi
}

# Sets $work, a folder that goes when the script ends, and $reader, the object files in it.
build_reader() {
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    trap 'exit 1' HUP INT TERM
    # protoc-c 1.4 does not know proto3's "optional"; the reader takes the checksum from the raw bytes anyway.
    sed 's/^\( *\)optional /\1/' ../spikefix.proto >"$work/spikefix.proto"
    protoc-c -I "$work" --c_out="$work" spikefix.proto
    # The generated code has an anonymous union, which pedantic C99 forbids.
    $CC -fPIC -I "$work" -c "$work/spikefix.pb-c.c" -o "$work/messages.o"
    $CC $C99 -isystem "$work" -c ../c/spikefix_image.c -o "$work/image.o"
    reader="$work/messages.o $work/image.o"
}
