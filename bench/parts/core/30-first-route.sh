# shellcheck shell=bash
# The first route of a new connection, which has to load the library and map the index.

# first_route PAIR: prints the seconds from the arrival of the statement to its last row.
first_route() {
	local ends
	ends=$(sql --no-align --tuples-only --field-separator=, \
		--command="SELECT source, target FROM bench.pairs WHERE n = $1")
	sql --no-align --tuples-only --command="
		SELECT extract(epoch FROM clock_timestamp() - statement_timestamp())
		FROM (SELECT max(agg_cost) FROM byway.route('roads', $ends)) AS route"
}

# The very first may also have to copy the image out of its table, once for the whole server.
after_build=$(first_route 1)
later=$(for pair in {2..16}; do first_route "$pair"; done | paste --serial --delimiters=,)

sql --output=/dev/null <<SQL
SELECT bench.record('first route after the build', $after_build, peer => 'pgr_dijkstra');
SELECT bench.record('first route of a connection, median',
                    percentile_cont(0.5) WITHIN GROUP (ORDER BY seconds),
                    peer => 'pgr_dijkstra', at_most => 1.0 / 50)
FROM unnest(ARRAY[$later]) AS seconds;
SQL
