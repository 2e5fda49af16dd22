-- Every method that a large road network allows.

CALL bench.begin_trials(200);
CALL bench.try_method('bidirectional', 'bidirectional');
CALL bench.try_method('astar', 'astar');
CALL bench.try_index('acyclic', 'acyclic');
CALL bench.try_index('multilevel', 'multilevel');
CALL bench.try_index('multilevel, goal-directed', 'multilevel', '{"goal_directed": true}');
CALL bench.try_index('arcflags', 'arcflags');
CALL bench.try_index('cch', 'cch');
CALL bench.try_index('cch, perfect', 'cch', '{"customization": "perfect"}');
CALL bench.try_index('cch, query by dijkstra', 'cch', '{"query": "dijkstra"}');
CALL bench.try_index('cch, query with stalling', 'cch', '{"query": "stalling"}');
CALL bench.try_index('ch', 'ch');
CALL bench.try_index('ch, top-down', 'ch', '{"order": "top_down"}');
CALL bench.try_index('chase', 'chase');
CALL bench.try_index('labels', 'labels');

SELECT bench.record_settled('multilevel', 20);
