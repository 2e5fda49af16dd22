# shellcheck shell=bash
# The search of reachable() without its rows, from one vertex to all others.

# nearly_acyclic_sql WIDTH: each of a million vertices has arcs from three of the WIDTH before it, and
# one in a thousand also has one back. The wider the graph, the longer Dijkstra's queue.
nearly_acyclic_sql() {
	cat <<SQL
CREATE FUNCTION pg_temp.draw(n integer, seed integer, bound integer) RETURNS integer LANGUAGE sql
RETURN abs(hashint4extended(n, seed) % bound);
CREATE TABLE edges AS
SELECT row_number() OVER () AS id, source, target, (1 + pg_temp.draw(v, -k, 1000))::float8 AS cost
FROM generate_series(1, 999999) AS v,
     LATERAL (SELECT k, v - 1 - pg_temp.draw(v, k, least(v, $1)), v FROM generate_series(1, 3) AS k
              UNION ALL
              SELECT 4, v, v - 1 - pg_temp.draw(v, 1, least(v, $1)) WHERE pg_temp.draw(v, 5, 1000) = 0)
         AS arc (k, source, target);
SQL
}

citations_sql() {
	echo "CREATE TABLE edges (id serial, source bigint, target bigint, cost float8 DEFAULT 1);"
	echo "COPY edges (source, target) FROM STDIN;"
	gzip --decompress --stdout "${data:?}/cit-HepTh.txt.gz" | tr -d '\r' | grep -v '^#'
	echo '\.'
}

# compare_reach VERTEX TARGET
compare_reach() {
	local plain sorted
	read -ra plain <<<"$(engine reach dijkstra "$1")"
	read -ra sorted <<<"$(engine reach acyclic "$1")"
	[[ ${#plain[@]} == 4 && ${plain[*]:2} == "${sorted[*]:2}" ]] || die "the methods disagree"
	sql --output=/dev/null <<SQL
SELECT bench.record('search by dijkstra', ${plain[0]});
SELECT bench.record('search by acyclic', ${sorted[0]}, peer => 'search by dijkstra', at_most => $2);
SELECT bench.record('delete-mins by dijkstra', ${plain[1]}, 'vertices');
SELECT bench.record('delete-mins by acyclic', ${sorted[1]}, 'vertices', 'delete-mins by dijkstra');
SQL
}

for width in 30000 1000; do
	open_network "generated, nearly acyclic, $width wide" nearly_acyclic_sql "$width"
	compare_reach 0 "1.0 / 3"
done

close_network
have_data cit-HepTh.txt.gz || return 0
open_network "cit-HepTh, from the paper that cites most" citations_sql
compare_reach "$(sql --no-align --tuples-only \
	--command="SELECT source FROM edges GROUP BY source ORDER BY count(*) DESC, source LIMIT 1")" NULL
