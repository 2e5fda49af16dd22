# shellcheck shell=bash

close_network
if have_data malta.osm.pbf; then
	open_malta
	sql --file="${root:?}/bench/parts/gis/malta.sql" --output=/dev/null
fi
