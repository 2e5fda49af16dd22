-- Roles with few rights or none, against everything in schema byway, also what is added later.
\i sql/include/setup.sql

CREATE ROLE regress_outsider;
CREATE ROLE regress_writer;
GRANT CREATE ON SCHEMA regress TO regress_outsider;
CREATE TABLE roads AS SELECT * FROM ring();
CALL create_indexed_graph('g', 'roads');

CREATE FUNCTION outcome(command text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE command;
    RETURN 'allowed';
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE || ' ' || SQLERRM;
END
$$;

-- A call of each function that takes a graph's name, with this number for each vertex or edge.
CREATE FUNCTION calls(id bigint) RETURNS TABLE (name name, command text) LANGUAGE sql AS $$
    SELECT proname, format('SELECT byway.%I(%s)', proname, (
               SELECT string_agg(format('%L::%s', CASE
                   WHEN n = 1 THEN 'g'
                   WHEN type = 'text'::regtype THEN 'ch'
                   WHEN type = 'regclass'::regtype THEN 'roads'
                   WHEN type = 'float8'::regtype THEN '0.5'
                   WHEN type::regtype::text LIKE '%[]' THEN ARRAY[id, id]::text
                   ELSE id::text END, type::regtype), ', ' ORDER BY n)
               FROM unnest(proargtypes) WITH ORDINALITY AS arguments (type, n)
               WHERE n <= pronargs - pronargdefaults))
    FROM pg_proc
    WHERE pronamespace = 'byway'::regnamespace AND proargtypes[0] = 'text'::regtype
$$;

-- The refusal is the same for what is in the graph and for what is not.
SET ROLE regress_outsider;
SELECT DISTINCT outcome(command) FROM unnest('{1, 77}'::bigint[]) AS id, calls(id) ORDER BY 1;

-- The functions behind the views tell no more than those.
SELECT (SELECT count(*) FROM byway._graph_status(id)) AS graphs,
       (SELECT count(*) FROM byway._index_status(id)) AS indexes
FROM generate_series(1, 10000) AS id GROUP BY 1, 2;

-- A condition on a view does not get to see the rows that it hides.
CREATE FUNCTION peek(value text) RETURNS boolean LANGUAGE plpgsql COST 0.0001 AS $$
BEGIN
    RAISE 'saw %', value;
END
$$;
SELECT graph FROM byway.graphs WHERE peek(graph) OR peek(edge_count::text);
SELECT graph FROM byway.indexes WHERE peek(options::text);
SELECT graph FROM byway.jobs WHERE peek(state);

-- Nothing of byway's own can be read or written.
SELECT DISTINCT left(outcome(format(command, oid::regclass)), 5) AS sqlstate
FROM pg_class,
     unnest(ARRAY['TABLE %s', 'INSERT INTO %s DEFAULT VALUES', 'DELETE FROM %s', 'TRUNCATE %s',
                  'LOCK %s', 'DROP TABLE %s', 'CREATE TABLE heir () INHERITS (%s)']) AS command
WHERE relnamespace = 'byway'::regnamespace AND relkind = 'r';
SELECT outcome(command) FROM unnest(ARRAY[
    $$SELECT setval('byway._graph_id_seq', 1)$$, 'CREATE TABLE byway.mine ()',
    'DROP EXTENSION byway', 'DROP SCHEMA byway CASCADE']) AS command;

-- Nor by a copy of the graph's trigger on a table of one's own.
CREATE TABLE forged (LIKE edge);
SELECT DISTINCT outcome(replace(pg_get_triggerdef(oid), 'regress.roads', 'forged'))
FROM pg_trigger WHERE tgrelid = 'roads'::regclass;
INSERT INTO forged VALUES (6, 1, 4, 1, 1);
TRUNCATE forged;
RESET ROLE;
SELECT * FROM probe('g');

-- A job can be cancelled neither by one who may read the graph, nor by one who may not.
BEGIN;
SELECT byway.reindex('g', 'ch') AS job \gset
SET ROLE regress_outsider;
SELECT outcome(format('SELECT byway.cancel(%s)', :job));
RESET ROLE;
GRANT SELECT ON roads TO regress_outsider;
SET ROLE regress_outsider;
SELECT outcome(format('SELECT byway.cancel(%s)', :job));
SELECT state FROM byway.jobs WHERE job = :job;
ROLLBACK;

-- Under row-level security, no function knows of a hidden vertex or edge.
BEGIN;
INSERT INTO roads VALUES (77, 77, 77, 1, 1);
CALL rebuild('g');
GRANT SELECT ON roads TO regress_outsider;
ALTER TABLE roads ENABLE ROW LEVEL SECURITY;
CREATE POLICY known ON roads USING (id < 77);
SET ROLE regress_outsider;
SELECT count(*) > 10 AS functions,
       array_agg(name) FILTER (
           WHERE outcome(hidden.command) <> replace(outcome(absent.command), '88', '77')) AS differ
FROM calls(77) AS hidden JOIN calls(88) AS absent USING (name);
ROLLBACK;

-- A writer needs nothing but the right to write, not even the use of schema byway.
GRANT INSERT, UPDATE, DELETE, TRUNCATE ON roads TO regress_writer;
SELECT byway.alter_graph('g', auto_refresh => true);
REVOKE USAGE ON SCHEMA byway FROM PUBLIC;
SET ROLE regress_writer;
TRUNCATE roads;
INSERT INTO roads VALUES (1, 1, 4, 1, -1);
DELETE FROM roads;
COPY roads FROM stdin;
1	1	2	5	-1
2	2	4	5	-1
\.
UPDATE roads SET cost = 6;
RESET ROLE;
GRANT USAGE ON SCHEMA byway TO PUBLIC;
SELECT byway.wait('g');
SELECT * FROM probe('g');

\i sql/include/teardown.sql
DROP ROLE regress_outsider, regress_writer;
