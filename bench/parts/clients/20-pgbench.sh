# shellcheck shell=bash
# Each transaction is one prepared statement over a Unix socket. pgbench runs on the server's
# machine, so its own work counts against the throughput. "pair alone" is all that without byway.

declare -A crowd_queries=(
	["pair alone"]="SELECT source, target FROM bench.pairs"
	[cost]="SELECT byway.cost('roads', source, target) FROM bench.pairs"
	[route]="SELECT route.* FROM bench.pairs, byway.route('roads', source, target) AS route"
)
pair_count=$(sql --no-align --tuples-only --command="SELECT count(*) FROM bench.pairs")

# crowd QUERY CLIENTS: runs until it is killed, and logs its throughput each second.
crowd() {
	printf '%s\n' "\\set n random(1, $pair_count)" "${crowd_queries[$1]} WHERE n = :n" >"${work:?}/crowd.sql"
	exec pgbench --no-vacuum --protocol=prepared --random-seed=1 --file="$work/crowd.sql" \
		--client="$2" --jobs="$(nproc)" --time=600 --progress=1 >"$work/crowd.log" 2>&1
}

# await_clients COUNT
await_clients() {
	local deadline=$((SECONDS + 120))
	until [[ $(sql --no-align --tuples-only \
		--command="SELECT count(*) FROM pg_stat_activity WHERE application_name = 'pgbench'") == "$1" ]]; do
		((SECONDS < deadline)) || die "pgbench does not have $1 clients: $(<"$work/crowd.log")"
		sleep 0.1
	done
}

# measure QUERY CLIENTS: the throughput in four seconds, once the backends have touched their memory.
# Looking at that memory takes time, and so comes afterwards.
measure() {
	local pgbench per_second
	await_clients 0
	crowd "$1" "$2" &
	pgbench=$!
	await_clients "$2"
	sleep $((1 + $2 / 10 + 4))
	per_second=$(awk '/^progress:/ { print $4 }' "$work/crowd.log" | tail -n 4 | paste --serial --delimiters=,)
	sql --command="CALL bench.measure_crowd('$1', $2, ARRAY[$per_second])" || {
		kill "$pgbench"
		die "could not measure the clients: $(<"$work/crowd.log")"
	}
	kill "$pgbench"
	wait "$pgbench" || true
}

for query in "pair alone" cost route; do
	for clients in 1 2 8 64; do
		measure "$query" "$clients"
	done
done

cat <<'TEXT'

Throughput is as pgbench sees it. Memory is in MB: "index" is the files that all backends map,
as each sees them (RSS) and as all take together (PSS); "all" adds the server's own.

TEXT
sql --pset=footer=off --command='
	SELECT query, clients, round(per_second) AS "a second",
	       round((index_rss / clients / 2 ^ 20)::numeric, 1) AS "index RSS, each",
	       round((index_pss / 2 ^ 20)::numeric, 1) AS "index PSS, together",
	       round((private / clients / 2 ^ 20)::numeric, 1) AS "private, each",
	       round((pss / 2 ^ 20)::numeric, 1) AS "all PSS, together"
	FROM bench.crowds
	ORDER BY index_rss IS NOT NULL, query, clients'
