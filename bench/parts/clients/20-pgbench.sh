# shellcheck shell=bash
# Each transaction is one prepared statement over a Unix socket. pgbench runs on the server's
# machine, so its own work counts against the throughput. "pair alone" is all that without byway.

declare -A crowd_queries=(
	["pair alone"]="SELECT source, target FROM bench.pairs"
	[cost]="SELECT byway.cost('roads', source, target) FROM bench.pairs"
	[route]="SELECT route.* FROM bench.pairs, byway.route('roads', source, target) AS route"
)
pair_count=$(sql --no-align --tuples-only --command="SELECT count(*) FROM bench.pairs")

# crowd QUERY CLIENTS OPTION...
crowd() {
	printf '%s\n' "\\set n random(1, $pair_count)" "${crowd_queries[$1]} WHERE n = :n" >"${work:?}/crowd.sql"
	exec pgbench --no-vacuum --protocol=prepared --random-seed=1 --file="$work/crowd.sql" \
		--client="$2" --jobs="$(nproc)" "${@:3}" >"$work/crowd.log" 2>&1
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

# Looking at memory takes time, so it has a run of its own.
measure_memory() {
	local pgbench
	await_clients 0
	crowd "$1" "$2" --time=600 &
	pgbench=$!
	await_clients "$2"
	sleep 3
	sql --command="CALL bench.measure_crowd('$1', $2)" || {
		kill "$pgbench"
		die "could not measure the clients' memory: $(<"$work/crowd.log")"
	}
	kill "$pgbench"
	wait "$pgbench" || true
}

measure_throughput() {
	await_clients 0
	(crowd "$1" "$2" --time=5) || die "pgbench failed: $(<"$work/crowd.log")"
	sql --command="
		UPDATE bench.crowds SET per_second = $(sed -n 's/^tps = \([0-9.]*\).*/\1/p' "$work/crowd.log")
		WHERE query = '$1' AND clients = $2"
}

for query in "pair alone" cost route; do
	for clients in 1 2 8 64; do
		measure_memory "$query" "$clients"
		measure_throughput "$query" "$clients"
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
