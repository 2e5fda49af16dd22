# shellcheck shell=bash
# A request to log its memory is an interrupt that a backend survives. It gets one every 50 ms, and
# the server's log tells when it has looked. So no figure is much below that.

sql --output=/dev/null --command="ALTER SYSTEM SET log_line_prefix = '%n '" \
	--command="SELECT pg_reload_conf()"

psql --no-psqlrc --quiet --output=/dev/null <<'SQL' &
SELECT pg_log_backend_memory_contexts(pid) FROM pg_stat_activity WHERE application_name = 'watched'
\watch 0.05
SQL
watcher=$!
sql --output=/dev/null --file="${root:?}/bench/parts/interrupts/timeouts.sql" || {
	kill "$watcher"
	die "the builds and queries did not run through"
}
kill "$watcher"
wait "$watcher" || true

awk '/LOG:  logging memory contexts/ { print $1 }' "$PGHOST/log" |
	sql --command='COPY bench.looks FROM STDIN'

sql --output=/dev/null <<'SQL'
ALTER SYSTEM RESET log_line_prefix;
SELECT pg_reload_conf();

WITH gaps AS (
    SELECT position, extract(epoch FROM at - lag(at) OVER (PARTITION BY position ORDER BY at)) AS gap
    FROM bench.work,
         LATERAL (SELECT to_timestamp(epoch) FROM bench.looks UNION ALL VALUES (started), (ended)) AS t (at)
    WHERE at BETWEEN started AND ended
), delays AS (
    SELECT name, greatest(max(gap), max(overrun)) AS delay
    FROM bench.work JOIN gaps USING (position), unnest(names) WITH ORDINALITY AS n (name, place)
    GROUP BY name
    ORDER BY min(place), min(position)
)
SELECT bench.record(name, delay, at_most => 1) FROM delays;
SQL
