# shellcheck shell=bash
# What every script starts with: strict mode, a predictable environment, messages.

set -euo pipefail
shopt -s inherit_errexit nullglob

# The server may run as another user, who has to read what the scripts write.
umask 022

# Tools' output is parsed, and the user's own locale may not even be installed.
export LC_ALL=C.UTF-8
unset LANGUAGE CDPATH

# shellcheck disable=SC2034
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

say() {
	printf '%s\n' "$*" >&2
}

die() {
	say "$0: $*"
	exit 1
}

# Prints the comment that opens the running script, which doubles as its help.
usage() {
	sed -n '2,/^$/s/^# \{0,1\}//p' "$0"
}

usage_error() {
	say "$0: $*"
	say "Try \"$0 --help\"."
	exit 2
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
	local output
	output=$("$@" 2>&1) && return
	say "$output"
	return 1
}
