-- Views, materialized views and foreign tables as edge tables.
\i sql/include/setup.sql
\set VERBOSITY terse

CREATE TABLE roads (LIKE edge, class text DEFAULT 'street', name text, tags json);
INSERT INTO roads SELECT * FROM ring();
CREATE TABLE classes (class text PRIMARY KEY, factor float8, note text);
INSERT INTO classes VALUES ('street', 1), ('lane', 3);

-- The label has a function that is not immutable, which does not matter to the graph.
CREATE VIEW open_roads AS SELECT * FROM roads WHERE tags ->> 'closed' IS NULL;
CREATE VIEW timed AS
SELECT id, source, target, cost * factor AS cost, reverse_cost, concat(note, id) AS label
FROM open_roads JOIN classes USING (class);
CALL create_indexed_graph('g', 'timed');
SELECT edges, tracked, edge_count FROM byway.graphs;
SELECT * FROM probe('g');

-- Each table under it is watched, however deep.
UPDATE roads SET class = 'lane' WHERE id = 1;
SELECT * FROM probe('g');
CALL rebuild('g');
UPDATE classes SET factor = 2 WHERE class = 'lane';
SELECT * FROM probe('g');
CALL rebuild('g');
BEGIN;
UPDATE open_roads SET tags = '{"closed": true}' WHERE id = 2;
SELECT * FROM probe('g');
DELETE FROM roads WHERE id = 5;
SELECT * FROM probe('g');
TRUNCATE classes;
SELECT * FROM probe('g');
ROLLBACK;
SELECT * FROM probe('g');

-- Columns that the graph does not depend on change nothing.
UPDATE classes SET note = 'narrow';
UPDATE roads SET cost = cost;
SELECT pending_changes, index_states('g') FROM byway.graphs;

-- A query from within the writing statement
CREATE FUNCTION present_cost() RETURNS float8 LANGUAGE plpgsql VOLATILE AS $$
BEGIN
    RETURN byway.cost('g', 1, 4);
END
$$;
UPDATE classes SET factor = 1.5 WHERE class = 'lane' RETURNING present_cost();
CALL rebuild('g');

-- A new definition may read other tables and columns.
CREATE TABLE tolls (id bigint, toll float8) PARTITION BY HASH (id);
CREATE TABLE all_tolls PARTITION OF tolls FOR VALUES WITH (MODULUS 1, REMAINDER 0);
CREATE FUNCTION with_toll(cost float8, toll float8) RETURNS float8 LANGUAGE sql IMMUTABLE
RETURN cost + coalesce(toll, 0);
CREATE OR REPLACE VIEW timed AS
SELECT id, source, target, with_toll(cost, (SELECT sum(toll) FROM tolls t WHERE t.id = r.id)) AS cost,
       reverse_cost, '' AS label
FROM roads r WHERE name IS DISTINCT FROM 'private';
SELECT tracked, probe.* FROM byway.graphs, probe('g');
CALL rebuild('g');
SELECT tracked, probe.* FROM byway.graphs, probe('g');
INSERT INTO all_tolls VALUES (2, 7);
SELECT * FROM probe('g');
CALL rebuild('g');
UPDATE roads SET name = 'private' WHERE id = 3;
SELECT * FROM probe('g');
UPDATE roads SET name = NULL;
CALL rebuild('g');
UPDATE classes SET factor = 9;
SELECT * FROM probe('g');

-- So may a new body of a function.
CREATE OR REPLACE FUNCTION with_toll(cost float8, toll float8) RETURNS float8 LANGUAGE sql IMMUTABLE
RETURN cost + 2 * coalesce(toll, 0);
SELECT * FROM probe('g');

-- A worker follows by itself.
SELECT byway.alter_graph('g', auto_refresh => true);
SELECT byway.wait('g');
UPDATE tolls SET toll = 1;
SELECT byway.wait('g');
SELECT tracked, probe.* FROM byway.graphs, probe('g');

-- The graph and its triggers go with the view.
DROP VIEW timed;
SELECT (SELECT count(*) FROM byway.graphs) AS graphs,
       (SELECT count(*) FROM pg_trigger WHERE tgname LIKE 'byway%') AS triggers;

--
-- A view whose rows can differ without a write is read for each statement.
--

CREATE VIEW by_setting AS
SELECT id, source, target, cost * current_setting('regress.factor')::float8 AS cost, reverse_cost
FROM roads;
SET regress.factor = 1;
\set VERBOSITY default
CALL create_indexed_graph('g', 'by_setting');
\set VERBOSITY terse
SET regress.factor = 2;
SELECT tracked, probe.* FROM byway.graphs, probe('g');
SELECT byway.alter_graph('g', when_stale => 'allow');
SELECT cost, stale FROM byway.explain('g', 1, 4);
DROP VIEW by_setting;

--
-- What cannot be watched answers as of the last reindex.
--

CREATE MATERIALIZED VIEW frozen AS SELECT id, source, target, cost, reverse_cost FROM roads;
SET client_min_messages = notice;
SELECT byway.create_graph('g', 'frozen');
SET client_min_messages = warning;
CALL create_indexes('g');
UPDATE roads SET cost = 5 WHERE id = 1;
REFRESH MATERIALIZED VIEW frozen;
SELECT tracked, index_states('g'), byway.cost('g', 1, 4), byway.cost('g', 1, 4, 'dijkstra'),
       (SELECT count(*) FROM byway.verify('g')) AS problems
