-- What queries do while an index lags behind the table.
\i sql/include/setup.sql

CREATE TABLE roads AS SELECT * FROM ring();
CALL create_indexed_graph('g', 'roads');
CREATE FUNCTION answer(methods text[]) RETURNS TABLE (cost float8, by_index boolean, stale boolean)
LANGUAGE sql STABLE AS $$
    SELECT DISTINCT cost, method = ANY (index_methods()), stale
    FROM unnest(methods) AS asked, byway.explain('g', 1, 4, asked)
$$;
INSERT INTO roads VALUES (6, 1, 5, 1, -1), (7, 5, 4, 1, -1);

-- exact: "auto" does without the index, and naming the index is an error.
SELECT * FROM answer('{auto}');
SELECT byway.cost('g', 1, 4, 'ch'); \echo :SQLSTATE

-- allow: the index answers, for the table as it was.
SELECT byway.alter_graph('g', when_stale => 'allow');
SELECT * FROM answer('{auto}');
SELECT * FROM answer(index_methods());
SELECT node, edge FROM byway.route('g', 1, 4);
SELECT byway.cost('g', 1, 5); \echo :SQLSTATE
SELECT * FROM answer('{dijkstra, bidirectional}');

-- The messages below name an index, so only one is kept.
DO $$
BEGIN
    PERFORM byway.drop_index('g', method)
    FROM unnest(array_remove(index_methods(), 'ch')) AS method;
END
$$;

-- error: only a method that needs no index answers.
SELECT byway.alter_graph('g', when_stale => 'error');
SELECT byway.cost('g', 1, 4); \echo :SQLSTATE
SELECT * FROM byway.route('g', 1, 4, 'ch'); \echo :SQLSTATE
SELECT * FROM answer('{dijkstra, bidirectional}');

-- With a current index, the setting makes no difference.
CALL rebuild('g');
SELECT * FROM answer('{auto}');
SELECT byway.alter_graph('g', when_stale => 'allow');
SELECT * FROM answer('{auto}');

-- The writer's own changes count.
BEGIN;
TRUNCATE roads;
SELECT * FROM answer('{auto}');
SELECT byway.alter_graph('g', when_stale => 'error', auto_refresh => true);
SELECT byway.cost('g', 1, 4); \echo :SQLSTATE
ROLLBACK;

-- Without an index there is nothing to be stale.
SELECT byway.drop_index('g', 'ch');
DELETE FROM roads WHERE id = 7;
SELECT * FROM answer('{auto}');
SELECT byway.alter_graph('g', when_stale => 'error');
SELECT * FROM answer('{auto}');

\i sql/include/teardown.sql
