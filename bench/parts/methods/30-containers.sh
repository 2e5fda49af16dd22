# shellcheck shell=bash
# Containers, on a network that is small enough for them.

close_network
have_data malta.osm.pbf || return 0
open_malta

sql --output=/dev/null <<'SQL'
CALL bench.begin_trials(1000);
CALL bench.try_index('containers', 'containers');
CALL bench.try_index('containers, one direction', 'containers', '{"bidirectional": false}');
CALL bench.try_index('containers, goal-directed', 'containers', '{"goal_directed": true}');
CALL bench.try_index('ch', 'ch');
SELECT bench.record_settled('containers', 10);
SQL
