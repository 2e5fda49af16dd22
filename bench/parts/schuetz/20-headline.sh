# shellcheck shell=bash
# His headline: 128 bits an arc, for two directions, on a million vertices.

close_network
have_data USA-road.NE.edges.xz || return 0
open_north_east

sql <<'SQL'
CALL bench.begin_trials(300);
CALL bench.try_index('BiMETIS 64, 128 bits', 'arcflags', '{"regions": 64}', '545x faster, by BiKd');
SQL
close_network
echo "This network has no coordinates, so METIS stands in for his kd-tree."
