# shellcheck shell=bash
# A throwaway cluster in the workspace, which only its private Unix socket leads to.

# shellcheck source=workspace.sh
source "$(dirname "${BASH_SOURCE[0]}")/workspace.sh"

# Any of these could send a client to one of the user's real servers, or change its results.
forget_user_settings() {
	local name
	for name in "${!PG@}" "${!PSQL@}"; do
		[[ $name == PG_CONFIG || $name == PG_TEST_* ]] || unset "$name"
	done
}

# cluster_start NAME [SETTING...]
#
# Starts a new cluster with the given lines of postgresql.conf and points the PG* variables at
# it. Its log is $work/server/NAME/log. Call stage_postgres first.
cluster_start() {
	local home=$work/server/$1
	shift

	forget_user_settings
	as_server mkdir "$home"
	# Trust is safe: there is no TCP, and no other user can enter the socket's directory.
	quietly as_server initdb --pgdata="$home/data" --username=postgres --auth=trust \
		--encoding=UTF8 --no-locale --no-sync
	printf '%s\n' "listen_addresses = ''" "unix_socket_directories = '$home'" "port = 5432" "$@" |
		as_server tee -a "$home/data/postgresql.conf" >/dev/null

	if ! quietly as_server pg_ctl start --pgdata="$home/data" --log="$home/log"; then
		cat "$home/log" >&2
		die "the server did not start"
	fi
	export PGHOST=$home PGPORT=5432 PGUSER=postgres PGDATABASE=postgres
}

# sql ARGUMENT...: psql for scripts, which stops at the first error.
sql() {
	psql --no-psqlrc --quiet --set=ON_ERROR_STOP=1 --pset=pager=off "$@"
}
