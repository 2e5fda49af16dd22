# shellcheck shell=bash
# The benchmark's server, and the networks in it. There is one at a time, in a database of its own
# that has a table "edges" with one row for each arc, and all that setup.sql adds.

# shellcheck source=../../scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../scripts/lib/common.sh"
# shellcheck source=../../scripts/lib/postgres.sh
source "$root/scripts/lib/postgres.sh"
# shellcheck source=../../scripts/lib/stage.sh
source "$root/scripts/lib/stage.sh"
# shellcheck source=../../scripts/lib/cluster.sh
source "$root/scripts/lib/cluster.sh"

data=${BYWAY_DATA:-$root/../shared/data}
# shellcheck disable=SC2034
new_york=$data/USA-road-t.NY.gr.gz new_york_coordinates=$data/USA-road-d.NY.co.gz

# The name of the one that is open
network=

start_server() {
	need_postgres pgrouting postgis-3
	workspace_create
	stage "$root"
	# A query gets one core, and no time goes into compiling the statements around it. Everything
	# else is as initdb leaves it, fsync included, because a build's time includes its WAL.
	cluster_start bench "max_parallel_workers_per_gather = 0" "jit = off" \
		"client_min_messages = warning"
}

# open_network NAME COMMAND...: the command prints SQL that creates the table "edges".
open_network() {
	close_network
	network=$1
	shift

	say "Loading $network"
	sql --command="CREATE DATABASE network"
	"$@" >"$work/network.sql"
	PGDATABASE=network
	sql --file="$work/network.sql" --file="$root/bench/lib/setup.sql" --output=/dev/null
}

# open_dimacs FILE.gr [FILE.co]
open_dimacs() {
	open_network "${1##*/}" "$root/scripts/dimacs-to-sql" "$@"
}

# Imports the table "ways" into the network's database, and prints SQL for the table of its arcs.
malta_sql() {
	cat <<SQL
\\! "$root/scripts/lib/import-osm" "$data/malta.osm.pbf"
CREATE TABLE edges AS
SELECT gid AS id, source, target, cost_s AS cost, x1, y1, x2, y2 FROM ways WHERE cost_s >= 0
UNION ALL
SELECT gid, target, source, reverse_cost_s, x2, y2, x1, y1 FROM ways WHERE reverse_cost_s >= 0;
SQL
}

open_malta() {
	need_packages osm2pgrouting osmium-tool
	open_network malta.osm.pbf malta_sql
}

# The same by byway-import, with its tables and its three graphs
imported_sql() {
	byway-import --quiet --dbname=network --index=cch "$1"
	cat <<SQL
CREATE TABLE edges AS
SELECT id, source, target, car_cost AS cost FROM roads WHERE car_cost >= 0
UNION ALL
SELECT id, target, source, reverse_car_cost FROM roads WHERE reverse_car_cost >= 0;
SQL
}

# open_imported FILE
open_imported() {
	open_network "$1" imported_sql "$data/$1"
}

# The north-east of the USA comes as a "p" line and then the two ends of each edge.
north_east_sql() {
	echo "CREATE TEMP TABLE ends (n serial, a bigint, b bigint);"
	echo "COPY ends (a, b) FROM STDIN (DELIMITER ' ');"
	xz --decompress --stdout "$data/USA-road.NE.edges.xz" | sed 1d
	cat <<'SQL'
\.
-- Both directions of an edge draw the same cost.
CREATE TABLE edges AS
SELECT 2 * n::bigint - back AS id, source, target,
       (1 + abs(hashint4extended(n, 2004) % 1000))::float8 AS cost
FROM ends, LATERAL (VALUES (1, a, b), (0, b, a)) AS arc (back, source, target);
SQL
}

open_north_east() {
	need_packages xz-utils
	open_network "USA-road.NE with seeded random costs from 1 to 1,000" north_east_sql
}

# Prints the figures that were recorded for the open network, if there is one, and drops it.
close_network() {
	[[ -n $network ]] || return 0
	sql --set=network="$network" --file="$root/bench/lib/report.sql"
	network=
	rm -f "$work"/network.*
	PGDATABASE=postgres
	sql --command="DROP DATABASE network"
}

# have_data FILE: is this real network there? If not, the report says so.
have_data() {
	[[ -e $data/$1 ]] && return
	printf '\nLeft out: %s is missing.\n' "$1"
	return 1
}
