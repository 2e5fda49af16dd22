# shellcheck shell=bash

for city in porto malta; do
	if have_data "$city.osm.pbf" && have_data "$city.osrm.csv"; then
		[[ ${network:-} == "$city.osm.pbf" ]] || open_imported "$city.osm.pbf"
		sql --set=city="$city" --file="${root:?}/bench/parts/import/osrm.sql" <"${data:?}/$city.osrm.csv"
	fi
done
