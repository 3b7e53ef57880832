#!/usr/bin/env bash
# Usage: [LIBRARIES=1] scripts/package/deb.sh [FOLDER]
# Build, and write a Debian package of what make install would put in /usr to FOLDER, or to dist/.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"

(($# <= 1)) || die "deb.sh takes one folder"
become_builder "$@"
output=$(realpath --canonicalize-missing -- "${1:-$root/dist}")
for tool in dpkg-deb dpkg-shlibdeps; do
    have "$tool" || die "$tool is missing; on Debian, scripts/install-packages.sh deb installs it"
done

# The functions work in a folder laid out as Debian's tools expect, with the package's files in debian/penta.
package=debian/penta

# The players' files are left out: only a player loads them, and it brings what they need.
library_dependencies() {
    local files
    mapfile -t files < <(find "$package/usr/bin" "$package/usr/lib" -name players -prune -o \
        -type f \( -name 'ff*-penta' -o -name '*.so.*' \) -print)
    printf 'Source: penta\n\nPackage: penta\nArchitecture: any\n' >debian/control
    dpkg-shlibdeps -O --warnings=0 -l"$package/usr/lib/penta" -S"$package" -xpenta "${files[@]}" |
        sed -n 's/^shlibs:Depends=//p'
}

# The packages that hold what our pkg-config files tell a program to link with.
development_dependencies() {
    local name file
    [[ -d $package/usr/lib/pkgconfig ]] || return 0
    sed -n 's/^Libs://p' "$package"/usr/lib/pkgconfig/*.pc | tr ' ' '\n' | sed -n 's/^-l//p' | sort -u |
        while read -r name; do
            [[ ! -e $package/usr/lib/pkgconfig/lib$name-penta.pc ]] || continue
            for file in "lib$name".{so,a}; do
                file=$(cc -print-file-name="$file")
                [[ $file == /* ]] || continue
                # dpkg may know a file in /usr/lib as one in /lib, or the reverse.
                file=$(realpath --no-symlinks -- "$file")
                dpkg-query --search "/usr${file#/usr}" "${file#/usr}" 2>/dev/null || true
            done
        done | sed -n '/^diversion /!s/[:,].*//p' | sort -u
}

write_control() {
    local user depends recommends=''
    user=$(id -un 2>/dev/null) || user=$EUID
    depends=$(library_dependencies) || die "dpkg-shlibdeps cannot name a package for every library that the build uses"
    depends=$({ printf '%s\n' "$depends" 'python3 (>= 3.10)' parallel && development_dependencies; } |
        sed '/^$/d; 2,$s/^/, /')
    ! configured GNUTLS && ! configured OPENSSL || recommends=$'\nRecommends: ca-certificates'
    cat <<END
Package: penta
Version: $(penta_version)
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-$user} <${DEBEMAIL:-$user@localhost}>
Installed-Size: $(du --summarize --apparent-size --block-size=1K "$package/usr" | cut -f1)
Depends: ${depends//$'\n'/}$recommends
Suggests: openssh-client, rsync
Section: video
Priority: optional
Description: FFmpeg with the Penta video codec
 Penta is a video codec that aims at the fewest bits for the CPU time spent.
 The names of its programs end in -penta, as in ffmpeg-penta, so the package
 installs beside Debian's ffmpeg. penta-chunks spreads one encode over many
 cores or machines, and penta-run starts a player such as mpv with Penta.
END
}

stage=$("$root/scripts/package/stage.sh" /usr)
work=$stage.deb
trap 'rm -rf -- "$stage" "$work"' EXIT
umask 022
mkdir -p -- "$work/$package/DEBIAN"
mv -- "$stage" "$work/$package/usr"
cd -- "$work"
chmod -R g-s "$package"

architecture=$(dpkg --print-architecture)
for program in "$package"/usr/bin/ff*; do
    "$program" -version &>/dev/null || die "${program##*/} does not run here; build the package on its own architecture"
done
write_control >"$package/DEBIAN/control"
(cd "$package" && find usr -type f -print0 | LC_ALL=C sort -z | xargs -0 md5sum >DEBIAN/md5sums)

name=penta_$(penta_version)_$architecture.deb
dpkg-deb --root-owner-group --build "$package" "$name" >/dev/null
mkdir -p -- "$output"
mv -f -- "$name" "$output/"
say "Wrote $output/$name"
