-- From a stored graph to a ready index, which the later measurements query.

SELECT byway.create_graph('roads', 'edges');
CHECKPOINT;

SELECT clock_timestamp() AS started \gset
SELECT byway.create_index('roads', 'cch');
SELECT byway.wait('roads');
SELECT bench.record('create_index, until ready', bench.seconds_since(:'started'),
                    peer => 'pgr_dijkstra', at_most => 5);

SELECT setseed(0.25);
INSERT INTO bench.trips
SELECT n, source, target, (array_agg(edge ORDER BY random()))[:10]
FROM (SELECT * FROM bench.pairs WHERE n <= 500) AS pairs, byway.route('roads', source, target)
WHERE edge <> -1
GROUP BY n, source, target;
CHECKPOINT;
