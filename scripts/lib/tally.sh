# shellcheck shell=bash
# Runs checks and counts their results. A check that passes takes one line; one that fails shows
# its output.

# shellcheck source=workspace.sh
source "$(dirname "${BASH_SOURCE[0]}")/workspace.sh"

passed=0
failed=0
skipped=0

# Runs a command and sets the caller's status. Unlike "COMMAND || status=$?", this leaves set -e
# in force inside a command that is a function.
run_for_status() {
	set +e
	(
		set -e
		"$@"
	)
	status=$?
	set -e
}

tally_line() {
	printf '%-5s %-30s %s\n' "$@"
}

# tally_failure NAME REASON
tally_failure() {
	failed=$((failed + 1))
	tally_line FAIL "$1" "$2"
}

# tally_check NAME COMMAND...: one test, which passes if the command succeeds.
tally_check() {
	local name=$1 log=$work/tally.log started=$SECONDS status
	shift

	run_for_status "$@" >"$log" 2>&1
	if ((status == 0)); then
		passed=$((passed + 1))
		tally_line ok "$name" "$((SECONDS - started)) s"
	else
		tally_failure "$name" "exit status $status"
		cat "$log"
	fi
}

# tally_tap NAME COMMAND...: one test for each TAP result that the command prints.
tally_tap() {
	local name=$1 log=$work/tally.log started=$SECONDS status good bad skips
	shift

	run_for_status "$@" >"$log" 2>&1
	read -r good bad skips < <(awk '
		/^not ok( |$)/ { bad++; next }
		/^ok( |$)/ { if (toupper($0) ~ /# SKIP/) skips++; else good++ }
		END { print good + 0, bad + 0, skips + 0 }' "$log")
	passed=$((passed + good))
	failed=$((failed + bad))
	skipped=$((skipped + skips))

	if ((bad > 0)); then
		tally_line FAIL "$name" "$bad of $((good + bad)) tests"
	elif ((status != 0)); then
		tally_failure "$name" "died with exit status $status after $good tests"
	elif ((good + skips == 0)); then
		tally_failure "$name" "ran no test"
	else
		((good == 0)) || tally_line ok "$name" "$good tests, $((SECONDS - started)) s"
		sed -n 's/^ok.*# SKIP *//Ip' "$log" | uniq | while IFS= read -r reason; do
			tally_line skip "$name" "$reason"
		done
		return
	fi
	grep -aEv '^ok( |$)' "$log" || true
}

# tally_script COMMAND...: runs a script that ends with tally_finish, and takes over its counts.
tally_script() {
	local log=$work/tally.log status=0
	local totals='^([0-9]+) passed, ([0-9]+) failed(, ([0-9]+) skipped)?$'

	"$@" | tee "$log" | sed -uE "/$totals/d" || status=$?
	if [[ $(tail -n 1 "$log") =~ $totals ]]; then
		passed=$((passed + BASH_REMATCH[1]))
		failed=$((failed + BASH_REMATCH[2]))
		skipped=$((skipped + ${BASH_REMATCH[4]:-0}))
		((status != 0 && BASH_REMATCH[2] == 0)) || return 0
	fi
	tally_failure "$*" "died with exit status $status"
}

# Prints the totals, and fails if any test did.
tally_finish() {
	local totals="$passed passed, $failed failed"
	((skipped == 0)) || totals+=", $skipped skipped"
	echo "$totals"
	((failed == 0))
}
