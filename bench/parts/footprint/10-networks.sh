# shellcheck shell=bash

# measure_memory METHOD: in a connection of its own, which has answered nothing yet.
measure_memory() {
	sql --output=/dev/null --set=method="$1" --set=megabytes="$2" \
		--file="${root:?}/bench/parts/footprint/memory.sql"
}

# measure_network MEGABYTES: the target for the memory.
measure_network() {
	sql --output=/dev/null --command="SELECT byway.create_graph('roads', 'edges')" \
		--command="SELECT byway.create_index('roads', 'ch'), byway.create_index('roads', 'cch')" \
		--command="SELECT byway.wait('roads')"
	measure_memory ch "$1"
	measure_memory cch "$1"
}

open_dimacs "${graph:?}"
measure_network 4
sql --output=/dev/null --file="$root/bench/parts/footprint/on-edges.sql" \
	--file="$root/bench/parts/footprint/wal.sql"
close_network

have_data USA-road.NE.edges.xz || return 0
open_north_east
measure_network 8
