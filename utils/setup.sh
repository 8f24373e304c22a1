# shellcheck shell=bash
# Installing and building, for the scripts beside this file.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# nproc would take these for the number of cores.
cores=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)

# missing_packages GROUP...
missing_packages() {
    local group packages package installed
    installed=$(dpkg-query --show --showformat '${db:Status-Status} ${Package}\n')
    while read -r group packages; do
        [[ " $* " == *" $group "* ]] || continue
        for package in $packages; do
            grep -qxF "installed $package" <<<"$installed" || echo "$package"
        done
    done <"$root/utils/packages.txt"
}

# sudo can ask for a password only on a terminal.
can_sudo() {
    command -v sudo >/dev/null && { sudo -n true 2>/dev/null || { [[ -t 0 ]] && sudo -v; }; }
}

# install_packages GROUP...
install_packages() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian: taking the equivalents of utils/packages.txt to be installed." >&2
        return
    fi
    local missing as_root=()
    mapfile -t missing < <(missing_packages "$@")
    ((${#missing[@]} > 0)) || return 0
    if (($(id -u) != 0)); then
        if ! can_sudo; then
            echo "Some packages are missing. Have this run as root, then try again:" >&2
            echo "  apt-get update && apt-get install --no-install-recommends ${missing[*]}" >&2
            echo "Without root, utils/run --conda takes them from conda-forge." >&2
            exit 1
        fi
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}"
    # One unreachable source fails the update, though the others may serve.
    "${as_root[@]}" apt-get update -qq || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y \
        -o DPkg::Lock::Timeout=300 --no-install-recommends "${missing[@]}"
}

# from_conda_forge create|install PREFIX PACKAGE...
from_conda_forge() {
    local tool
    tool=$(type -P micromamba mamba conda | head -n 1) || true
    if [[ ! ${tool:=${MAMBA_EXE:-${CONDA_EXE:-}}} ]]; then
        echo "--conda needs micromamba, mamba or conda in PATH; none of them needs root." >&2
        exit 1
    fi
    "$tool" "$1" --yes --override-channels --channel conda-forge --prefix "${@:2}"
}

# install_conda_packages PREFIX; the list is noted last, so that an attempt that was cut off is redone.
install_conda_packages() {
    local wanted action=create
    read -ra wanted <<<"$(sed -n 's/^conda //p' "$root/utils/packages.txt" | tr '\n' ' ')"
    [[ ! -e $1/packages.txt || $(<"$1/packages.txt") != "${wanted[*]}" ]] || return 0
    [[ ! -e $1/conda-meta/history ]] || action=install
    echo "Installing from conda-forge into $1: ${wanted[*]}"
    from_conda_forge "$action" "$1" "${wanted[@]}" || exit 1
    echo "${wanted[*]}" >"$1/packages.txt"
}

# install_conda_library PREFIX NAME HEADER PACKAGE; false, with advice, if it is not to be had.
install_conda_library() {
    [[ -e $1/include/$3 ]] || from_conda_forge install "$1" "$4" >"$1/$2.log" 2>&1 || {
        echo "conda-forge did not give $2 (see $1/$2.log). Name a prefix that holds it, or" \
            "a tree of its sources, with --$2 DIR." >&2
        return 1
    }
}

# configure DIRECTORY [CMAKE_OPTION...]; prints only where p4est and inih come from, unless it fails.
configure() {
    local directory=$1 generator=() log
    shift
    if [[ ! -e $directory/CMakeCache.txt ]] && command -v ninja >/dev/null; then
        generator=(-G Ninja)
    fi
    if ! log=$(cmake -S "$root" -B "$directory" "${generator[@]}" "$@" 2>&1); then
        echo "$log" >&2
        return 1
    fi
    sed -n 's/^-- \(Using \(p4est\|inih\) \)/\1/p' <<<"$log"
}

# build DIRECTORY TARGET...
build() {
    local directory=$1
    shift
    cmake --build "$directory" --parallel "$cores" --target "$@"
}
