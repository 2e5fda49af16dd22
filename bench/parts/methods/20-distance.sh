# shellcheck shell=bash
# Goal direction, where costs are lengths.

close_network
have_data USA-road-d.NY.gr.gz || return 0
open_dimacs "${data:?}/USA-road-d.NY.gr.gz" "${new_york_coordinates:?}"

sql --output=/dev/null <<'SQL'
CALL bench.begin_trials(200);
CALL bench.try_method('astar', 'astar');
SELECT bench.record_settled('astar', 2);
SQL
