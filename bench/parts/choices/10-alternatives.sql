-- Each index in turn is the only one of its graph. The other one checks its alternatives.

SELECT byway.create_graph(method, 'edges'), byway.create_index(method, method, background => false)
FROM unnest('{ch, cch}'::text[]) AS method;
CREATE INDEX ON edges (id);
VACUUM ANALYZE;

CREATE TEMP TABLE steps AS
SELECT graph, CASE graph WHEN 'ch' THEN 'cch' ELSE 'ch' END AS other, n, a.*,
       lead(node) OVER path AS next, max(agg_cost) FILTER (WHERE path_id = 1) OVER query AS shortest
FROM unnest('{ch, cch}'::text[]) AS graph, bench.pairs, byway.alternatives(graph, source, target) AS a
WHERE n <= 1000
WINDOW query AS (PARTITION BY graph, n), path AS (PARTITION BY graph, n, path_id ORDER BY seq);

DO $$
BEGIN
    ASSERT NOT EXISTS (
        SELECT FROM steps WHERE edge <> -1 AND NOT EXISTS (
            SELECT FROM edges AS e WHERE (e.id, e.source, e.target, e.cost) = (edge, node, next, steps.cost))
    ), 'a step is no edge';
    ASSERT NOT EXISTS (
        SELECT FROM steps GROUP BY graph, other, n, path_id, start_vid, end_vid, shortest
        HAVING sum(cost) > 1.25 * shortest OR shortest <> byway.cost(other, start_vid, end_vid)
            OR count(DISTINCT node) < count(*) OR NOT bool_or(node = start_vid AND path_seq = 1)
            OR NOT bool_or(node = end_vid AND edge = -1)
    ), 'a path is too long, has a loop, or misses an end';
    ASSERT NOT EXISTS (
        SELECT FROM (SELECT *, min(path_id) OVER (PARTITION BY graph, n, edge) AS first FROM steps) AS s
        WHERE first < path_id GROUP BY graph, n, path_id, shortest HAVING sum(cost) > 0.8 * shortest
    ), 'a path shares too much';

    -- From each vertex, the longest part that is within a quarter
    ASSERT NOT EXISTS (
        SELECT FROM (SELECT other, shortest, array_agg(node ORDER BY seq) AS nodes, array_agg(agg_cost ORDER BY seq) AS costs
                     FROM steps WHERE path_id > 1 GROUP BY graph, other, n, path_id, shortest) AS paths,
                    generate_subscripts(nodes, 1) AS i, width_bucket(costs[i] + shortest / 4, costs) AS j
        WHERE costs[j] - costs[i] > byway.cost(other, nodes[i], nodes[j]) * (1 + 1e-9)
    ), 'a path has a needless detour';
END
$$;

SELECT bench.record(format('pairs with fewer than %s paths, by %s', paths, graph),
                    count(*) FILTER (WHERE found < paths) / count(*)::float8, 'share', at_most => at_most)
FROM (SELECT graph, max(path_id) AS found FROM steps GROUP BY graph, n) AS queries,
     (VALUES (2, 0.15), (3, 0.4)) AS targets (paths, at_most)
GROUP BY graph, paths, at_most ORDER BY graph DESC, paths;

INSERT INTO bench.answers SELECT source, target, byway.cost('ch', source, target, 'dijkstra') FROM bench.pairs WHERE n <= 30;
SELECT bench.record('route by ' || graph, bench.mean_seconds(format(
           'SELECT max(agg_cost) FROM byway.route(%L, source, target)', graph), 10000)),
       bench.record('alternatives by ' || graph, bench.mean_seconds(format(
           'SELECT min(agg_cost) FILTER (WHERE edge = -1) FROM byway.alternatives(%L, source, target)', graph), 2000),
           peer => 'route by ' || graph, at_most => 30)
FROM unnest('{ch, cch}'::text[]) AS graph;
