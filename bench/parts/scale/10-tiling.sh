# shellcheck shell=bash
# The builds on the network itself are what those on larger ones are compared with.

time_builds() {
	local method
	for method in ch cch labels; do
		time_method "$method"
	done
}

# Records the open network's builds against the first ones.
record_growth() {
	{
		sed 's/^/base\t/' "${work:?}/base.measures"
		sed 's/^/large\t/' "$work/network.measures"
	} | sql --output=/dev/null --file="${root:?}/bench/parts/scale/growth.sql"
}

[[ -n ${coordinates:-} ]] || usage_error "this part needs --coordinates"
open_dimacs "${graph:?}" "$coordinates"
time_builds >"$work/base.measures"

network="Ten copies of $network"
sql --file="$root/bench/parts/scale/tile.sql"
rm "$work"/network.*
time_builds >"$work/network.measures"
record_growth
