-- Updating one edge of a route and routing again.  A commit waits for the disk, and committed
-- changes pile up until a refresh takes them in.

CHECKPOINT;
SELECT byway.cost('roads', source, target) FROM bench.trips;

CALL bench.update_and_route(commits => false) \gset
SELECT bench.record('update, route, roll back', :seconds, peer => 'pgr_dijkstra', at_most => 1.0 / 300);

CALL bench.update_and_route(commits => true) \gset
SELECT bench.record('update, commit, route', :seconds, peer => 'pgr_dijkstra', at_most => 1.0 / 300);

CALL bench.restore_costs();
