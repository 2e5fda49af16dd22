# shellcheck shell=bash
# A control group with a memory limit, in which a test can run a server as if in a container.

# shellcheck source=workspace.sh
source "$(dirname "${BASH_SOURCE[0]}")/workspace.sh"

# cgroup_create FOLDER: the server's user may set its limit and move processes into it.
cgroup_create() {
	mkdir "$1" 2>/dev/null || return
	[[ -e $1/memory.max || -e $1/memory.limit_in_bytes ]] && chown -R "$server_user" "$1" && return
	rmdir "$1"
	return 1
}

# with_cgroup COMMAND...: runs it with BYWAY_CGROUP set to a new group within this process's own, or
# without if there can be none. That takes root, and a memory controller that is open to children.
with_cgroup() {
	local own group status=0
	own=$(sed -n 's/^[0-9]*:memory:/memory/p' /proc/self/cgroup 2>/dev/null) || true
	[[ -n $own ]] || own=$(sed -n 's/^0:://p' /proc/self/cgroup 2>/dev/null) || true
	group=/sys/fs/cgroup/$own/byway.$BASHPID

	if ((EUID != 0)) || ! cgroup_create "$group"; then
		"$@"
		return
	fi
	BYWAY_CGROUP=$group "$@" || status=$?
	rmdir "$group" || say "Could not remove $group."
	return $status
}
