# shellcheck shell=bash
# Builds byway and installs it into a private copy of PostgreSQL, so that neither the checkout nor
# the system is written to. Call need_postgres and workspace_create first.

# shellcheck source=workspace.sh
source "$(dirname "${BASH_SOURCE[0]}")/workspace.sh"

# source_make ARGUMENT...: runs make in the copy of the checkout.
source_make() {
	make --directory="$work/source" --no-print-directory --silent --jobs="$(nproc)" \
		PG_CONFIG="$PG_CONFIG" "$@"
}

# stage_source CHECKOUT
stage_source() {
	mkdir "$work/source"
	cp -R "$1"/* "$work/source"
	chmod -R u+w,a+rX "$work/source"
	# The user's own build may have been for another server, or with other flags.
	quietly source_make clean
}

# Mirrors the server's directories under $work/install and puts the mirror first on PATH.
#
# PostgreSQL finds its libraries and extensions relative to its executable, once links are
# resolved. So the server and the programs that start it are copies, and the rest can be links.
# One from conda-forge always looks in its own directories. With BYWAY_IN_PLACE, the caller says that
# it is there for the tests alone, and byway is installed into it.
stage_postgres() {
	local option directory bindir
	if [[ -n ${BYWAY_IN_PLACE:-} ]]; then
		PATH=$("$PG_CONFIG" --bindir):$PATH
		return
	fi
	for option in --bindir --pkglibdir --sharedir; do
		directory=$("$PG_CONFIG" "$option")
		mkdir -p "$work/install$directory"
		cp -R --symbolic-link --remove-destination "$directory/." "$work/install$directory"
	done
	# A byway that is installed on the system must not stand in for this one.
	find "$work/install" -name 'byway*' -type l -delete

	bindir=$("$PG_CONFIG" --bindir)
	cp --remove-destination "$bindir"/{postgres,initdb,pg_ctl} "$work/install$bindir"
	PATH=$work/install$bindir:$PATH
}

stage_extension() {
	local destination=$work/install
	[[ -z ${BYWAY_IN_PLACE:-} ]] || destination=
	say "Building byway for $("$PG_CONFIG" --version | cut -d' ' -f1,2)"
	quietly source_make install DESTDIR="$destination"
}

# stage CHECKOUT: all of the above.
stage() {
	stage_source "$1"
	stage_postgres
	stage_extension || die "byway does not build"
}
