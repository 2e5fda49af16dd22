# shellcheck shell=bash
# His headline: 128 bits an arc, for two directions, on a million vertices. The network at hand, the
# north-east of the USA, comes as a "p" line and then the two ends of each edge.

north_east_sql() {
	echo "CREATE TEMP TABLE ends (n serial, a bigint, b bigint);"
	echo "COPY ends (a, b) FROM STDIN (DELIMITER ' ');"
	xz --decompress --stdout "${data:?}/USA-road.NE.edges.xz" | sed 1d
	cat <<'SQL'
\.
-- Both directions of an edge draw the same cost.
CREATE TABLE edges AS
SELECT 2 * n::bigint - back AS id, source, target,
       (1 + abs(hashint4extended(n, 2004) % 1000))::float8 AS cost
FROM ends, LATERAL (VALUES (1, a, b), (0, b, a)) AS arc (back, source, target);
SQL
}

close_network
have_data USA-road.NE.edges.xz || return 0
need_packages xz-utils
open_network "USA-road.NE with seeded random costs from 1 to 1,000" north_east_sql

sql <<'SQL'
CALL bench.begin_trials(300);
CALL bench.try_index('BiMETIS 64, 128 bits', 'arcflags', '{"regions": 64}', '545x faster, by BiKd');
SQL
close_network
echo "This network has no coordinates, so METIS stands in for his kd-tree."
