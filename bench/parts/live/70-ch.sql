-- Updating and routing again with only a ch index, which can no more than guide the search.

SELECT byway.drop_index('roads', 'cch');
SELECT byway.create_index('roads', 'ch');
SELECT byway.wait('roads');
CHECKPOINT;
SELECT byway.cost('roads', source, target) FROM bench.trips;

CALL bench.update_and_route(commits => false) \gset
SELECT bench.record('only ch: update, route, roll back', :seconds, peer => 'pgr_dijkstra');

CALL bench.update_and_route(commits => true) \gset
SELECT bench.record('only ch: update, commit, route', :seconds, peer => 'pgr_dijkstra');

SELECT byway.drop_graph('roads');
