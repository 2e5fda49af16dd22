--
-- Queries of one statement that displace what the connection keeps for each other
--
\i sql/include/setup.sql

CREATE TABLE ferries AS SELECT * FROM ring();
CREATE TABLE trains AS SELECT * FROM ring();
CREATE TABLE roads AS SELECT * FROM ring();
CREATE VIEW journeys AS
SELECT id, source, target, least(byway.cost('ferries', source, target, 'astar'),
                                 byway.cost('trains', source, target, 'astar')) AS cost FROM roads;
SELECT count(byway.create_graph(name, name, coordinates => any_coordinates(), auto_refresh => false))
FROM unnest('{ferries, trains, roads, journeys}'::text[]) AS name;
CALL rebuild('ferries');
CALL rebuild('trains');
CALL rebuild('roads');

-- A connection keeps the coordinates of two graphs.  Those that the view uses displace those of
-- the roads, and so the next call must read them again.
SELECT byway.cost('ferries', 1, 3, 'astar'), byway.cost('roads', 1, 3, 'astar');
SELECT graph, a.* FROM unnest('{journeys, roads, roads}'::text[]) AS graph,
                       ask(graph, 1, 4, 'astar') AS a;

-- It keeps the changes to eight graphs.  In each of these ten, the way from 1 to 4 costs 20 + n.
DO $$
BEGIN
    FOR n IN 1..10 LOOP
        EXECUTE format('CREATE TABLE ring%s AS SELECT * FROM ring()', n);
        CALL create_graph_with('ring' || n, ('ring' || n)::regclass, '{cch}');
        EXECUTE format('UPDATE ring%s SET cost = %1$s WHERE id = 1', n);
    END LOOP;
END
$$;
SELECT array_agg(byway.cost('ring' || i % 10 + 1, 1, 4) ORDER BY i) FROM generate_series(0, 19) AS i;

-- The same between two rows of a view that is being read
CREATE VIEW tour AS
SELECT i AS id, i AS source, i + 1 AS target, byway.cost('ring' || i % 10 + 1, 1, 4) AS cost
FROM generate_series(0, 19) AS i;
SELECT byway.create_graph('tour', 'tour', auto_refresh => false);
SELECT byway.cost('ring1', 1, 4), byway.cost('tour', 0, 20), byway.cost('ring1', 1, 4),
       byway.cost('ring10', 1, 4);

\i sql/include/teardown.sql
