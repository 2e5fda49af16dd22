# shellcheck shell=bash
# The suites of scripts/test. Each is a function suite_NAME that tallies the tests named by its
# arguments, or else all that it has.

# shellcheck source=tally.sh
source "$(dirname "${BASH_SOURCE[0]}")/tally.sh"

# shellcheck disable=SC2034
suites=(unit regress isolation tap)

suite_unit() {
	tally_tap unit source_make unit
}

# installcheck VARIABLE=VALUE...: "make installcheck" on a new cluster, with its results as TAP.
installcheck() {
	cluster_start "installcheck$BASHPID" "fsync = off"
	find "$work/source" -name regression.diffs -delete

	# pg_regress prints TAP by itself only from version 16 on.
	source_make installcheck "$@" 2>&1 | sed -E \
		-e 's/^(test)? +([^ ]+) +\.\.\. ok.*/ok - \2/' \
		-e 's/^(test)? +([^ ]+) +\.\.\. FAILED/not ok - \2/' && return

	find "$work/source" -name regression.diffs -exec cat {} +
	grep -E -A 3 'PANIC|TRAP|terminated by signal' "$PGHOST/log"
	return 1
}

suite_regress() {
	tally_tap regress installcheck ISOLATION= ${1:+"REGRESS=$*"}
}

suite_isolation() {
	tally_tap isolation installcheck REGRESS= ${1:+"ISOLATION=$*"}
}

# Sets tap_data to the real networks, in a place where the server's user can read them.
stage_data() {
	tap_data=$(realpath -m "${BYWAY_DATA:-$root/../shared/data}")
	if [[ -d $tap_data ]] && ! as_server find -L "$tap_data" ! -readable -exec false {} + 2>/dev/null; then
		cp -RLT --no-preserve=mode "$tap_data" "$work/data"
		tap_data=$work/data
	fi
}

# prove_file NAME: the tests start servers of their own, so all of it runs as the server's user.
prove_file() {
	local tests=$work/source/test/tap output=$work/server/tmp_check framework
	framework=$(dirname "$("$PG_CONFIG" --pgxs)")/../test

	# Version 15 reads TESTDIR, later ones TESTDATADIR and TESTLOGDIR.
	as_server BYWAY_DATA="$tap_data" PG_REGRESS="$framework/regress/pg_regress" \
		TESTDIR="$work/server" TESTDATADIR="$output" TESTLOGDIR="$output/log" \
		prove --norc --verbose -I "$framework/perl" -I "$tests/lib" "$tests/$1.pl" 2>&1 |
		sed 's/.*\.pl \.* skipped: /ok # SKIP /' && return

	# The framework sends a test's dying words to its log.
	tail -n 20 "$output/log/regress_log_$1" | sed 's/^/# /'
	return 1
}

suite_tap() {
	local name names=("$@")
	if (($# == 0)); then
		names=("$work"/source/test/tap/*.pl)
		names=("${names[@]##*/}")
	fi

	stage_data
	for name in "${names[@]%.pl}"; do
		tally_tap "tap:$name" prove_file "$name"
	done
}
