# shellcheck shell=bash

close_network
if have_data malta.osm.pbf; then
	open_malta
	sql --file="${root:?}/bench/parts/choices/malta.sql" --output=/dev/null
fi
