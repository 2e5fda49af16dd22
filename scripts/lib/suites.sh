# shellcheck shell=bash
# The suites of scripts/test. Each is a function suite_NAME that tallies the tests named by its
# arguments, or else all that it has.

# shellcheck source=tally.sh
source "$(dirname "${BASH_SOURCE[0]}")/tally.sh"

# shellcheck source=releases.sh
source "$(dirname "${BASH_SOURCE[0]}")/releases.sh"
# shellcheck source=cgroup.sh
source "$(dirname "${BASH_SOURCE[0]}")/cgroup.sh"

# shellcheck disable=SC2034
suites=(unit regress isolation released tap)

# Found before a server's programs are put on PATH, which may bring a Perl of their own.
prove=$(command -v prove || echo prove)

suite_unit() {
	tally_tap unit source_make unit
}

# regress_as_tap COMMAND...: runs pg_regress, which prints TAP by itself only from version 16 on.
regress_as_tap() {
	find "$work" -name regression.diffs -not -path "$work/server/*" -delete
	"$@" 2>&1 | sed -E \
		-e 's/^(test)? +([^ ]+) +\.\.\. ok.*/ok - \2/' \
		-e 's/^(test)? +([^ ]+) +\.\.\. FAILED/not ok - \2/' && return

	find "$work" -name regression.diffs -not -path "$work/server/*" -exec cat {} +
	grep -E -A 3 'PANIC|TRAP|terminated by signal' "$PGHOST/log"
	return 1
}

# installcheck VARIABLE=VALUE...: "make installcheck" on a new cluster.
installcheck() {
	cluster_start "installcheck$BASHPID" "fsync = off"
	regress_as_tap source_make installcheck "$@"
}

regress_tests() {
	local name
	for name in $( (($# > 0)) || source_make list-untestable); do
		echo "ok # SKIP this server cannot run $name"
	done
	installcheck ISOLATION= ${1:+"REGRESS=$*"}
}

suite_regress() {
	tally_tap regress regress_tests "$@"
}

suite_isolation() {
	tally_tap isolation installcheck REGRESS= ${1:+"ISOLATION=$*"}
}

# released_tests VERSION [NAME...]: a release's own SQL tests, against the present code. Where a
# result has been corrected or reworded since, test/released/VERSION.patch says so.
released_tests() {
	local version=$1 folder=$work/released-$1
	shift
	if [[ ! -d $folder ]]; then
		echo "ok # SKIP the repository's history does not have release $version"
		return
	fi

	git -C "$folder" apply --allow-empty "$root/test/released/$version.patch"
	cluster_start "released$BASHPID" "fsync = off"
	regress_as_tap make --directory="$folder" --no-print-directory --silent installcheck \
		PG_CONFIG="$PG_CONFIG" ISOLATION= ${1:+"REGRESS=$*"}
}

suite_released() {
	local version
	for version in "${!release_commits[@]}"; do
		release_extract "$version" || true
		tally_tap "released:$version" released_tests "$version" "$@"
	done
}

# Sets tap_data to the real networks, in a place where the server's user can read them.
stage_data() {
	tap_data=$(realpath -m "${BYWAY_DATA:-$root/../shared/data}")
	if [[ -d $tap_data ]] && ! as_server find -L "$tap_data" ! -readable -exec false {} + 2>/dev/null; then
		cp -RLT --no-preserve=mode "$tap_data" "$work/data"
		tap_data=$work/data
	fi
}

# The Perl modules of PostgreSQL's tests. Not every build has them, and the system's will do.
tap_framework() {
	local folder
	for folder in "$(dirname "$("$PG_CONFIG" --pgxs)")/../test/perl" \
		/usr/lib/postgresql/*/lib/pgxs/src/test/perl; do
		[[ -d $folder ]] && echo "$folder" && return
	done
	die "PostgreSQL's TAP framework is not installed"
}

# prove_file NAME: the tests start servers of their own, so all of it runs as the server's user.
prove_file() {
	local tests=$work/source/test/tap output=$work/server/tmp_check framework
	framework=$(tap_framework)

	# Version 15 reads TESTDIR, later ones TESTDATADIR and TESTLOGDIR.
	as_server BYWAY_DATA="$tap_data" BYWAY_RELEASES="$work/releases" \
		PG_REGRESS="$(dirname "$("$PG_CONFIG" --pgxs)")/../test/regress/pg_regress" \
		TESTDIR="$work/server" TESTDATADIR="$output" TESTLOGDIR="$output/log" \
		"$prove" --norc --verbose -I "$framework" -I "$tests/lib" "$tests/$1.pl" 2>&1 |
		sed 's/.*\.pl \.* skipped: /ok # SKIP /' && return

	# The framework sends a test's dying words to its log.
	tail -n 20 "$output/log/regress_log_$1" | sed 's/^/# /'
	return 1
}

# Each run of the demo builds byway in a new folder, so all but the first come from a compiler cache.
with_ccache() {
	PATH=/usr/lib/ccache:$PATH CCACHE_DIR=$work/server/ccache CCACHE_BASEDIR=$work CCACHE_NOHASHDIR=1 "$@"
}

suite_tap() {
	local name names=("$@")
	if (($# == 0)); then
		names=("$work"/source/test/tap/*.pl)
		names=("${names[@]##*/}")
	fi

	stage_data
	for name in "${names[@]%.pl}"; do
		case $name in
		upgrade) tally_tap "tap:$name" with_releases prove_file "$name" ;;
		demo*) tally_tap "tap:$name" with_ccache prove_file "$name" ;;
		container) tally_tap "tap:$name" with_cgroup prove_file "$name" ;;
		*) tally_tap "tap:$name" prove_file "$name" ;;
		esac
	done
}
