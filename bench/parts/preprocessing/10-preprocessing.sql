-- The default index of method arcflags, computed in each way.

CALL bench.begin_trials(200);
CALL bench.try_index('trees', 'arcflags', '{"preprocessing": "trees"}');
CALL bench.try_index('pruned', 'arcflags', '{"preprocessing": "pruned"}');
CALL bench.try_index('centralized', 'arcflags', '{"preprocessing": "centralized"}');
CALL bench.try_index('phast', 'arcflags', '{"preprocessing": "phast"}');

SELECT bench.record('build by ' || name, (bench.trial(name)).build_seconds,
                    peer => 'build by ' || peer, at_most => at_most)
FROM (VALUES ('trees', NULL, NULL), ('pruned', 'trees', NULL), ('centralized', 'trees', NULL),
             ('phast', 'trees', 1.0 / 10)) AS targets (name, peer, at_most);
