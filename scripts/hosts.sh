#!/usr/bin/env bash
# Usage: scripts/hosts.sh [MODEL] [OPTIONS]
# Solves MODEL (or the bundled example) with Open MPI over TCP, on three hosts that are network
# namespaces on this machine. They live in a sandbox that ends with the script, so the machine's
# own network is never changed. Exits with 77 where it may not make them.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

script=$root/scripts/hosts.sh
subnet=10.77.0
forbidden="this user may not make network namespaces here"

skip() {
    echo "Skipped: $1." >&2
    exit 77
}

add_host() {
    ip netns add "$subnet.$1" &&
        ip link add "host$1" type veth peer name eth0 netns "$subnet.$1" &&
        ip link set "host$1" master switch up &&
        ip -netns "$subnet.$1" address add "$subnet.$1/24" dev eth0 &&
        ip -netns "$subnet.$1" link set eth0 up &&
        ip -netns "$subnet.$1" link set lo up
}

make_hosts() {
    mount -t tmpfs tmpfs /run && ip link add switch up type bridge &&
        add_host 1 && add_host 2 && add_host 3
}

# on_host ADDRESS COMMAND...: under a name of its own, or Open MPI would see one machine.
on_host() {
    # shellcheck disable=SC2016
    ip netns exec "$1" unshare --uts sh -c 'hostname "$0" && exec "$@"' "host${1##*.}" "${@:2}"
}

case ${1-} in
--agent) # what mpirun calls in place of ssh
    on_host "$2" sh -c "${*:3}"
    ;;
--sandboxed) # this shell keeps the switch's namespace alive
    find_launcher
    [[ -n $open_mpi ]] || skip "it needs a build with Open MPI"
    make_hosts || skip "$forbidden"
    if ((open_mpi < 5)); then
        agent=(--mca plm_rsh_agent "$script --agent" --mca plm_rsh_no_tree_spawn 1 --mca rtc ^hwloc)
    else
        agent=(--prtemca plm_ssh_agent "$script --agent" --prtemca plm_ssh_no_tree_spawn 1)
    fi
    on_host "$subnet.1" "$launcher" --host "$subnet.1,$subnet.2,$subnet.3" --bind-to none \
        "${agent[@]}" --mca pml ob1 --mca btl tcp,self --mca mpi_yield_when_idle 1 \
        "$build/ravine" solve "${@:2}"
    ;;
*)
    [[ $# -gt 0 && $1 != -* ]] || set -- "$root/examples/grid/grid.cor" "$@"
    sandbox=(unshare --net --mount)
    ((EUID == 0)) || sandbox+=(--map-root-user)
    "${sandbox[@]}" true 2>/dev/null || skip "$forbidden"
    need iproute2
    [[ -x $build/ravine ]] || build_release
    PATH=$PATH:/usr/sbin:/sbin exec "${sandbox[@]}" "$script" --sandboxed "$@"
    ;;
esac
