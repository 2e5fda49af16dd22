# shellcheck shell=bash
# A private directory that goes away, with every server in it, when the script ends.
#
#   $work/source    a copy of the checkout, to build in
#   $work/install   a copy of PostgreSQL, to install into
#   $work/server    the only part that the server's user can write to

# Set to true to leave the files, though not the servers, for inspection.
keep_workspace=false

# PostgreSQL refuses to run as root. "postgres" would do, but it owns the real clusters.
server_user=nobody

# as_server COMMAND...: runs a command as the server's user, in $work/server.
as_server() {
	local drop_root=()
	if ((EUID == 0)); then
		drop_root=(setpriv --reuid="$server_user" --regid="$(id -g "$server_user")" --clear-groups)
	fi
	"${drop_root[@]}" env --chdir="$work/server" HOME="$work/server" TMPDIR="$work/server" "$@"
}

workspace_create_under() {
	work=$(mktemp -d "$1/byway.XXXXXX") || return
	mkdir -m 700 "$work/server"
	if ((EUID == 0)); then
		chown "$server_user:" "$work/server"
		chgrp "$(id -g "$server_user")" "$work"
		chmod 750 "$work"
	fi
	as_server true 2>/dev/null && return
	rm -rf "$work"
	return 1
}

workspace_remove() {
	trap '' INT TERM HUP PIPE
	set +e

	# An interrupted TAP test leaves its servers running too, so look for all of them.
	local data
	while IFS= read -r data; do
		as_server pg_ctl stop --pgdata="$data" --mode=immediate >/dev/null 2>&1
	done < <(find "$work/server" -name postmaster.pid -printf '%h\n' 2>/dev/null)

	$keep_workspace || rm -rf "$work"
}

# Sets work.
workspace_create() {
	# A socket's path holds about 100 bytes, make cannot quote, and root's TMPDIR may be closed to
	# the server's user. /tmp has none of these problems.
	if [[ ! ${TMPDIR:-} =~ ^/[[:alnum:]_./-]{1,50}$ ]] || ! workspace_create_under "$TMPDIR"; then
		workspace_create_under /tmp || die "could not make a directory for the server in /tmp"
	fi
	trap workspace_remove EXIT
	# psql and make catch Ctrl-C, after which bash would otherwise carry on.
	trap 'exit 130' INT
}
