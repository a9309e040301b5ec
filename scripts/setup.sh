# shellcheck shell=bash
# What the other scripts share: installing what is missing, and building. Source it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

say() {
    printf 'mislab: %s\n' "$*" >&2
}

# Each need is a Debian package and a command that succeeds if the need is met, by that package or
# in any other way.
has_header() {
    printf '#include <%s>\n' "$1" | "${CC:-cc}" -E -x c -
}
has_arb() {
    has_header flint/acb.h || has_header acb.h
}
declare -A probes=(
    [gcc]="command -v ${CC:-cc}"
    [libc6-dev]="has_header stdio.h"
    [make]="command -v make"
    [cmake]="command -v cmake"
    [pkg-config]="command -v pkg-config"
    [gnuplot-nox]="command -v gnuplot"
    [libgsl-dev]="pkg-config --exists gsl"
    [libgmp-dev]="pkg-config --exists gmp"
    [libflint-arb-dev]="has_arb"
    [libsleef-dev]="pkg-config --exists sleef"
    [libyaml-dev]="pkg-config --exists yaml-0.1"
    [libjansson-dev]="pkg-config --exists jansson"
    [libnlopt-dev]="pkg-config --exists nlopt"
    [librandom123-dev]="has_header Random123/philox.h"
    [check]="pkg-config --exists check"
    [libopenmpi-dev]="command -v mpicc"
    [openmpi-bin]="command -v mpirun"
    [python3]="command -v python3"
    [g++]="command -v c++"
)
required=(gcc libc6-dev make cmake pkg-config gnuplot-nox libgsl-dev libgmp-dev libflint-arb-dev
    libsleef-dev libyaml-dev libjansson-dev libnlopt-dev librandom123-dev check)
optional=(libopenmpi-dev openmpi-bin python3 python3-numpy python3-scipy python3-pandas
    python3-pytest)

is_met() {
    if [[ -v probes[$1] ]]; then
        ${probes[$1]}
    else
        [[ $(dpkg-query --show --showformat '${db:Status-Status}' "$1") == installed ]]
    fi
} >/dev/null 2>&1

# Arb is part of FLINT from version 3, as in Debian 13 and Ubuntu 24.04.
arb_package() {
    local version
    version=$(LC_ALL=C apt-cache policy libflint-dev | awk '$1 == "Candidate:" { print $2 }')
    if [[ $version == [0-9]* ]] && dpkg --compare-versions "$version" ge 3; then
        echo libflint-dev
    else
        echo libflint-arb-dev
    fi
}

# Installs those of the packages that are missing. Fails, naming them, where it cannot.
install_packages() {
    local package missing=() as_root=()
    for package in "$@"; do
        is_met "$package" || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0

    ((EUID == 0)) || as_root=(sudo)
    if ! command -v apt-get >/dev/null || ! command -v "${as_root[0]:-true}" >/dev/null; then
        say "these packages are missing (by their Debian names): ${missing[*]}"
        return 1
    fi
    # One broken source in the list should not stop an installation that does not need it.
    "${as_root[@]}" apt-get update -qq >&2 || true
    missing=("${missing[@]/#libflint-arb-dev/$(arb_package)}")
    say "installing with ${as_root[*]:+sudo }apt-get: ${missing[*]}"
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --yes --no-install-recommends "${missing[@]}" >&2
}

install_needs() {
    if ! install_packages "${required[@]}"; then
        say "install them, and run this again"
        exit 2
    fi
    install_packages "${optional[@]}" || say "carrying on without them; mislab does not need them"
}

# build FOLDER TARGET [CMAKE OPTION]...   It is quiet unless it fails.
build() {
    local folder=$root/$1 target=$2
    shift 2
    say "building in $folder"
    mkdir -p "$folder"
    if ! { cmake -S "$root" -B "$folder" "$@" &&
        cmake --build "$folder" --target "$target" --parallel "$(nproc)"; } >"$folder/build.log" 2>&1; then
        tail -n 60 "$folder/build.log" >&2
        say "the build failed; all of its output is in $folder/build.log"
        exit 2
    fi
}
