#!/usr/bin/env bash
# Usage: scripts/install-packages.sh GROUP...
# Install what is missing from these groups of Debian packages: build, test, lint, ci, bench, deb, sanitize and arm64.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/common.sh"

(($#)) || die "name at least one of the groups build, test, lint, ci, bench, deb, sanitize and arm64"
wanted=()
for group; do
    case $group in
    build)
        wanted+=(gcc libc6-dev make nasm pkgconf patch patchelf rsync xz-utils curl ca-certificates)
        wanted+=(zlib1g-dev libsdl2-dev)
        ;;
    test) wanted+=(check python3 parallel openssh-client libnss-wrapper) ;;
    lint) wanted+=(clang-format-14 clang-tidy-14 shellcheck flake8 mypy) ;;
    ci) wanted+=(ccache) ;;
    bench) wanted+=(python3 x264 x265 svt-av1 dav1d) ;;
    deb) wanted+=(dpkg-dev) ;;
    sanitize) wanted+=(clang-14 libclang-rt-14-dev llvm-14 g++) ;;
    arm64) wanted+=(gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user) ;;
    *) die "unknown group '$group'; the groups are build, test, lint, ci, bench, deb, sanitize and arm64" ;;
    esac
done

if ! have dpkg-query || ! have apt-get; then
    say "This system has no apt; assuming that it has the equivalents of: ${wanted[*]}"
    exit
fi

missing=()
for package in "${wanted[@]}"; do
    # shellcheck disable=SC2016 # dpkg fills in the field
    status=$(dpkg-query --show --showformat='${db:Status-Status}\n' "$package" 2>/dev/null || true)
    grep -qx installed <<<"$status" || missing+=("$package")
done
((${#missing[@]})) || exit 0

as_root=(env DEBIAN_FRONTEND=noninteractive)
if [[ $(id -u) != 0 ]]; then
    say "Root is needed to install: ${missing[*]}"
    if ! have sudo || ! { sudo -n true 2>/dev/null || { [[ -t 0 ]] && sudo -v; }; }; then
        die "run this as root, then try again:
    apt-get update && apt-get install --no-install-recommends ${missing[*]}"
    fi
    as_root=(sudo "${as_root[@]}")
fi

say "Installing ${missing[*]}"
# After an interrupted installation, apt refuses to work until dpkg has finished it.
"${as_root[@]}" dpkg --configure --pending || true
# One unreachable third-party source fails the update, but need not stop the installation.
"${as_root[@]}" apt-get -qq update || true
"${as_root[@]}" apt-get -qq -o DPkg::Lock::Timeout=300 install --yes --no-install-recommends "${missing[@]}" ||
    die "apt could not install ${missing[*]}"
