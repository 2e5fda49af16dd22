-- What flags save, on the graph itself and on a hierarchy.

CALL bench.begin_trials(1000);
CALL bench.try_index('ch', 'ch');
CALL bench.try_index('arcflags', 'arcflags');
CALL bench.try_index('chase', 'chase');

SELECT bench.record('settled by ' || name, (bench.trial(name)).settled, 'vertices',
                    'settled by ' || peer, at_most)
FROM (VALUES ('dijkstra', NULL, NULL), ('arcflags', 'dijkstra', 1.0 / 250),
             ('ch', 'dijkstra', NULL), ('chase', 'ch', 1.0 / 4)) AS targets (name, peer, at_most);

-- This is why "auto" prefers chase.
SELECT bench.record('cost by ch', (bench.trial('ch')).seconds);
SELECT bench.record('cost by chase', (bench.trial('chase')).seconds,
                    peer => 'cost by ch', at_most => 1);
