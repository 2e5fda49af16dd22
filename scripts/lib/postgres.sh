# shellcheck shell=bash
# Chooses the PostgreSQL to build against, and installs it if need be.

# shellcheck source=packages.sh
source "$(dirname "${BASH_SOURCE[0]}")/packages.sh"

# Sets pg_major to the newest packaged server on the machine, else to the distribution's own.
choose_packaged_version() {
	local servers=(/usr/lib/postgresql/*/bin/postgres)
	if ((${#servers[@]} > 0)); then
		pg_major=$(printf '%s\n' "${servers[@]}" | cut -d/ -f5 | sort -V | tail -n 1)
		return
	fi

	command -v apt-get >/dev/null ||
		die "no PostgreSQL server found; install one and set PG_CONFIG to its pg_config"
	say "PostgreSQL is missing, so apt-get will install the distribution's version."
	say "Its package sets up a cluster of its own, \"main\", which byway's scripts do not use."
	refresh_package_lists
	pg_major=$(apt-cache depends postgresql | sed -n 's/.*Depends: postgresql-\([0-9]*\)$/\1/p') || true
	[[ -n $pg_major ]] || die "apt-get offers no package \"postgresql\""
}

# byway-import takes a while to compile, so a script builds it only after need_importer.
export WITH_IMPORT=no

need_importer() {
	need_packages g++ libosmium2-dev libpq-dev
	unset WITH_IMPORT
}

# need_postgres [EXTENSION...]
#
# Provides a compiler, a server with its headers, and the named extensions. Sets pg_major, and
# exports PG_CONFIG as an absolute path. The user's PG_CONFIG comes first, then the one on PATH.
need_postgres() {
	local bindir extension packages=(gcc libc6-dev libmetis-dev make perl)

	if [[ -n ${PG_CONFIG:-} ]]; then
		bindir=$("$PG_CONFIG" --bindir) || die "PG_CONFIG is \"$PG_CONFIG\", which does not run"
	elif ! bindir=$(pg_config --bindir 2>/dev/null) || [[ ! -x $bindir/postgres ]]; then
		choose_packaged_version
		bindir=/usr/lib/postgresql/$pg_major/bin
	fi

	# Packages would be of no use to a server that was built from source.
	if [[ $bindir =~ ^/usr/lib/postgresql/([0-9]+)/bin$ ]]; then
		pg_major=${BASH_REMATCH[1]}
		packages+=("postgresql-$pg_major" "postgresql-server-dev-$pg_major")
		for extension; do
			packages+=("postgresql-$pg_major-$extension")
		done
	fi
	need_packages "${packages[@]}"

	[[ -x $bindir/postgres ]] || die "there is no PostgreSQL server in $bindir"
	export PG_CONFIG=$bindir/pg_config
}
