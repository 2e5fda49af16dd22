-- What is stored, and shared by all backends.

SELECT g.bytes::float8 / g.vertex_count AS graph, i.bytes::float8 / g.vertex_count AS index
FROM byway.graphs g JOIN byway.indexes i USING (graph)
WHERE graph = 'roads' AND i.method = 'ch' \gset

SELECT bench.record('graph, a vertex', :graph, 'bytes');
SELECT bench.record('index, a vertex', :index, 'bytes');
SELECT bench.record('graph and index, a vertex', :graph + :index, 'bytes', at_most => 300);
