# shellcheck shell=bash
# scripts/demo for a graph in DIMACS form.

# shellcheck source=common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
# shellcheck source=workspace.sh
source "$(dirname "${BASH_SOURCE[0]}")/workspace.sh"

# demo_dimacs [FILE.gr [FILE.co]]
demo_dimacs() {
	local file stem inputs=("$@")
	if (($# == 1)); then
		stem=${1%.gz}
		for file in "${stem%.gr}".co{,.gz}; do
			[[ -f $file ]] && inputs+=("$file") && break
		done
	fi

	need_postgres
	workspace_create

	# The input comes before the build, so that a mistake in it is reported at once.
	if (($# == 0)); then
		say "Generating a road network"
		inputs=("$work/city.gr" "$work/city.co")
		"$root/scripts/lib/generate-network" "${inputs[@]}"
	else
		say "Reading ${inputs[0]}${inputs[1]:+ and ${inputs[1]}}"
	fi
	"$root/scripts/dimacs-to-sql" "${inputs[@]}" >"$work/edges.sql" || exit 1

	stage "$root"
	say "Starting a throwaway server and loading the table \"edges\""
	cluster_start demo "fsync = off"
	sql --file="$work/edges.sql"
	echo
	# From standard input, because psql would put a file's name before every notice.
	sql <"$root/scripts/lib/demo-dimacs.sql"
}
