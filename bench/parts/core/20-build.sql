-- From a table to a ready index. The later measurements query what is built here.

SELECT clock_timestamp() AS started \gset
SELECT byway.create_graph('roads', 'edges');
SELECT bench.record('create_graph', bench.seconds_since(:'started'), peer => 'pgr_dijkstra');

SELECT clock_timestamp() AS started \gset
SELECT byway.create_index('roads', 'ch');
SELECT byway.wait('roads');
SELECT bench.record('create_index, until ready', bench.seconds_since(:'started'),
                    peer => 'pgr_dijkstra', at_most => 10);
