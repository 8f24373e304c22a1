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

# configure DIRECTORY [CMAKE_OPTION...]; prints only if it fails.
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
}

# build DIRECTORY TARGET...
build() {
    local directory=$1
    shift
    cmake --build "$directory" --parallel "$cores" --target "$@"
}
