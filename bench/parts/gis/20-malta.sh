# shellcheck shell=bash

# Imports the table "ways" into the network's database, and prints SQL for the table of its arcs.
import_malta() {
	cat <<SQL
\\! "${root:?}/scripts/lib/import-osm" "${data:?}/malta.osm.pbf"
CREATE TABLE edges AS
SELECT gid AS id, source, target, cost_s AS cost FROM ways WHERE cost_s >= 0
UNION ALL
SELECT gid, target, source, reverse_cost_s FROM ways WHERE reverse_cost_s >= 0;
SQL
}

close_network
if have_data malta.osm.pbf; then
	need_packages osm2pgrouting osmium-tool
	open_network malta.osm.pbf import_malta
	sql --file="$root/bench/parts/gis/malta.sql" --output=/dev/null
fi