FROM byway.graphs;
CALL rebuild('g');
SELECT tracked, probe.* FROM byway.graphs, probe('g');
SELECT byway.drop_graph('g');

-- Tables beside it are still watched.
CREATE VIEW mixed AS SELECT * FROM frozen WHERE id NOT IN (SELECT id FROM tolls);
CALL create_indexed_graph('g', 'mixed');
SELECT tracked, probe.* FROM byway.graphs, probe('g');
DELETE FROM tolls;
SELECT * FROM probe('g');
DROP MATERIALIZED VIEW frozen CASCADE;

CREATE EXTENSION file_fdw SCHEMA regress;
CREATE SERVER regress_files FOREIGN DATA WRAPPER file_fdw;
CREATE FOREIGN TABLE remote (id bigint, source bigint, target bigint, cost float8, reverse_cost float8)
SERVER regress_files OPTIONS (program 'echo 1,1,4,7,-1', format 'csv');
CALL create_indexed_graph('g', 'remote');
ALTER FOREIGN TABLE remote OPTIONS (SET program 'echo 1,1,4,8,-1');
SELECT tracked, byway.cost('g', 1, 4) FROM byway.graphs;
CALL rebuild('g');
SELECT tracked, probe.* FROM byway.graphs, probe('g');

--
-- Rights
--

CREATE ROLE regress_mapper;
CREATE ROLE regress_driver;
GRANT CREATE ON SCHEMA regress TO regress_mapper;
GRANT SELECT ON remote TO regress_driver;

-- Somebody who connects to the foreign server as another user may get other rows.
SET ROLE regress_driver;
SELECT method = ANY (index_methods()) AS by_index FROM byway.explain('g', 1, 4);
RESET ROLE;
CREATE USER MAPPING FOR regress_driver SERVER regress_files;
SET ROLE regress_driver;
SELECT method = ANY (index_methods()) AS by_index FROM byway.explain('g', 1, 4);
RESET ROLE;
DROP EXTENSION file_fdw CASCADE;

-- Triggers on somebody else's table take the privilege for that.
GRANT SELECT ON roads TO regress_mapper;
SET ROLE regress_mapper;
CREATE VIEW borrowed AS SELECT id, source, target, cost, reverse_cost FROM roads;
GRANT SELECT ON borrowed TO regress_driver;
\set VERBOSITY default
CALL create_indexed_graph('g', 'borrowed');
\set VERBOSITY terse
SELECT tracked, (SELECT count(*) FROM pg_trigger WHERE tgname LIKE 'byway%') AS triggers, probe.*
FROM byway.graphs, probe('g');
RESET ROLE;
GRANT TRIGGER ON roads TO regress_mapper;
CALL rebuild('g');

-- A reader needs rights on the view alone, for as long as its owner has them on the table.
SET ROLE regress_driver;
SELECT tracked, probe.* FROM byway.graphs, probe('g');
RESET ROLE;
REVOKE SELECT ON roads FROM regress_mapper;
SET ROLE regress_driver;
SELECT byway.cost('g', 1, 4); \echo :SQLSTATE
RESET ROLE;
GRANT SELECT ON roads TO regress_mapper;

-- With security_invoker the reader's own rights count.
ALTER VIEW borrowed SET (security_invoker);
SET ROLE regress_driver;
SELECT byway.cost('g', 1, 4); \echo :SQLSTATE
RESET ROLE;
GRANT SELECT (id, source, target, cost, reverse_cost) ON roads TO regress_driver;
SET ROLE regress_driver;
SELECT * FROM probe('g');
RESET ROLE;

-- A reader who gets other rows than the owner gets nothing from the index, whatever when_stale says.
SELECT byway.alter_graph('g', when_stale => 'allow');
BEGIN;
ALTER TABLE roads ENABLE ROW LEVEL SECURITY;
CREATE POLICY no_ring ON roads USING (id <> 2 OR current_user = 'regress_mapper');
SET ROLE regress_driver;
SELECT * FROM probe('g');
ROLLBACK;
CREATE OR REPLACE VIEW borrowed AS
SELECT id, source, target, cost, reverse_cost FROM roads WHERE id <> 2 OR current_user = 'regress_mapper';
CALL rebuild('g');
SET ROLE regress_mapper;
SELECT cost, method = ANY (index_methods()) AS by_index FROM byway.explain('g', 1, 4);
SET ROLE regress_driver;
SELECT cost, method = ANY (index_methods()) AS by_index FROM byway.explain('g', 1, 4);
SELECT byway.cost('g', 1, 4, 'ch'); \echo :SQLSTATE

-- Code in a view runs as the view's owner, whoever has it built, and cannot become anybody else.
SET ROLE regress_mapper;
CREATE FUNCTION tell(cost float8) RETURNS float8 LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
    PERFORM set_config('role', 'none', false) WHERE cost > 40;
    RAISE 'running as %', current_user;
END
$$;
CREATE OR REPLACE VIEW borrowed AS SELECT id, source, target, tell(cost) AS cost, reverse_cost FROM roads WHERE id = 1;
RESET ROLE;
CALL rebuild('g');
SELECT count(*) FROM byway.reindex('g', 'ch');
SELECT byway.wait('g');
CREATE OR REPLACE VIEW borrowed AS SELECT id, source, target, tell(cost) AS cost, reverse_cost FROM roads WHERE id = 5;
CALL rebuild('g');

\i sql/include/teardown.sql
DROP ROLE regress_mapper, regress_driver;
