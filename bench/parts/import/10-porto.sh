# shellcheck shell=bash

have_data porto.osm.pbf || return 0
close_network
need_packages osm2pgrouting osmium-tool time
porto=${data:?}/porto.osm.pbf

# measure NAME PEER AT_MOST COMMAND...: runs an importer on a new database that has the extensions,
# and notes its time for the report. It leaves its peak memory in "kilobytes".
measure() {
	local seconds
	sql --command="DROP DATABASE IF EXISTS scratch (FORCE)" --command="CREATE DATABASE scratch"
	sql --dbname=scratch --command="CREATE EXTENSION byway_postgis CASCADE" --command=CHECKPOINT
	PGDATABASE=scratch quietly /usr/bin/time --format='%e %M' --output="${work:?}/time" "${@:4}"
	read -r seconds kilobytes <"$work/time"
	record "$1" "$seconds" seconds "$2" "$3"
}

# record NAME VALUE UNIT PEER AT_MOST
record() {
	echo "SELECT bench.record('$1', $2, '$3', nullif('$4', ''), $5);" >>"$work/figures.sql"
}

# Ten Portos side by side, each with ids of its own, and so not in order
tile_porto() {
	osmium cat --output-format=opl,add_metadata=false "$porto" >"$work/porto.opl"
	for tile in {10..19}; do
		perl -pe "s/(?:^|(?<= [NM])|,)[nwr]\\K(\\d+)/\$1 + $tile * 10**10/ge; s/ x\\K(\\S+)/\$1 + $tile/e" "$work/porto.opl"
	done | osmium cat --input-format=opl --output="$1"
}

rm -f "$work/figures.sql"
peer="osm2pgrouting: import for cars"
cars=(byway-import --profile=car)
# osm2pgrouting is given XML, which is all that it reads.
osmium cat --output="$work/porto.osm" "$porto"
measure "$peer" "" NULL \
	osm2pgrouting --file "$work/porto.osm" --conf /usr/share/osm2pgrouting/mapconfig_for_cars.xml \
	--host "$PGHOST" --port "$PGPORT" --username "$PGUSER" --dbname scratch
measure "Import for cars, to a graph without an index" "$peer" 1/3.0 "${cars[@]}" --index=none "$porto"
record "Memory of the client, for cars" "1024 * $kilobytes" bytes "" NULL
measure "Import for cars, with ch" "$peer" 1 "${cars[@]}" "$porto"
measure "Import for cars, with cch" "$peer" 1 "${cars[@]}" --index=cch "$porto"
measure "Import of all profiles, without indexes" "$peer" NULL byway-import --index=none "$porto"
record "Memory of the client, for all profiles" "1024 * $kilobytes" bytes "" NULL

tile_porto "$work/ten.osm.pbf"
measure "Ten Portos for cars, without an index" "Import for cars, to a graph without an index" 12 \
	"${cars[@]}" --index=none "$work/ten.osm.pbf"
record "Memory of the client, for ten Portos" "1024 * $kilobytes" bytes "Memory of the client, for cars" 12
sql --command="DROP DATABASE scratch (FORCE)"
rm "$work"/{porto.opl,porto.osm,ten.osm.pbf}

open_imported porto.osm.pbf
sql --file="$work/figures.sql" --output=/dev/null
