# shellcheck shell=bash
# Each of these networks begins as lines, and has its edges only once they have been measured.

# open_lines NAME
open_lines() {
	open_network "$1" echo "CREATE TABLE edges (source bigint, target bigint)"
	sql --command="CREATE EXTENSION byway_postgis"
}

# measure_lines FILE.sql: that makes the table "built".
measure_lines() {
	sql --output=/dev/null --file="${root:?}/bench/parts/networks/$1" --command="
		INSERT INTO edges SELECT source, target FROM built WHERE cost >= 0
		UNION ALL SELECT target, source FROM built WHERE reverse_cost >= 0"
}

open_lines "A made-up town of a million lines"
measure_lines million.sql
close_network

if have_data cambridge-streets.geojson.gz; then
	need_packages gdal-bin
	open_lines cambridge-streets.geojson.gz
	ogr2ogr -f PostgreSQL PG: "/vsigzip/${data:?}/cambridge-streets.geojson.gz" -nln streets \
		-lco GEOMETRY_NAME=geom
	measure_lines cambridge.sql
	close_network
fi

if have_data malta.osm.pbf; then
	need_packages osm2pgsql
	open_lines "malta.osm.pbf by osm2pgsql"
	quietly osm2pgsql --database="$PGDATABASE" "$data/malta.osm.pbf"
	measure_lines malta.sql
fi
